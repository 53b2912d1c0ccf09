// Package importexport carries records out to files and back: as tables for spreadsheets, or whole as JSON Lines or Cora XML.
package importexport

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Format is a kind of file.
type Format string

// The formats, by the names that users give them.
const (
	CSV   Format = "csv"
	TSV   Format = "tsv"
	XLSX  Format = "xlsx"
	JSONL Format = "jsonl"
	XML   Format = "xml"
)

// FormatNames lists them for help texts.
const FormatNames = "csv, tsv, xlsx, jsonl or xml"

// ParseFormat reads the name of a format.
func ParseFormat(name string) (Format, error) {
	switch format := Format(strings.ToLower(name)); format {
	case CSV, TSV, XLSX, JSONL, XML:
		return format, nil
	case "ndjson":
		return JSONL, nil
	}
	return "", fmt.Errorf("%q is not a format; use %s", name, FormatNames)
}

// FormatOf goes by the ending of a file's name.
func FormatOf(path string) (Format, error) {
	format, err := ParseFormat(strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return "", fmt.Errorf("the ending of %s does not tell its format; use %s", path, FormatNames)
	}
	return format, nil
}

// IsTable reports whether the format has rows and columns.
func (f Format) IsTable() bool { return f != JSONL && f != XML && !f.isHandedOn() }

// The columns that are about a record, not of it. A record's own field of such a name is headed /id.
const (
	idColumn      = "id"
	typeColumn    = "_type"
	exactColumn   = "_exact"
	titlesColumn  = "_titles"
	versionColumn = "_version"
	// fileColumn is only read, and only where no field has that name.
	fileColumn = "_file"
)

func isOwnColumn(heading string) bool {
	heading = strings.ToLower(heading)
	return heading == idColumn || heading == typeColumn || heading == exactColumn || heading == titlesColumn || heading == versionColumn
}
