package sru

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"kartotek/internal/charset"
)

// reply is that to a search or to explain. Elements go by their local names, since servers get namespaces wrong.
type reply struct {
	Total   string `xml:"numberOfRecords"`
	Records struct {
		Attrs   []xml.Attr `xml:",any,attr"`
		Entries []entry    `xml:"record"`
	} `xml:"records"`
	Diagnostics []diagnostic `xml:"diagnostics>diagnostic"`
	Explanation entry        `xml:"record"`
}

// entry is the envelope of one record.
type entry struct {
	Attrs []xml.Attr `xml:",any,attr"`
	ID    string     `xml:"recordIdentifier"`
	Data  struct {
		Attrs []xml.Attr `xml:",any,attr"`
		XML   string     `xml:",innerxml"`
		Text  string     `xml:",chardata"`
	} `xml:"recordData"`
	// source is the record as a document of its own, and root the local name of its element.
	source, root string
}

func newDecoder(source string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(source))
	decoder.CharsetReader = func(_ string, same io.Reader) (io.Reader, error) { return same, nil } // parseReply has converted it
	return decoder
}

// firstElement also gives the offset at which the element starts.
func firstElement(decoder *xml.Decoder) (start xml.StartElement, offset int, isFound bool) {
	for {
		offset = int(decoder.InputOffset())
		token, err := decoder.Token()
		if start, isFound = token.(xml.StartElement); isFound || err != nil {
			return start, offset, isFound
		}
	}
}

// parseReply gives errForeign for what does not even start as a reply.
func parseReply(source string) (*reply, error) {
	source = charset.Decode(source)
	if declared := charset.Declared(source); declared != nil {
		source, _ = declared.NewDecoder().String(source) // bytes that it lacks become U+FFFD
	}
	decoder := newDecoder(strings.Map(legal, source))
	root, _, _ := firstElement(decoder)
	if root.Name.Local != "searchRetrieveResponse" && root.Name.Local != "explainResponse" {
		return nil, errForeign
	}
	var got reply
	if err := decoder.DecodeElement(&got, &root); err != nil {
		return nil, err
	}
	got.Explanation.unwrap(root.Attr)
	for i := range got.Records.Entries {
		got.Records.Entries[i].unwrap(slices.Concat(root.Attr, got.Records.Attrs))
	}
	return &got, nil
}

// legal keeps one stray byte or escape from MARC-8 from costing a whole page.
func legal(r rune) rune {
	if r < ' ' && r != '\t' && r != '\n' && r != '\r' {
		return '\uFFFD'
	}
	return r
}

// unwrap sets source and root. around are the attributes of the elements that hold the entry, the outermost first.
func (e *entry) unwrap(around []xml.Attr) {
	source := e.Data.XML
	if strings.HasPrefix(strings.TrimSpace(e.Data.Text), "<") {
		source = e.Data.Text // packed as a string
	}
	root, offset, isFound := firstElement(newDecoder(source))
	if !isFound {
		return
	}
	source = strings.TrimSpace(source[offset:])
	var inherited strings.Builder
	declared := root.Attr
	for _, attr := range slices.Backward(slices.Concat(around, e.Attrs, e.Data.Attrs)) {
		isDeclared := slices.ContainsFunc(declared, func(other xml.Attr) bool { return other.Name == attr.Name })
		if attr.Name.Space != "xmlns" || isDeclared || !strings.Contains(source, attr.Name.Local+":") {
			continue
		}
		declared = append(declared, attr)
		inherited.WriteString(" xmlns:" + attr.Name.Local + `="`)
		_ = xml.EscapeText(&inherited, []byte(attr.Value)) // a builder takes all
		inherited.WriteByte('"')
	}
	nameEnd := strings.IndexAny(source, " \t\r\n/>")
	e.source, e.root = source[:nameEnd]+inherited.String()+source[nameEnd:], root.Name.Local
}
