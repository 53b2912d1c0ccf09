package coradata

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

const xmlSpace = " \t\r\n"

// element is XML as it was written, before Cora's rules apply.
type element struct {
	name       string
	attributes []record.Attr
	children   []*element
	text       []byte
}

type xmlParser struct {
	source     string
	start, end int // of the current token
	open       []*element
	root       *element
	values     int
}

// parseXML reads UTF-8. It skips a DTD, so only XML's own entities are known and nothing is fetched.
func parseXML(source string) (*element, error) {
	if at := strings.IndexFunc(source, outsideXML); at >= 0 {
		found, _ := utf8.DecodeRuneInString(source[at:])
		return nil, syntaxError(source[:at], "here is %s", describeOutsider(found))
	}
	decoder := xml.NewDecoder(strings.NewReader(source))
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	p := xmlParser{source: source}
	for {
		token, err := decoder.RawToken()
		p.start, p.end = p.end, int(decoder.InputOffset())
		if errors.Is(err, io.EOF) {
			return p.finish()
		}
		if err != nil {
			return nil, p.explain(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = p.openElement(token)
		case xml.EndElement:
			err = p.closeElement(fullName(token.Name))
		case xml.CharData:
			err = p.addText(token)
		}
		if err != nil {
			return nil, err
		}
	}
}

func fullName(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

func (p *xmlParser) fail(format string, args ...any) error {
	return syntaxError(p.source[:p.start], format, args...)
}

func (p *xmlParser) innermost() *element { return p.open[len(p.open)-1] }

func (p *xmlParser) openElement(tag xml.StartElement) error {
	e := &element{name: fullName(tag.Name)}
	// In Cora's JSON an element is an object, a name, and a value or a list.
	p.values += 3 + len(tag.Attr)
	switch {
	case p.values > record.MaxValues:
		return p.fail("there are more values than the limit of %d, at three for an element", record.MaxValues)
	case len(p.open) >= record.MaxDepth:
		return p.fail("elements are nested deeper than the limit of %d levels", record.MaxDepth)
	case len(tag.Attr) > maxAttributes:
		return p.fail("<%s> "+tooManyAttributes, e.name, maxAttributes)
	case len(p.open) > 0:
		p.innermost().children = append(p.innermost().children, e)
	case p.root != nil:
		return p.fail("<%s> comes after the end of the record; give one record at a time", e.name)
	default:
		p.root = e
	}
	for _, attribute := range normalisedAttributes(tag, p.source[p.start:p.end]) {
		name := fullName(attribute.Name)
		if slices.ContainsFunc(e.attributes, func(a record.Attr) bool { return a.Name == name }) {
			return p.fail("<%s> has the attribute %s twice; keep one", e.name, name)
		}
		e.attributes = append(e.attributes, record.Attr{Name: name, Value: attribute.Value})
	}
	p.open = append(p.open, e)
	return nil
}

var flattenSpace = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")

// normalisedAttributes turns raw tabs and line ends, but not escaped ones, into spaces.
// XML demands that, and Go's reader leaves it out.
func normalisedAttributes(tag xml.StartElement, written string) []xml.Attr {
	if strings.ContainsAny(written, "\t\r\n") {
		token, _ := xml.NewDecoder(strings.NewReader(flattenSpace.Replace(written))).RawToken()
		if flat, isTag := token.(xml.StartElement); isTag {
			return flat.Attr
		}
	}
	return tag.Attr
}

func (p *xmlParser) closeElement(name string) error {
	if len(p.open) == 0 {
		return p.fail("</%s> closes nothing; remove it", name)
	}
	if wanted := p.innermost().name; wanted != name {
		return p.fail("expected </%s>, found </%s>", wanted, name)
	}
	p.open = p.open[:len(p.open)-1]
	return nil
}

func (p *xmlParser) addText(data []byte) error {
	if len(p.open) > 0 {
		p.innermost().text = append(p.innermost().text, data...)
		return nil
	}
	if stray := strings.TrimLeft(p.source[p.start:p.end], xmlSpace); stray != "" {
		return syntaxError(p.source[:p.end-len(stray)], "there is text outside the record; remove it")
	}
	return nil
}

func (p *xmlParser) finish() (*element, error) {
	switch {
	case len(p.open) > 0:
		return nil, p.fail("the text ends too early; expected </%s>", p.innermost().name)
	case p.root == nil:
		return nil, p.fail("there is no record here, the XML has no element")
	}
	return p.root, nil
}

// explain rewords the complaints of Go's reader that ordinary slips cause.
func (p *xmlParser) explain(err error) error {
	// encoding/xml has no type for some errors, and tells its syntax errors apart only by their text.
	complaint := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
		complaint = syntax.Msg
	}
	read := p.source[:p.end]
	switch {
	case strings.HasPrefix(complaint, "unexpected EOF"):
		return p.fail("the text ends too early; what starts here is never closed")
	case strings.HasPrefix(complaint, "invalid character entity"):
		return syntaxError(read[:max(strings.LastIndexByte(read, '&'), 0)],
			"this & starts nothing that XML knows; write & as &amp; and other characters as themselves")
	case strings.HasPrefix(complaint, "expected element name after <"):
		return p.fail("this < starts no element; write it as &lt;")
	case strings.HasPrefix(complaint, "unquoted or missing attribute"), strings.HasPrefix(complaint, "attribute name without"):
		return p.fail(`an attribute must be written as name="value", in straight quotes`)
	case strings.HasPrefix(complaint, "unescaped <"):
		return p.fail("an attribute here lacks its closing quote, or holds a < that must be written as &lt;")
	case strings.HasPrefix(complaint, "illegal character code"):
		return p.fail("this names the character %s, which XML cannot hold; remove it", strings.TrimPrefix(complaint, "illegal character code "))
	case strings.HasPrefix(complaint, "unsupported version"):
		return p.fail(`only XML 1.0 can be read; write version="1.0"`)
	}
	return syntaxError(read, "this is not valid XML: %s", text.Visible(text.Shorten(complaint, 80)))
}
