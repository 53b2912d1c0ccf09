package importexport

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/csl"
	"kartotek/internal/biblio/marc"
	"kartotek/internal/biblio/mods"
	"kartotek/internal/biblio/ris"
	"kartotek/internal/charset"
	"kartotek/internal/text"
)

// readers are for the formats that hold descriptions, and not records of this repository's types.
var readers = map[Format]biblio.Reader{"marc": marc.ReadISO2709, "marcxml": marc.ReadXML, "mods": mods.Read, "ris": ris.Read, "csl": csl.Read}

// ImportFormatNames lists what can be read, for help texts.
const ImportFormatNames = "csv, tsv, xlsx, jsonl, xml, marc, marcxml, mods, ris or csl"

// ParseImportFormat reads the name of a format that can be imported.
func ParseImportFormat(name string) (Format, error) {
	switch format := Format(strings.ToLower(name)); format {
	case CSV, TSV, XLSX, JSONL, XML, "ndjson":
		return ParseFormat(name)
	default:
		if readers[format] == nil {
			return "", fmt.Errorf("%q is not a format; use %s", name, ImportFormatNames)
		}
		return format, nil
	}
}

var (
	// An export of ours may hold MARC or MODS in its records, and is still an export.
	exportStart = text.Pattern(`<records>\s*<record\s+id=`)
	marcElement = text.Pattern(`<(\w+:)?(leader|controlfield|datafield)[\s>]|<(\w+:)?collection[^>]*MARC21/slim`)
	modsElement = text.Pattern(`<(\w+:)?mods(Collection)?[\s>]`)
	risType     = text.Pattern(`(?m)(^|\r)TY  ?- `)
	cslMember   = text.Pattern(`"(date-parts|container-title|family|literal|DOI|ISBN)"\s*:|"type"\s*:\s*"(book|chapter|article[\w-]*|thesis|report|webpage|document)"`)
	cslArray    = text.Pattern(`^\[\s*\{`)
)

// describedFormat goes by how a file starts, and gives "" for one that holds no descriptions.
func describedFormat(file *os.File, name string) Format {
	const headBytes = 32 << 10
	raw, _ := io.ReadAll(io.LimitReader(fromStart(file), headBytes)) // a read error comes again with the records
	decoded, _ := io.ReadAll(io.LimitReader(charset.NewReader(fromStart(file)), headBytes))
	head, ending := strings.TrimLeft(string(decoded), "\uFEFF \t\r\n"), strings.ToLower(filepath.Ext(name))
	isXML := strings.HasPrefix(head, "<") && !exportStart().MatchString(head)
	switch {
	case ending == ".jsonl", ending == ".ndjson", strings.HasSuffix(ending, "sv"):
	case isXML && marcElement().MatchString(head):
		return "marcxml"
	case isXML && modsElement().MatchString(head):
		return "mods"
	case marc.Looks(raw), marc.LooksMnemonic(raw), ending == ".mrc", ending == ".marc", ending == ".mrk":
		return "marc"
	case risType().MatchString(head), ending == ".ris", ending == ".bib":
		return "ris"
	case cslMember().MatchString(head) && (cslArray().MatchString(head) || strings.HasPrefix(head, "{") && ending == ".json" && strings.Contains(head, `"date-parts"`)):
		return "csl"
	}
	return ""
}
