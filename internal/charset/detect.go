package charset

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrBinary means that a file is not text in any encoding that can be detected.
var ErrBinary = errors.New("a binary file")

// Assumed is the encoding that a file is read in if it is not Unicode and none is named. The bytes cannot tell it from others.
const Assumed = "Windows-1252"

const byteOrderMark = "\uFEFF"

// These pass a byte order mark on as U+FEFF, so that it can be written back.
var (
	littleEndian = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// eitherEndian is what the name UTF-16 stands for.
var eitherEndian = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)

// Decode turns UTF-16 into UTF-8, and leaves all else alone. It goes by the first character, and keeps a byte order mark.
func Decode(source string) string {
	wide := detectUTF16([]byte(source[:min(len(source), 2)]))
	if wide == nil {
		return source
	}
	decoded, _ := wide.NewDecoder().String(source) // what is broken becomes U+FFFD
	return decoded
}

// EncodeLike undoes Decode: it writes text in the encoding that old is in.
func EncodeLike(old []byte, text string) ([]byte, error) {
	wide := detectUTF16(old[:min(len(old), 2)])
	if wide == nil {
		return []byte(text), nil
	}
	return wide.NewEncoder().Bytes([]byte(text))
}

// NewReader is Decode for a stream.
func NewReader(input io.Reader) io.Reader {
	buffered := bufio.NewReader(input)
	start, _ := buffered.Peek(2) // a read error comes again with the first read
	if wide := detectUTF16(start); wide != nil {
		return wide.NewDecoder().Reader(buffered)
	}
	return buffered
}

// Guess reads UTF-8, UTF-16 or Windows-1252 for display. If the data is cut short, half a character at its end is dropped.
func Guess(data []byte, isCut bool) string {
	source := strings.TrimPrefix(Decode(string(data)), byteOrderMark)
	for cut := 1; isCut && cut < utf8.UTFMax && cut <= len(source); cut++ {
		if !utf8.FullRuneInString(source[len(source)-cut:]) {
			source = source[:len(source)-cut]
			break
		}
	}
	found, _ := detectNarrow(strings.NewReader(source)) // reading a string cannot fail
	decoded, _ := found.NewDecoder().String(source)     // what is broken becomes U+FFFD
	return decoded
}

// Open gives a file as UTF-8 without a byte order mark. head is the file's start, and name its encoding, or "" to detect that.
// detected names the encoding that was found, unless it is UTF-8, which is passed on unchecked so that the caller can point at bad bytes.
func Open(file *io.SectionReader, head []byte, name string) (decoded io.Reader, detected string, err error) {
	found, detected, err := choose(file, head, name)
	if err != nil {
		return nil, "", err
	}
	var start int64
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		start = int64(len(byteOrderMark))
	}
	content := io.NewSectionReader(file, start, file.Size()-start)
	switch {
	case found == unicode.UTF8:
		return content, detected, nil
	case isUTF16(found):
		return transform.NewReader(content, unicode.BOMOverride(found.NewDecoder())), detected, nil
	}
	return found.NewDecoder().Reader(content), detected, nil
}

func choose(file *io.SectionReader, head []byte, name string) (found encoding.Encoding, detected string, err error) {
	wide := detectUTF16(head)
	switch {
	case name != "":
		found, err = Lookup(name)
		if found == eitherEndian {
			found = byteOrder(head)
		}
		return found, "", err
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		return unicode.UTF8, "", nil
	case wide != nil:
		return wide, "UTF-16", nil
	case isBinary(head):
		return nil, "", ErrBinary
	}
	found, err = detectNarrow(io.NewSectionReader(file, 0, file.Size()))
	if found == charmap.Windows1252 {
		detected = Assumed
	}
	return found, detected, err
}

// detectUTF16 goes by the mark, or else by the zero halves of punctuation, digits and line ends. It gives nil for other text.
func detectUTF16(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return littleEndian
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return bigEndian
	}
	little, big, controls := countZeroHalves(head)
	most := max(little, big)
	against := min(little, big) + controls
	if most*20 <= len(head) || against*5 >= most {
		return nil
	}
	return byteOrder(head)
}

func byteOrder(head []byte) encoding.Encoding {
	if little, big, _ := countZeroHalves(head); big > little {
		return bigEndian
	}
	return littleEndian
}

func countZeroHalves(head []byte) (little, big, controls int) {
	for i := 0; i+1 < len(head); i += 2 {
		switch a, b := head[i], head[i+1]; {
		case a != 0 && b != 0:
		case isControl(a | b):
			controls++
		case b == 0:
			little++
		default:
			big++
		}
	}
	return little, big, controls
}

// isControl spares white space, and the Ctrl-Z with which DOS programs end a file.
func isControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != '\x1a' }

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if isControl(b) {
			controls++
		}
	}
	return controls > 2 && controls*25 > len(head)
}

// detectNarrow tells UTF-8 from Windows-1252. The latter is now and then valid UTF-8 by chance, as in „Fuß“, so the majority decides.
func detectNarrow(input io.Reader) (encoding.Encoding, error) {
	buffered := bufio.NewReaderSize(input, 64<<10)
	for valid, invalid := 0, 0; ; {
		r, size, err := buffered.ReadRune()
		switch {
		case errors.Is(err, io.EOF) && invalid > valid:
			return charmap.Windows1252, nil
		case errors.Is(err, io.EOF):
			return unicode.UTF8, nil
		case err != nil:
			return nil, err
		case size > 1:
			valid++
		case r == utf8.RuneError:
			invalid++
		}
	}
}
