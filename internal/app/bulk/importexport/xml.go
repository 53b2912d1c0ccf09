package importexport

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/charset"
	"kartotek/internal/formats"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
)

const (
	xmlStart = xml.Header + "<records>\n"
	xmlEnd   = "</records>\n"
)

func hasXML(recordType *schema.Type) bool { return recordType.Root.Element }

func givesSource(e *bulk.Engine) bool {
	switch e.Saver.Repository.(type) {
	case client.FormatReader, client.RawReader:
		return true
	}
	return false
}

func encodeXML(r bulk.Selected) exported {
	source, version := r.Source, newStamp(r.ID, r.Content)
	version.written = record.DigestOf(trimmed(r.Content))
	if source == "" {
		written, err := formats.XML(r.Content)
		if errors.Is(err, formats.ErrNoXML) {
			err = errors.New("it has no XML form; jsonl can hold it")
		}
		if err != nil {
			return exported{id: r.ID, skipped: err}
		}
		source = written
	}
	if strings.HasPrefix(source, "<?xml") {
		_, source, _ = strings.Cut(source, "?>")
	}
	out := bytes.NewBufferString("<record")
	for _, attr := range []record.Attr{{Name: "id", Value: r.ID}, {Name: "type", Value: r.Type.Name}, {Name: "version", Value: version.String()}} {
		out.WriteString(" " + attr.Name + `="`)
		_ = xml.EscapeText(out, []byte(attr.Value)) // a buffer takes all
		out.WriteByte('"')
	}
	out.WriteString(">\n" + strings.TrimSpace(source) + "\n</record>\n")
	return exported{id: r.ID, whole: out.String()}
}

// trimmed is a record as it reads back from XML, where the space around a value does not count.
func trimmed(node *record.Node) *record.Node {
	if node.Kind() != record.String {
		return node.MapChildren(func(_ int, child *record.Node) *record.Node { return trimmed(child) })
	}
	if value := strings.Trim(node.Text(), " \t\r\n"); value != node.Text() {
		return record.NewString(value).InPlaceOf(node)
	}
	return node
}

// readXML holds one record at a time. An entry's row is the line that it starts on.
func readXML(input io.Reader, name string, give func(entry) error) error {
	limited := &io.LimitedReader{R: charset.NewReader(input)}
	decoder := xml.NewDecoder(limited)
	decoder.CharsetReader = func(_ string, same io.Reader) (io.Reader, error) { return same, nil } // editors leave a stale declaration
	for isInside := false; ; {
		limited.N = record.MaxBytes
		token, err := decoder.Token()
		start, isStart := token.(xml.StartElement)
		line, _ := decoder.InputPos()
		var found struct {
			ID      string `xml:"id,attr"`
			Type    string `xml:"type,attr"`
			Version string `xml:"version,attr"`
			Source  string `xml:",innerxml"`
		}
		if isStart && isInside {
			err = decoder.DecodeElement(&found, &start)
		}
		switch {
		case limited.N == 0:
			return fmt.Errorf("%s, line %d: the record is larger than the limit of %d MB", name, line, record.MaxBytes>>20)
		case errors.Is(err, io.EOF) && isInside:
			return nil
		case errors.Is(err, io.EOF), isStart && !isInside && start.Name.Local != "records":
			return hint.With(fmt.Errorf("%s is not a list of records as an export has them", name),
				"for a single record, use %s or %s", hint.Command("create"), hint.Command("update"))
		case err != nil:
			return fmt.Errorf("%s is not XML in UTF-8 or UTF-16: %w", name, err)
		case isStart && isInside:
			err = give(entry{row: line, id: found.ID, typeName: found.Type, version: found.Version, isXML: true,
				whole: func(recordType *schema.Type) (*record.Node, error) { return formats.Decode(recordType, found.Source) }})
			if err != nil {
				return err
			}
		}
		isInside = isInside || isStart
	}
}
