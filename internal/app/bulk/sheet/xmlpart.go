package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
)

// xmlPart reads one file of a workbook token by token, whatever prefixes its names have.
type xmlPart struct {
	in      io.ReadCloser
	decoder *xml.Decoder
	pending int // bytes read since the last token
	equals  int // equals signs among them, one for each attribute
	depth   int
}

func openPart(file *zip.File) (*xmlPart, error) {
	in, err := file.Open()
	if err != nil {
		return nil, err
	}
	p := &xmlPart{in: in}
	p.decoder = xml.NewDecoder(p)
	return p, nil
}

// Read keeps the decoder from gathering a token of any size.
func (p *xmlPart) Read(b []byte) (int, error) {
	if p.pending > MaxRowBytes {
		return 0, errLongCell
	}
	if p.equals > 4*MaxXLSXCellLength {
		return 0, errors.New("an element has too many attributes")
	}
	n, err := p.in.Read(b)
	p.equals += bytes.Count(b[:n], []byte("="))
	p.pending += n
	return n, err
}

func (p *xmlPart) close() { _ = p.in.Close() }

// token gives io.EOF only where every element is closed.
func (p *xmlPart) token() (xml.Token, error) {
	p.pending, p.equals = 0, 0
	token, err := p.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if p.depth != 0 && errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

// next gives the next element at any depth inside the one that is open at depth, and false at its end.
// Depth 0 is the whole file.
func (p *xmlPart) next(depth int) (xml.StartElement, bool, error) {
	for p.depth >= depth {
		token, err := p.token()
		if errors.Is(err, io.EOF) {
			return xml.StartElement{}, false, nil
		}
		if err != nil {
			return xml.StartElement{}, false, err
		}
		if element, ok := token.(xml.StartElement); ok {
			return element, true, nil
		}
	}
	if depth == 0 {
		return xml.StartElement{}, false, errors.New("an element is closed twice")
	}
	return xml.StartElement{}, false, nil
}

// each visits the elements inside the one just opened, or in the file if none is, except those that a visit reads itself.
func (p *xmlPart) each(visit func(xml.StartElement) error) error {
	for depth := p.depth; ; {
		element, ok, err := p.next(depth)
		if !ok {
			return err
		}
		if err := visit(element); err != nil {
			return err
		}
	}
}

// skip passes over what is inside the element just opened.
func (p *xmlPart) skip() error {
	return p.each(func(xml.StartElement) error { return nil })
}

// text appends the text of the element just opened.
func (p *xmlPart) text(out []byte) ([]byte, error) {
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		if data, ok := token.(xml.CharData); ok {
			if len(out)+len(data) > MaxCellBytes {
				return nil, errLongCell
			}
			out = append(out, data...)
		}
	}
	return out, nil
}

// richText appends the runs of the string just opened, without their phonetic readings.
func (p *xmlPart) richText(out []byte) ([]byte, error) {
	err := p.each(func(element xml.StartElement) (err error) {
		switch start := len(out); element.Name.Local {
		case "rPh":
			_, err = p.text(nil)
		case "t":
			if out, err = p.text(out); err == nil {
				out = appendUnescaped(out[:start], string(out[start:]))
			}
		}
		return err
	})
	return out, err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}
