package marc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"kartotek/internal/hint"
)

const (
	leaderSize   = 24
	entrySize    = 12
	recordEnd    = '\x1d'
	fieldEnd     = "\x1e"
	subfieldMark = "\x1f"
)

var (
	errNotBinary = hint.With(errors.New("this is not MARC in ISO 2709: it does not start with a leader"), "export the records as MARC 21 (.mrc) or as MARCXML")
	errNotUTF8   = hint.With(errors.New("the record should be in UTF-8, and is not"), inUTF8)
)

const inUTF8 = "export the records in UTF-8, or convert them with yaz-marcdump or MarcEdit"

func damaged(what string) error {
	return hint.With(errors.New("the record is damaged: "+what), "export it again, and do not save the file from a text editor")
}

// Looks reports whether a file starts as ISO 2709 does.
func Looks(start []byte) bool {
	start = withoutFiller(start)
	return len(start) >= leaderSize && isLeader(string(start[:leaderSize]))
}

func isLeader(leader string) bool {
	isLetter := 'a' <= leader[6]|0x20 && leader[6]|0x20 <= 'z'
	return isLetter && isDigits(leader[:5]) && isDigits(leader[12:17]) && (leader[10:12] == "22" || leader[20:22] == "45")
}

// splitBinary goes by the terminator and not by the leader's length, so that a damaged record costs no other.
func splitBinary(data []byte, atEOF bool) (int, []byte, error) {
	rest := withoutFiller(data)
	filler := len(data) - len(rest)
	if end := bytes.IndexByte(rest, recordEnd); end >= 0 {
		return filler + end + 1, rest[:end+1], nil
	}
	if atEOF && len(rest) > 0 {
		return len(data), rest, nil
	}
	return filler, nil, nil
}

func binaryRecords(input io.Reader) iter.Seq2[found, error] {
	return func(yield func(found, error) bool) {
		start, whole, err := head(input)
		switch {
		case err != nil:
		case LooksMnemonic(start):
			err = ErrMnemonic
		case !Looks(start) && len(withoutFiller(start)) > 0:
			err = errNotBinary
		}
		if err != nil {
			yield(found{}, err)
			return
		}
		scanner := pieces(whole, splitBinary)
		for scanner.Scan() {
			record, problem := parseBinary(scanner.Text())
			if !yield(found{Record: record, problem: problem}, nil) {
				return
			}
		}
		if err := readError(scanner); err != nil {
			yield(found{}, err)
		}
	}
}

func parseBinary(raw string) (Record, error) {
	raw, isWhole := strings.CutSuffix(raw, string(recordEnd))
	if !isWhole {
		return Record{}, errCutOff
	}
	record, err := unpack(raw)
	if err != nil {
		return Record{}, err
	}
	if err := record.refusal(); err != nil {
		return Record{}, err
	}
	if err := record.decode(raw); err != nil {
		return Record{}, record.named(err)
	}
	return record, nil
}

// named adds the record's id to an error, since a binary file has no lines to find it by.
func (r Record) named(err error) error {
	id := plain(strings.ToValidUTF8(r.control("001"), "?"))
	if id == "" {
		return err
	}
	return fmt.Errorf("id %.40s: %w", id, err)
}

// decode turns the record's texts into UTF-8. Leaders often fail to say UTF-8, and MARC-8's accents are not valid in it.
func (r Record) decode(raw string) error {
	isValid, saysUTF8 := utf8.ValidString(raw), r.Leader[9] == 'a'
	switch {
	case saysUTF8 && !isValid:
		return errNotUTF8
	case isValid && !hasEscapes(raw) && (saysUTF8 || !isASCII(raw) || !strings.Contains(raw, referenceStart)):
		return nil
	case isValid && !isASCII(raw):
		return errNotUTF8
	}
	return r.decodeMARC8()
}

func unpack(raw string) (Record, error) {
	if len(raw) < leaderSize || !isASCII(raw[:leaderSize]) || !isLeader(raw) {
		return Record{}, damaged("it has no leader")
	}
	directory, data, _ := strings.Cut(raw[leaderSize:], fieldEnd)
	count := len(directory) / entrySize
	if len(directory)%entrySize != 0 || !isASCII(directory) || strings.Count(data, fieldEnd) != count {
		return Record{}, damaged("its directory does not list the fields that it has")
	}
	contents, fits := byOffsets(directory, data)
	if !fits {
		if !isAscending(directory) {
			return Record{}, damaged("its directory does not point at its fields")
		}
		// Some programs count characters for bytes. The order still tells which field is which.
		contents = strings.Split(data, fieldEnd)
	}
	record := Record{Leader: raw[:leaderSize], Fields: make([]Field, count)}
	subfields := make([]Subfield, 0, strings.Count(data, subfieldMark))
	for i := range record.Fields {
		field := &record.Fields[i]
		field.Tag = directory[i*entrySize:][:3]
		subfields = field.unpack(contents[i], subfields)
	}
	return record, nil
}

func byOffsets(directory, data string) (contents []string, fits bool) {
	contents = make([]string, 0, len(directory)/entrySize)
	total := 0
	for ; directory != ""; directory = directory[entrySize:] {
		length, start := number(directory[3:7]), number(directory[7:entrySize])
		total += length
		if length < 1 || start < 0 || start+length > len(data) || total > len(data) {
			return nil, false
		}
		content, ends := strings.CutSuffix(data[start:start+length], fieldEnd)
		if !ends || start > 0 && data[start-1:start] != fieldEnd {
			return nil, false
		}
		contents = append(contents, content)
	}
	return contents, true
}

func isAscending(directory string) bool {
	for previous := -1; directory != ""; directory = directory[entrySize:] {
		start := number(directory[7:entrySize])
		if start <= previous {
			return false
		}
		previous = start
	}
	return true
}

// unpack fills the field. Its subfields go at the end of all, which the record's fields share.
func (f *Field) unpack(content string, all []Subfield) []Subfield {
	indicators, rest, more := strings.Cut(content, subfieldMark)
	if !more && (strings.HasPrefix(f.Tag, "00") || !isDigits(f.Tag)) {
		f.Text = content
		return all
	}
	f.Indicators = [2]byte{code(indicators), code(positions(indicators, 1, 1))}
	first := len(all)
	if len(indicators) > 2 {
		// Text before the first delimiter is taken as $a, as cataloguing editors do.
		all = append(all, Subfield{'a', strings.TrimLeft(indicators[2:], " ")})
	}
	for more {
		var subfield string
		subfield, rest, more = strings.Cut(rest, subfieldMark)
		if _, size := utf8.DecodeRuneInString(subfield); size > 0 {
			all = append(all, Subfield{code(subfield), subfield[size:]})
		}
	}
	f.Subfields = all[first:len(all):len(all)]
	return all
}

// number reads a few digits, and gives -1 for anything else.
func number(digits string) int {
	value := 0
	for i := range len(digits) {
		if digits[i] < '0' || digits[i] > '9' {
			return -1
		}
		value = value*10 + int(digits[i]-'0')
	}
	return value
}
