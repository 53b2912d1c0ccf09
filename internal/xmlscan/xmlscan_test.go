package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"kartotek/internal/testing/errtext"

	"pgregory.net/rapid"
)

// encoding/xml leaves an attribute's white space as it is, where the standard makes it spaces.
var asSpaces = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

// events is a document as both readers can tell it, with neighbouring texts joined.
type events []string

func (e *events) text(words string) {
	if last := len(*e) - 1; last >= 0 && (*e)[last][0] == '"' {
		(*e)[last] += words
	} else if words != "" {
		*e = append(*e, `"`+words)
	}
}

func ours(source string) (read events, err error) {
	s := New(source)
	for kind := s.Next(); kind != Done; kind = s.Next() {
		switch kind {
		case Start:
			namespace, local := s.Resolved()
			read = append(read, "<"+asSpaces.Replace(namespace)+" "+local)
			for _, attr := range s.Attrs() {
				read = append(read, "@"+attr.Name[strings.IndexByte(attr.Name, ':')+1:]+"="+asSpaces.Replace(attr.Value))
			}
		case End:
			read = append(read, ">")
		case Text:
			read.text(s.Text())
		}
	}
	return read, s.Err()
}

var errOwnWays = errors.New("encoding/xml takes what the standard does not, or reads it in its own way")

func isOdd(name xml.Name) bool {
	return strings.Contains(name.Local, ":") || name.Space != "" && name.Local == "xmlns"
}

func (e *events) start(element xml.StartElement) error {
	if name := element.Name; isOdd(name) || name.Local == "xmlns" || name.Space == "xmlns" || strings.HasSuffix(name.Space, "/1998/namespace") {
		return errOwnWays
	}
	*e = append(*e, "<"+asSpaces.Replace(element.Name.Space)+" "+element.Name.Local)
	for _, attr := range element.Attr {
		if isOdd(attr.Name) || attr.Value == "xmlns" {
			return errOwnWays
		} else if attr.Name.Space != "xmlns" && attr.Name.Local != "xmlns" {
			*e = append(*e, "@"+attr.Name.Local+"="+asSpaces.Replace(attr.Value))
		}
	}
	return nil
}

func theirs(source string) (read events, err error) {
	decoder := xml.NewDecoder(strings.NewReader(source))
	for depth := 0; err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			err = read.start(token)
		case xml.EndElement:
			if read, depth = append(read, ">"), depth-1; depth == 0 {
				return read, nil
			}
		case xml.CharData:
			read.text(string(token))
		case xml.Directive:
			err = errOwnWays
		}
	}
	return nil, err
}

type reporter interface {
	Fatalf(format string, args ...any)
}

// compare wants the scanner to read alike whatever encoding/xml takes, and Clean to change nothing in it
// that counts. It reports whether encoding/xml took the document.
func compare(t reporter, body string) bool {
	cleaned, repairs, err := Clean(body, "r")
	if err != nil {
		return false
	}
	if !utf8.ValidString(cleaned) || strings.ContainsFunc(cleaned, func(r rune) bool { return !isLegal(r) }) {
		t.Fatalf("%q is cleaned to %q", body, cleaned)
	}
	got, err := ours(cleaned)
	want, theirErr := theirs(cleaned)
	if problem, is := errors.AsType[*Error](err); is && problem.IsLimit {
		return false
	}
	if err == nil && theirErr != nil && strings.Contains(theirErr.Error(), "invalid character entity") {
		t.Fatalf("%q keeps a bad reference: %v", cleaned, theirErr)
	}
	if theirErr == nil && (err != nil || !slices.Equal(got, want)) {
		t.Fatalf("%q gives %q, %v; want %q", cleaned, got, err, want)
	}
	// encoding/xml turns a reference to half a character into U+FFFD.
	if before, err := theirs(body); err == nil && strings.HasPrefix(body, "<r>") && !strings.Contains(fmt.Sprint(before), "\uFFFD") && !slices.Equal(before, got) {
		t.Fatalf("%q was %q, and is %q after %+v", body, before, got, repairs)
	}
	return theirErr == nil
}

var (
	soundTexts = []string{
		"a", "plain ASCII words", " ", "\t", "\n", "\r\n", "\r", "å", "😀", "\u0085", ">", "&amp;", "&lt;", "&quot;", "&apos;", "&#65;", "&#x1F600;", "&#13;", "&#10;",
	}
	faultyTexts = []string{"&", "& ", "&eacute;", "&nope;", "&#11;", "&#xD83D;", "&#xDE00;", "&#;", "\v", "\x00", "\xE5", "\uFFFE", "\xED\xA0\x80"}
	literals    = []string{"<![CDATA[<a>&amp; & \r\n]]>", "<![CDATA[]]>", "<!-- <a> & -->", "<?target & <a>?>"}
)

func drawElement(t *rapid.T, depth int) string {
	texts := rapid.SampledFrom(slices.Concat(soundTexts, faultyTexts))
	name := rapid.SampledFrom([]string{"a", "ab", "p:a", "q:b-1.c", "ö"}).Draw(t, "name")
	element := "<" + name
	for _, attr := range rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"x", "p:y", "xml:lang", "xmlns", "xmlns:p", "xmlns:q"}), 0, 3, rapid.ID).Draw(t, "attrs") {
		form := rapid.SampledFrom([]string{` %s="%s"`, "\n%s = '%s\"'"}).Draw(t, "form")
		element += fmt.Sprintf(form, attr, strings.Join(rapid.SliceOfN(texts, 0, 3).Draw(t, "value"), ""))
	}
	if rapid.Bool().Draw(t, "empty") {
		return element + " />"
	}
	element += ">"
	for _, kind := range rapid.SliceOfN(rapid.IntRange(0, 3), 0, 6).Draw(t, "children") {
		switch {
		case kind == 0 && depth < 4:
			element += drawElement(t, depth+1)
		case kind == 1:
			element += rapid.SampledFrom(literals).Draw(t, "literal")
		default:
			element += texts.Draw(t, "text")
		}
	}
	return element + "</" + name + rapid.SampledFrom([]string{">", "\n>"}).Draw(t, "end")
}

func TestCleanedDocumentsAreReadAsEncodingXMLReadsThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		body := "<r>" + drawElement(t, 0) + drawElement(t, 0) + "</r>"
		if !compare(t, body) {
			t.Fatalf("%q is not well-formed after cleaning", body)
		}
		if _, err := ours(body[:rapid.IntRange(0, len(body)-1).Draw(t, "cut")]); err == nil {
			t.Fatalf("a part of %q passed for all of it", body)
		}
	})
}

func FuzzAgainstEncodingXML(f *testing.F) {
	f.Add("<r>" + strings.Join(slices.Concat(soundTexts, literals), "") + "</r>")
	f.Add("<r>" + strings.Join(faultyTexts, "<b/>") + "</r>")
	f.Add(`<?xml version="1.0" encoding="latin1"?><p:r xmlns:p="u" xmlns='v'><a p:b="&lt;" c='1'/><p:a xmlns:p="w">x</p:a ></p:r>junk`)
	f.Fuzz(func(t *testing.T, body string) { compare(t, body) })
}

func TestBrokenMarkupIsNamedWithItsLine(t *testing.T) {
	for source, want := range map[string]string{
		"<r>\n<a></ab></r>": "the end of ab where a should end on line 2", "<r>a < b</r>": "a < that starts no tag on line 1",
		"<r><a b=c/></r>": "a broken tag of a on line 1", `<r><a b="<"/></r>`: "a broken tag of a on line 1",
		"<r><!-- </r>": "without an end", "<r><a>": "an early end on line 1", "</r>": "before any start",
	} {
		if _, err := ours(source); err == nil || !strings.Contains(errtext.Of(err), want) {
			t.Errorf("%q gave %v, want %q", source, err, want)
		}
	}
}
