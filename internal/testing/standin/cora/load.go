package cora

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

// Record is one line of a pool, or of a file of records.
type Record struct {
	Type string     `json:"type"`
	ID   string     `json:"id"`
	Data *data.Node `json:"data"`
}

// StartingFiles hold the state that the recorded exchanges begin in. They lie in the
// folder "shared" beside the checkout.
func StartingFiles() []string {
	return []string{"data/cora/pools/alvin-mini.jsonl.gz", "data/cora/records/alvin-mini.jsonl.gz", "data/cora/exchanges/extra.jsonl"}
}

// StartingSecrets are those of the test users in StartingFiles.
func StartingSecrets() map[string]Secret {
	return map[string]Secret{
		"anna@example.org":   {AppToken: "anna-app-token"},
		"bo@example.org":     {Password: "bo-password"},
		"reader@example.org": {AppToken: "reader-app-token"},
		"gone@example.org":   {AppToken: "gone-app-token"},
	}
}

// Load reads files into a State. A later record replaces an earlier one of the same type and id.
func Load(paths ...string) (*State, error) {
	records, err := ReadFiles(paths...)
	if err != nil {
		return nil, err
	}
	return NewState(records...), nil
}

// ReadFiles reads several files, in order.
func ReadFiles(paths ...string) ([]Record, error) {
	var all []Record
	for _, path := range paths {
		records, err := ReadFile(path)
		if err != nil {
			return nil, err
		}
		all = append(all, records...)
	}
	return all, nil
}

// ReadFile reads a file of one Record a line, plain or gzipped.
func ReadFile(path string) ([]Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	records, err := Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return records, nil
}

// Read reads one Record a line, plain or gzipped.
func Read(source io.Reader) ([]Record, error) {
	lines := bufio.NewReader(source)
	if magic, _ := lines.Peek(2); string(magic) == "\x1f\x8b" { // a shorter file is not gzipped
		unpacked, err := gzip.NewReader(lines)
		if err != nil {
			return nil, err
		}
		lines = bufio.NewReader(unpacked)
	}
	text, err := io.ReadAll(lines)
	if err != nil {
		return nil, err
	}
	var records []Record
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		var record Record
		if json.Unmarshal([]byte(line), &record) != nil || record.Type == "" || record.ID == "" || record.Data == nil {
			return nil, fmt.Errorf("line %d is not a record: each line must be a JSON object with type, id and data", i+1)
		}
		records = append(records, record)
	}
	return records, nil
}
