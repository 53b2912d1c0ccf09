package sheet

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// SpreadsheetML is read and written here, and excelize only applies number formats:
// its streaming reader does not tell a cell's type or format, which Kind needs.

// workbook is what the sheets of an XLSX share. An ODS has only its files.
type workbook struct {
	files    map[string]*zip.File
	sheets   []worksheet
	formats  []*numberFormat // by a cell's style
	renderer renderer
	strings  sharedStrings
	date1904 bool
}

type worksheet struct {
	name, path string
	hidden     bool
}

type relation struct{ kind, target string }

func unpack(file *io.SectionReader, name string) (*workbook, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, damaged(name, err)
	}
	book := &workbook{files: map[string]*zip.File{}}
	var size uint64
	for _, f := range archive.File {
		// archive/zip fails a file that runs past its stated size, so the statement can be trusted.
		size += min(f.UncompressedSize64, MaxUnpackedBytes+1)
		if size > MaxUnpackedBytes {
			return nil, fmt.Errorf("%s: %w", name, errUnpacked)
		}
		book.files[partKey(f.Name)] = f
		if f.Flags&1 != 0 {
			return nil, refusal(name, "a zip archive with a password")
		}
	}
	switch {
	case size > MaxRowBytes && int64(size)/MaxPackingRatio > file.Size():
		return nil, fmt.Errorf("%s: %w", name, errPacked)
	case book.files["_rels/.rels"] != nil && book.files["xl/workbook.bin"] != nil:
		return nil, refusal(name, "a binary Excel workbook (.xlsb)")
	case book.files["word/document.xml"] != nil:
		return nil, refusal(name, "a Word document")
	case book.isOpenDocument():
		return book, nil
	case book.files["index/document.iwa"] != nil:
		return nil, refusal(name, "a Numbers file")
	case book.files["_rels/.rels"] == nil:
		return nil, refusal(name, "a zip archive")
	}
	return book, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (b *workbook) open(name string, limit uint64) (*xmlPart, error) {
	file := b.files[partKey(name)]
	if file == nil {
		return nil, fmt.Errorf("the part %q is missing", name)
	}
	if file.UncompressedSize64 > limit {
		return nil, tooLargeError(fmt.Sprintf("the part %q is over the limit of %d MB; save the sheet as CSV", name, limit>>20))
	}
	return openPart(file)
}

func (b *workbook) walk(name string, limit uint64, visit func(*xmlPart, xml.StartElement) error) error {
	part, err := b.open(name, limit)
	if err != nil {
		return err
	}
	defer part.close()
	return part.each(func(element xml.StartElement) error { return visit(part, element) })
}

// relations gives what a part refers to, by id, and the first target of each kind.
func (b *workbook) relations(of string) (byID map[string]relation, byKind map[string]string, err error) {
	folder, file := path.Split(of)
	byID, byKind = map[string]relation{}, map[string]string{}
	err = b.walk(folder+"_rels/"+file+".rels", MaxIndexBytes, func(_ *xmlPart, element xml.StartElement) error {
		r := relation{path.Base(attribute(element, "Type")), attribute(element, "Target")}
		if !strings.HasPrefix(r.target, "/") {
			r.target = path.Join(folder, r.target)
		}
		byID[attribute(element, "Id")] = r
		if byKind[r.kind] == "" {
			byKind[r.kind] = r.target
		}
		return nil
	})
	return byID, byKind, err
}

func (b *workbook) load() error {
	_, root, err := b.relations("")
	if err != nil {
		return err
	}
	main := root["officeDocument"]
	byID, byKind, err := b.relations(main)
	if err != nil {
		return err
	}
	err = b.walk(main, MaxIndexBytes, func(_ *xmlPart, element xml.StartElement) error {
		switch element.Name.Local {
		case "workbookPr":
			if is1904, _ := strconv.ParseBool(attribute(element, "date1904")); is1904 {
				b.date1904 = true
			}
		case "sheet":
			id, state := attribute(element, "id"), attribute(element, "state")
			if r := byID[id]; r.kind == "worksheet" {
				b.sheets = append(b.sheets, worksheet{attribute(element, "name"), r.target, state != "" && state != "visible"})
			}
		}
		return nil
	})
	if err == nil && byKind["styles"] != "" {
		err = b.loadFormats(byKind["styles"])
	}
	// Some programs refer to a string table that they do not write.
	if err == nil && b.files[partKey(byKind["sharedStrings"])] != nil {
		err = b.loadStrings(byKind["sharedStrings"])
	}
	return err
}

func (b *workbook) loadFormats(name string) error {
	byID := map[string]*numberFormat{}
	return b.walk(name, MaxIndexBytes, func(part *xmlPart, list xml.StartElement) error {
		if list.Name.Local != "numFmts" && list.Name.Local != "cellXfs" {
			return nil
		}
		return part.each(func(element xml.StartElement) error {
			switch id := attribute(element, "numFmtId"); element.Name.Local {
			case "numFmt":
				byID[id] = parseFormat(attribute(element, "formatCode"))
			case "xf":
				if byID[id] == nil {
					byID[id] = builtInFormat(id)
				}
				b.formats = append(b.formats, byID[id])
			}
			return nil
		})
	})
}

func (b *workbook) loadStrings(name string) error {
	var text []byte
	return b.walk(name, MaxUnpackedBytes, func(part *xmlPart, element xml.StartElement) (err error) {
		if element.Name.Local != "si" {
			return nil
		}
		if text, err = part.richText(text[:0]); err != nil {
			return err
		}
		return b.strings.add(text)
	})
}
