package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode gives the file as UTF-8, and a note if its encoding was a guess.
// UTF-8 is passed on unchecked, so that a row with bad bytes can be named.
func decode(file *io.SectionReader, head []byte, name, wanted string) (io.Reader, string, error) {
	found, note, err := chooseEncoding(file, head, name, wanted)
	if err != nil {
		return nil, "", err
	}
	var start int64
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		start = int64(len(byteOrderMark))
	}
	content := io.NewSectionReader(file, start, file.Size()-start)
	if found == unicode.UTF8 {
		return content, note, nil
	}
	return found.NewDecoder().Reader(content), note, nil
}

func chooseEncoding(file *io.SectionReader, head []byte, name, wanted string) (encoding.Encoding, string, error) {
	order, wide := utf16Order(head)
	switch {
	case wanted != "":
		found, err := namedEncoding(wanted, order)
		return found, "", err
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		return unicode.UTF8, "", nil
	case wide:
		return unicode.UTF16(order, unicode.UseBOM), "read as UTF-16", nil
	case isBinary(head):
		return nil, "", refusal(name, "a binary file")
	}
	good, bad, err := countUTF8(io.NewSectionReader(file, 0, file.Size()))
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", name, err)
	}
	// Windows-1252 is now and then valid UTF-8 by chance, as in „Fuß“, so the majority decides.
	if bad > good {
		return charmap.Windows1252, "read as Windows-1252", nil
	}
	return unicode.UTF8, "", nil
}

// utf16Order tells UTF-16 by its mark, or else by the zero halves of its separators, digits and line ends.
func utf16Order(head []byte) (order unicode.Endianness, wide bool) {
	if bytes.HasPrefix(head, []byte("\xff\xfe")) {
		return unicode.LittleEndian, true
	}
	if bytes.HasPrefix(head, []byte("\xfe\xff")) {
		return unicode.BigEndian, true
	}
	var little, big, controls int
	for i := 0; i+1 < len(head); i += 2 {
		a, b := head[i], head[i+1]
		switch {
		case a != 0 && b != 0:
		case isControl(a | b):
			controls++
		case b == 0:
			little++
		default:
			big++
		}
	}
	most := max(little, big)
	return unicode.Endianness(little >= big), most*20 > len(head) && (min(little, big)+controls)*5 < most
}

func isControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != endOfFileMark[0] }

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if isControl(b) {
			controls++
		}
	}
	return controls > 2 && controls*25 > len(head)
}

// countUTF8 counts the characters beyond ASCII that are valid UTF-8, and the bytes that are not.
func countUTF8(file io.Reader) (good, bad int, err error) {
	in := bufio.NewReaderSize(file, 64<<10)
	for {
		r, size, err := in.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			return good, bad, nil
		case err != nil:
			return 0, 0, err
		case size > 1:
			good++
		case r == utf8.RuneError:
			bad++
		}
	}
}

func namedEncoding(name string, order unicode.Endianness) (encoding.Encoding, error) {
	plain := strings.NewReplacer("-", "", "_", "", " ", "", "ibm code page", "", "windows code page", "", "windows", "", "ibm", "", "cp", "")
	key := plain.Replace(strings.ToLower(name))
	switch key {
	case "utf8":
		return unicode.UTF8, nil
	case "utf16":
		return unicode.UTF16(order, unicode.UseBOM), nil
	case "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case "latin1":
		return charmap.ISO8859_1, nil
	case "macroman":
		return charmap.Macintosh, nil
	}
	for _, known := range charmap.All {
		if plain.Replace(strings.ToLower(fmt.Sprint(known))) == key {
			return known, nil
		}
	}
	return nil, fmt.Errorf("the encoding %q is not known; name one such as utf-8, utf-16, windows-1252, iso-8859-2, macintosh or cp850", name)
}
