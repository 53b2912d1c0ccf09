package marc

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"strings"

	"kartotek/internal/charset"
	"kartotek/internal/hint"
)

var (
	errNotXML    = hint.With(errors.New("this is not MARCXML"), "export the records as MARCXML or as MARC 21 (.mrc)")
	errNoRecords = hint.With(errors.New("the file has no MARC records"), "export the records as MARCXML or as MARC 21 (.mrc)")
)

func xmlRecords(input io.Reader) iter.Seq2[found, error] {
	return func(yield func(found, error) bool) {
		decoded, err := decodeXML(input)
		if err != nil {
			yield(found{}, err)
			return
		}
		cutter := cutter{line: 1}
		scanner := pieces(decoded, cutter.split)
		isEmpty := true
		for scanner.Scan() {
			record, problem := parseXML(scanner.Text(), cutter.recordLine)
			if errors.Is(problem, errDeleted) {
				continue
			}
			isEmpty = false
			if !yield(found{record, cutter.recordLine, problem}, nil) {
				return
			}
		}
		switch err := readError(scanner); {
		case err != nil:
			yield(found{}, err)
		case cutter.isInRecord || cutter.openRoots > 0:
			yield(found{line: cutter.line, problem: errCutOff}, nil)
		case isEmpty && localName(cutter.root) != "collection":
			yield(found{}, errNoRecords)
		}
	}
}

// decodeXML gives a document in UTF-8. A byte order mark counts for more than the declaration.
func decodeXML(input io.Reader) (io.Reader, error) {
	start, whole, err := head(input)
	if err != nil {
		return nil, err
	}
	text := charset.Decode(string(start))
	switch {
	case LooksMnemonic([]byte(text)):
		return nil, ErrMnemonic
	case !bytes.HasPrefix(withoutFiller([]byte(text)), []byte("<")):
		return nil, errNotXML
	case text != string(start) || strings.HasPrefix(text, byteOrderMark):
		return charset.NewReader(whole), nil
	}
	if declared := charset.Declared(text); declared != nil {
		return charset.Superset(declared).NewDecoder().Reader(whole), nil
	}
	return whole, nil
}

// cutter finds the innermost record elements of a stream, which leaves out an envelope's own.
// It reads no more than the names of tags, so that a broken record costs no other.
type cutter struct {
	// line is that of the data's start, and recordLine that of the last record.
	line, recordLine int
	// isInRecord is set while the data starts with a record, of which seen bytes have been looked at.
	isInRecord bool
	seen       int
	root       string
	openRoots  int
}

func (c *cutter) split(data []byte, _ bool) (int, []byte, error) {
	start, at := 0, c.seen
	for {
		next := bytes.IndexByte(data[at:], '<')
		if next < 0 {
			at = len(data)
			break
		}
		at += next
		tag, isWhole := readTag(data[at:])
		if !isWhole {
			break
		}
		isRecord := tag.isRecord()
		switch {
		case isRecord && c.isInRecord && tag.isEnd:
			c.count(tag)
			return c.cut(data, start, at+tag.length)
		case isRecord && c.isInRecord && bytes.Contains(data[start:at], []byte("datafield ")):
			// The record before has lost its end tag. It is given one, and is read if that is all it lacks.
			advance, record, err := c.cut(data, start, at)
			return advance, append(bytes.Clone(record), "</"+string(tag.name)+">"...), err
		case isRecord && !tag.isEnd && !tag.isEmpty:
			start, c.isInRecord = at, true
		}
		c.count(tag)
		at += tag.length
	}
	if !c.isInRecord {
		start = at
	}
	c.line += lines(data[:start])
	c.seen = at - start
	return start, nil, nil
}

func (c *cutter) cut(data []byte, start, end int) (int, []byte, error) {
	c.recordLine = c.line + lines(data[:start])
	c.line = c.recordLine + lines(data[start:end])
	c.isInRecord, c.seen = false, 0
	return end, data[start:end], nil
}

// count follows the root element, whose end shows that the file is whole.
func (c *cutter) count(t tag) {
	if c.root == "" {
		c.root = string(t.name)
	}
	switch {
	case len(t.name) == 0 || string(t.name) != c.root || t.isEmpty:
	case t.isEnd:
		c.openRoots--
	default:
		c.openRoots++
	}
}

func lines(data []byte) int { return bytes.Count(data, []byte("\n")) }

// tag is a tag, or else a comment or the like, which has no name.
type tag struct {
	name           []byte
	length         int
	isEnd, isEmpty bool
}

func (t tag) isRecord() bool {
	prefix, ends := bytes.CutSuffix(t.name, []byte("record"))
	return ends && (len(prefix) == 0 || prefix[len(prefix)-1] == ':')
}

// readTag reads what starts with the < that data starts with.
func readTag(data []byte) (t tag, isWhole bool) {
	end := bytes.IndexByte(data, '>')
	if end < 0 {
		return tag{}, false
	}
	if data[1] == '!' || data[1] == '?' {
		closing := ">"
		if bytes.HasPrefix(data, []byte("<!--")) {
			closing = "-->"
		} else if bytes.HasPrefix(data, []byte("<![CDATA[")) {
			closing = "]]>"
		}
		end = bytes.Index(data, []byte(closing))
		return tag{length: end + len(closing)}, end >= 0
	}
	t = tag{name: data[1:end], length: end + 1, isEnd: data[1] == '/', isEmpty: data[end-1] == '/'}
	if t.isEnd {
		t.name = t.name[1:]
	}
	for i, b := range t.name {
		if b <= ' ' || b == '/' {
			t.name = t.name[:i]
			break
		}
	}
	return t, true
}
