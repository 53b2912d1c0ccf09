// Package marc reads bibliographic records in MARC 21, as MARCXML and as ISO 2709.
package marc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/hint"
)

// MaxRecordSize bounds one record in bytes, and so the memory that a file of any size takes.
const MaxRecordSize = 4 << 20

// Record has its texts as they were written, in UTF-8.
type Record struct {
	Leader string
	Fields []Field
}

// Field is a control field, which has Text, or a data field, which has indicators and subfields.
type Field struct {
	Tag        string
	Text       string
	Indicators [2]byte
	Subfields  []Subfield
}

// Subfield is one value of a data field.
type Subfield struct {
	Code byte
	Text string
}

// IsControl reports whether the field is plain text.
func (f Field) IsControl() bool { return f.Indicators == [2]byte{} }

// String is the record as cataloguers read it, a field a line: "245 10 $a Title / $c by A. Writer".
func (r Record) String() string {
	lines := []string{"LDR    " + r.Leader}
	for _, field := range r.Fields {
		lines = append(lines, field.String())
	}
	return strings.Join(lines, "\n")
}

// String is the field on one line, with _ for a blank indicator.
func (f Field) String() string {
	if f.IsControl() {
		return f.Tag + "    " + strings.Map(printable, f.Text)
	}
	parts := []string{f.Tag, strings.ReplaceAll(string(f.Indicators[:]), " ", "_")}
	for _, subfield := range f.Subfields {
		parts = append(parts, "$"+string(rune(subfield.Code)), subfield.Text)
	}
	return strings.Map(printable, strings.Join(parts, " "))
}

func (r Record) has(tag string) bool {
	return slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Tag == tag })
}

func (r Record) control(tag string) string {
	for _, field := range r.Fields {
		if field.Tag == tag {
			return field.Text
		}
	}
	return ""
}

// positions gives the characters from one position to another of a leader or control field, or "" if it is too short.
func positions(fixed string, first, last int) string {
	if len(fixed) <= last {
		return ""
	}
	return fixed[first : last+1]
}

// code is an indicator or a subfield's code. What cannot be one is a blank.
func code(written string) byte {
	if written == "" || written[0] < ' ' || written[0] > '~' {
		return ' '
	}
	return written[0]
}

var (
	errUNIMARC  = hint.With(errors.New("this is UNIMARC, whose fields mean other things than MARC 21's"), "export the records as MARC 21, or convert them first")
	errNoFields = hint.With(errors.New("the record has no MARC data fields"), "export it as MARC 21")
	errCutOff   = hint.With(errors.New("the file is cut off here"), "export or download it again")
	errTooLarge = hint.With(fmt.Errorf("a record is larger than %d MiB, which is the limit", MaxRecordSize>>20), "export the file without that record, or without its holdings")
)

// otherFormats names the MARC 21 formats that describe no work, by position 6 of the leader.
var otherFormats = map[string]string{
	"z": "an authority", "w": "a classification", "q": "a community information",
	"u": "a holdings", "v": "a holdings", "x": "a holdings", "y": "a holdings",
}

// refusal says why the record is not a bibliographic one in MARC 21, or is nil.
func (r Record) refusal() error {
	// Field 200 is UNIMARC's title or heading. MARC 21 has none.
	if !r.has("245") && r.has("200") {
		return errUNIMARC
	}
	if format, isOther := otherFormats[positions(r.Leader, 6, 6)]; isOther {
		return hint.With(fmt.Errorf("this is %s record, which describes no work", format), "export the bibliographic records")
	}
	if !slices.ContainsFunc(r.Fields, func(f Field) bool { return len(f.Subfields) > 0 }) {
		return errNoFields
	}
	return nil
}
