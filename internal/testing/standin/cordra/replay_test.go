package cordra_test

import (
	"cmp"
	"fmt"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cordra"
)

// recordedCounter does what the JavaScript of the type in 13-methods does.
func recordedCounter() cordra.Script {
	script := cordra.Counter()
	script.BeforeValidation = func(content *record.Node) (*record.Node, error) {
		if strings.HasPrefix(content.Member("n").Text(), "-") {
			return nil, cordra.Throw("n is negative")
		}
		return content.WithMember("unit", cmp.Or(content.Member("unit"), record.NewString("pcs"))), nil
	}
	script.OnResolution = func(content *record.Node) (*record.Node, error) {
		if content.Member("hidden").IsTrue() {
			return nil, cordra.Throw("Hidden")
		}
		return content.WithMember("shown", record.NewBool(true)), nil
	}
	script.BeforeDelete = func() error { return cordra.Throw("Kept for ever") }
	return script
}

func TestRecordings(t *testing.T) {
	scripts := []cordra.Script{recordedCounter()}
	for _, run := range []struct {
		name, version string
		options       cordra.Options
		steps         int
	}{
		{"2.0.0", "2.0.0", cordra.Options{Scripts: scripts}, 318},
		{"under a path", "2.0.0", cordra.Options{Scripts: scripts, BasePath: "/cordra/"}, 318},
		{"1.0.7", "1.0.7", cordra.Options{Legacy: true}, 74},
	} {
		t.Run(run.name, func(t *testing.T) {
			t.Parallel()
			if got, want := replay(t, run.options, run.version, []string{"*.jsonl"}), fmt.Sprintf("%d passed, 0 failed\n", run.steps); got != want {
				t.Errorf("want %sgot\n%s", want, got)
			}
		})
	}
}

func replay(t *testing.T, options cordra.Options, version string, patterns []string) string {
	server := httptest.NewServer(cordra.New(options))
	defer server.Close()
	arguments := []string{need.Shared(t, "tools/replay"), server.URL + options.BasePath}
	for _, pattern := range patterns {
		files, err := filepath.Glob(filepath.Join(need.Shared(t, "data/cordra/"+version), pattern))
		if err != nil {
			t.Fatal(err)
		}
		arguments = append(arguments, files...)
	}
	output, err := exec.CommandContext(t.Context(), need.Program(t, "python3"), arguments...).CombinedOutput()
	if len(output) == 0 {
		t.Fatalf("replay said nothing: %v", err)
	}
	return strings.ReplaceAll(string(output), "\r\n", "\n")
}
