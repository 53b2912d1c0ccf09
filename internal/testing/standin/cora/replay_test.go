package cora_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
)

func TestEveryRecordedExchangeReplays(t *testing.T) {
	t.Parallel()
	python, replay := need.Program(t, "python3"), need.Shared(t, "tools/replay")
	files, err := filepath.Glob(filepath.Join(need.Shared(t, "data/cora/exchanges"), "[01]*.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	exchanges := 0
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		exchanges += strings.Count(strings.TrimSpace(string(text)), "\n") + 1
	}
	server := coratest.StartStandIn(t, cora.Options{})
	output, err := exec.CommandContext(t.Context(), python, append([]string{replay, server.URL}, files...)...).CombinedOutput()
	if want := fmt.Sprintf("%d passed, 0 failed", exchanges); err != nil || strings.TrimSpace(string(output)) != want {
		t.Fatalf("want %s, got (%v):\n%s", want, err, output)
	}
	t.Log(string(output))
}
