package marc

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"

	"kartotek/internal/biblio"
	"kartotek/internal/hint"
)

const (
	bufferSize    = 64 << 10
	headSize      = 1 << 10
	byteOrderMark = "\uFEFF"
)

// found is a record of a file, or why it cannot be read.
type found struct {
	Record
	line    int
	problem error
}

// ReadISO2709 is the biblio.Reader of binary MARC, in UTF-8 or in MARC-8 for Latin script.
func ReadISO2709(input io.Reader) iter.Seq2[biblio.Entry, error] {
	return described(binaryRecords(input))
}

// ReadXML is the biblio.Reader of MARCXML, alone or in an envelope such as SRU's or OAI-PMH's.
func ReadXML(input io.Reader) iter.Seq2[biblio.Entry, error] { return described(xmlRecords(input)) }

func described(records iter.Seq2[found, error]) iter.Seq2[biblio.Entry, error] {
	return func(yield func(biblio.Entry, error) bool) {
		isFirst := true
		for record, err := range records {
			entry := biblio.Entry{Line: record.line, Problem: record.problem}
			if err == nil && entry.Problem == nil {
				entry.Description, entry.Problem = record.Describe()
			}
			// A file that starts in UNIMARC goes on in it, so that is said once.
			if isFirst && errors.Is(entry.Problem, errUNIMARC) {
				err = entry.Problem
			}
			if err != nil {
				yield(biblio.Entry{}, err)
				return
			}
			if !yield(entry, nil) {
				return
			}
			isFirst = false
		}
	}
}

// pieces cuts a stream up, and holds no more than one record of it.
func pieces(input io.Reader, split bufio.SplitFunc) *bufio.Scanner {
	scanner := bufio.NewScanner(input)
	scanner.Buffer(make([]byte, bufferSize), MaxRecordSize)
	scanner.Split(split)
	return scanner
}

func readError(scanner *bufio.Scanner) error {
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return errTooLarge
	}
	return scanner.Err()
}

// head gives the start of a stream, and then the whole of it.
func head(input io.Reader) ([]byte, io.Reader, error) {
	start, err := io.ReadAll(io.LimitReader(input, headSize))
	return start, io.MultiReader(bytes.NewReader(start), input), err
}

// withoutFiller takes off what editors and transfers leave before and between records.
func withoutFiller(data []byte) []byte {
	return bytes.TrimLeft(data, " \t\r\n\x00\x1a\x1d"+byteOrderMark)
}

// ErrMnemonic refuses a .mrk file.
var ErrMnemonic = hint.With(errors.New("this is MARC as mnemonic text (.mrk), which is not read"), "compile it to a .mrc file with MarcEdit's MarcMaker")

// LooksMnemonic reports whether a file starts as a .mrk file does.
func LooksMnemonic(start []byte) bool {
	start = withoutFiller(start)
	return bytes.HasPrefix(start, []byte("=LDR ")) || bytes.HasPrefix(start, []byte("=000 "))
}
