package cordra_test

import (
	"fmt"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cordra"
)

const noACLs = "the stand-in has no ACLs on single objects"

func TestRecordings(t *testing.T) {
	for _, run := range []struct {
		name, version string
		files         []string
		options       cordra.Options
		steps         int
		// leftOut gives the reason for each step that is known to differ.
		leftOut map[string]string
	}{
		{name: "2.0.0", version: "2.0.0", files: []string{"0[1-8]-*"}, steps: 186},
		{name: "under a path", version: "2.0.0", files: []string{"0[1-8]-*"}, steps: 186, options: cordra.Options{BasePath: "/cordra/"}},
		{name: "1.0.7", version: "1.0.7", files: []string{"0[1-5]-*"}, steps: 55, options: cordra.Options{Legacy: true}},
		{name: "users and missing routes", version: "2.0.0", files: []string{"0[1-8]-*", "10-*", "14-*", "16-*"}, steps: 236, leftOut: map[string]string{
			"no ACL of its own":                            noACLs,
			"make it private":                              noACLs,
			"private: anonymous read":                      noACLs,
			"private: another user's read":                 noACLs,
			"private: not found by another user":           noACLs,
			"As-User acts as that user":                    noACLs,
			"a PUT replaces both lists":                    noACLs,
			"a group member may read":                      noACLs,
			"a reader may read the ACL":                    noACLs,
			"a reader may not change the ACL":              noACLs,
			"the ACL of an object that is no longer valid": noACLs,
			"GET /call":                                    "the stand-in has no methods",
			"anonymous reads still work":                   "it expects the repository that 15-admin has emptied",
		}},
	} {
		t.Run(run.name, func(t *testing.T) {
			t.Parallel()
			output := replay(t, run.options, run.version, run.files)
			for step, reason := range run.leftOut {
				difference := regexp.MustCompile(`(?m)^\S+ ` + regexp.QuoteMeta(step) + `: .*\n`)
				if !difference.MatchString(output) {
					t.Errorf("%q passes, but is left out because %s", step, reason)
				}
				output = difference.ReplaceAllString(output, "")
			}
			if want := fmt.Sprintf("%d passed, %d failed\n", run.steps-len(run.leftOut), len(run.leftOut)); output != want {
				t.Errorf("want %sgot\n%s", want, output)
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
