package importexport

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// The formats that records are handed on in. They do not hold all of a record.
const (
	DublinCore Format = "dc"
	MODS       Format = "mods"
	CSL        Format = "csl"
	HTML       Format = "html"
)

// ExportFormatNames and ExportEndings are for help texts.
const (
	ExportFormatNames = "csv, tsv, xlsx, jsonl, xml, dc, mods, csl or html"
	ExportEndings     = "csv, tsv, xlsx, jsonl, xml, dc, mods, csl.json or html"
)

func (f Format) isHandedOn() bool { return slices.Contains([]Format{DublinCore, MODS, CSL, HTML}, f) }

// ParseExportFormat reads the name of a format that can be written.
func ParseExportFormat(name string) (Format, error) {
	switch format := Format(strings.ToLower(name)); format {
	case CSV, TSV, XLSX, JSONL, XML, DublinCore, MODS, CSL, HTML:
		return format, nil
	case "ndjson":
		return JSONL, nil
	case "htm":
		return HTML, nil
	}
	return "", fmt.Errorf("%q is not a format; use %s", name, ExportFormatNames)
}

// ExportFormatOf goes by the ending of a file's name.
func ExportFormatOf(path string) (Format, error) {
	if strings.HasSuffix(strings.ToLower(path), ".csl.json") {
		return CSL, nil
	}
	format, err := ParseExportFormat(strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return "", fmt.Errorf("the ending of %s does not tell its format; use %s", path, ExportEndings)
	}
	return format, nil
}
