package marc

import (
	"iter"
	"strings"

	"kartotek/internal/biblio"
)

// cursor is the data field being described. A subfield is emptied when it is taken, so that the rest can be listed.
type cursor struct {
	Field
	isTouched bool
	// isUnpunctuated is set when the leader says that there is no ISBD punctuation, so that a full stop is the text's own.
	isUnpunctuated bool
}

func (c *cursor) moveTo(field Field) {
	subfields := c.Subfields[:0]
	for _, subfield := range field.Subfields {
		// $6 and $8 only tie fields to each other.
		if subfield.Code != '6' && subfield.Code != '8' {
			subfields = append(subfields, Subfield{subfield.Code, plain(subfield.Text)})
		}
	}
	c.Field, c.isTouched = field, false
	c.Subfields = subfields
}

// peek gives the first subfield with a code, and leaves it.
func (c *cursor) peek(code byte) string {
	for _, subfield := range c.Subfields {
		if subfield.Code == code && subfield.Text != "" {
			return subfield.Text
		}
	}
	return ""
}

// takeIf offers the subfields with any of the codes, and takes those that are accepted.
func (c *cursor) takeIf(codes string, accept func(Subfield) bool) {
	for i, subfield := range c.Subfields {
		if subfield.Text != "" && strings.IndexByte(codes, subfield.Code) >= 0 && accept(subfield) {
			c.Subfields[i].Text, c.isTouched = "", true
		}
	}
}

// each takes the subfields with any of the codes, one by one.
func (c *cursor) each(codes string) iter.Seq[string] {
	return func(yield func(string) bool) {
		wantsMore := true
		c.takeIf(codes, func(s Subfield) bool {
			wasWanted := wantsMore
			wantsMore = wantsMore && yield(s.Text)
			return wasWanted
		})
	}
}

// written takes the subfields with any of the codes, as one text.
func (c *cursor) written(codes string) string {
	var few [8]string
	texts := few[:0]
	for text := range c.each(codes) {
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

// take is written without the closing punctuation.
func (c *cursor) take(codes string) string { return c.bare(c.written(codes)) }

// list takes the subfields with any of the codes, and puts a separator in place of their closing punctuation.
func (c *cursor) list(codes, separator string) string {
	var few [8]string
	texts := few[:0]
	for text := range c.each(codes) {
		if text = c.bare(text); text != "" {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, separator)
}

// fill takes subfields into a place for one value, unless an earlier field has filled it.
func (c *cursor) fill(place *string, codes string) {
	if *place == "" {
		*place = c.take(codes)
	}
}

func (c *cursor) bare(text string) string {
	text = withoutSeparator(withoutSortingMarks(text))
	if c.isUnpunctuated {
		return text
	}
	return withoutStop(text)
}

// appendRest lists what was not taken: the whole field as "082", or else each subfield as "020$z".
// A wrong ISBN or ISSN is always named by its subfield.
func (c *cursor) appendRest(others []biblio.Other) []biblio.Other {
	var few [8]string
	texts := few[:0]
	for _, subfield := range c.Subfields {
		switch {
		case subfield.Text == "":
		case c.isTouched || c.Tag == "020" || c.Tag == "022":
			name := c.Tag + "$" + string(rune(subfield.Code))
			others = append(others, biblio.Other{Field: name, Label: subfieldLabel(c.Tag, subfield.Code), Text: withoutSeparator(subfield.Text)})
		default:
			texts = append(texts, subfield.Text)
		}
	}
	if len(texts) == 0 {
		return others
	}
	return append(others, biblio.Other{Field: c.Tag, Label: label(c.Tag), Text: strings.Join(texts, " ")})
}
