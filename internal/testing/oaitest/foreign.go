package oaitest

import (
	"bufio"
	"cmp"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"
	"testing"
	"time"

	"kartotek/internal/testing/need"
)

//go:embed provider.py
var providerScript string

// Foreign is oai-repo, a provider that others wrote, over a data source of ours. It has the sets
// letters and maps and pages of ten. Any change makes it refuse the tokens that it has given.
type Foreign struct {
	URL string

	t       testing.TB
	records *json.Encoder
	answers *bufio.Scanner
}

// StartForeign serves one that has no records until the test ends.
func StartForeign(t testing.TB) *Foreign {
	t.Helper()
	python := exec.Command(need.PythonWith(t, "oai_repo"), "-c", providerScript)
	python.Stderr = os.Stderr
	input, inputErr := python.StdinPipe()
	output, outputErr := python.StdoutPipe()
	if err := cmp.Or(inputErr, outputErr, python.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := cmp.Or(input.Close(), python.Wait()); err != nil {
			t.Errorf("oai-repo ended badly: %v", err)
		}
	})
	f := &Foreign{t: t, records: json.NewEncoder(input), answers: bufio.NewScanner(output)}
	if !f.answers.Scan() {
		t.Fatal("oai-repo did not start")
	}
	f.URL = f.answers.Text()
	return f
}

// Put adds or replaces a record.
func (f *Foreign) Put(id, title, set string, changed time.Time) {
	f.t.Helper()
	err := f.records.Encode(struct {
		ID      string `json:"id"`
		Title   string `json:"title"`
		Set     string `json:"set"`
		Changed int64  `json:"changed"`
	}{id, title, set, changed.Unix()})
	if err != nil || !f.answers.Scan() {
		f.t.Fatalf("oai-repo did not take %s: %v", id, err)
	}
}
