package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/charset"
	"kartotek/internal/text"
)

// decoding is how a file's bytes became text.
type decoding struct {
	named, detected string
	// example is a cell by which the user can tell whether the encoding is right.
	example string
}

// decode gives the file as UTF-8.
func decode(file *io.SectionReader, head []byte, name, encoding string) (io.Reader, decoding, error) {
	decoded, detected, err := charset.Open(file, head, encoding)
	switch {
	case errors.Is(err, charset.ErrBinary):
		return nil, decoding{}, refusal(name, "a binary file")
	case err != nil:
		return nil, decoding{}, fmt.Errorf("%s: %w", name, err)
	}
	return decoded, decoding{named: encoding, detected: detected}, nil
}

// findExample takes the first cell that depends on an assumed encoding, or that a named one could not read.
func (d *decoding) findExample(row Row) {
	if d.example != "" || d.named == "" && d.detected != charset.Assumed {
		return
	}
	isTelling := func(r rune) bool { return r == utf8.RuneError || d.named == "" && r >= utf8.RuneSelf }
	for column, cell := range row.Cells {
		if strings.ContainsFunc(cell.Text, isTelling) {
			d.example = fmt.Sprintf("%s%d reads %q", ColumnName(column), row.Number, excerpt(cell.Text, isTelling))
			return
		}
	}
}

// excerpt is the text around the first character of a kind.
func excerpt(cell string, isWanted func(rune) bool) string {
	const before, length = 11, 40
	letters := []rune(cell)
	start := max(slices.IndexFunc(letters, isWanted)-before, 0)
	if len(letters) <= length {
		start = 0
	}
	return text.If(start > 0, "…") + text.Shorten(string(letters[start:]), length)
}

func (d *decoding) notes() []string {
	switch {
	case d.detected == charset.Assumed:
		return []string{"read as " + d.detected + ", since it is not UTF-8" + text.If(d.example != "", ", so "+d.example) +
			"; if that is wrong, name the encoding, as in --encoding windows-1251, shift_jis or macintosh"}
	case d.detected != "":
		return []string{"read as " + d.detected}
	case d.example != "":
		return []string{fmt.Sprintf("not all of the file is %s, so %s; check the name given to --encoding", d.named, d.example)}
	}
	return nil
}
