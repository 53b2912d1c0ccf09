package marc

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
)

// describer takes a record's fields into a description, one at a time.
type describer struct {
	biblio.Description
	cursor
	// imprint is the tag and second indicator of the fields that tell of the publication.
	imprintTag       string
	imprintIndicator byte
	date             string
	isInBook         bool
}

// Describe gives what the record says. It refuses UNIMARC, and records that describe no work.
func (r Record) Describe() (biblio.Description, error) {
	if err := r.refusal(); err != nil {
		return biblio.Description{}, err
	}
	var d describer
	punctuation := positions(r.Leader, 18, 18)
	d.isUnpunctuated = punctuation == "c" || punctuation == "n"
	d.imprintTag, d.imprintIndicator = r.imprint()
	d.Subfields = make([]Subfield, 0, 16)
	d.Other = make([]biblio.Other, 0, len(r.Fields)/2)
	fixed := r.control("008")
	d.addLanguage(positions(fixed, 35, 37))
	d.addIdentifier(biblio.Local, plain(r.control("001")))
	for _, field := range r.Fields {
		if !field.IsControl() {
			d.moveTo(field)
			d.describeField()
			d.Other = d.appendRest(d.Other)
		}
	}
	if len(d.Other) == 0 {
		d.Other = nil
	}
	d.Issued = issued(d.date, fixed)
	d.Kind = r.kind(d.isInBook)
	return d.Description, nil
}

func (d *describer) describeField() {
	switch d.Tag {
	case "010", "020", "022", "024", "035", "856":
		d.identifiers()
	case "041":
		d.languages()
	case "100", "110", "111", "700", "710", "711", "720":
		d.agent()
	case "245":
		d.title()
	case "130", "240", "242", "246", "740":
		d.OtherTitles = appendNew(d.OtherTitles, d.take("abnp"))
	case "250":
		d.fill(&d.Edition, "ab")
	case "260", "264":
		d.publication()
	case "300":
		d.fill(&d.Extent, "af")
		d.fill(&d.Dimensions, "c")
	case "440", "490", "830":
		d.series()
	case "500", "501", "502", "504", "505", "546":
		d.addNote(d.written("abcdgrt"))
	case "520":
		if d.Summary == "" {
			d.Summary = d.written("ab")
		} else {
			d.addNote(d.written("ab"))
		}
	case "540":
		if d.Rights == "" {
			d.Rights = d.written("afu")
		}
	case "600", "610", "611", "630", "648", "650", "651", "653", "655":
		d.subject()
	case "773":
		d.host()
	case "852":
		d.fill(&d.ShelfMark, "hijklm")
	}
}

func (d *describer) addNote(note string) {
	if note != "" {
		d.Notes = append(d.Notes, note)
	}
}

func (d *describer) title() {
	if d.Title != "" {
		return
	}
	d.Title = d.list("a", " ; ")
	if d.Title == "" {
		d.Title = d.take("k")
	}
	d.Subtitle = d.list("b", " : ")
	d.Part = d.list("np", ", ")
	d.Responsibility = d.take("c")
}

func (d *describer) languages() {
	d.takeIf("ad", func(s Subfield) bool {
		if len(s.Text)%3 != 0 || d.Indicators[1] == '7' {
			return d.addLanguage(biblio.LanguageCode(s.Text))
		}
		// Older records run the codes together: "engfre".
		for codes := strings.ToLower(s.Text); len(codes) >= 3; codes = codes[3:] {
			if !d.addLanguage(codes[:3]) {
				return false
			}
		}
		return true
	})
}

func (d *describer) addLanguage(code string) bool {
	if len(code) != 3 || !isWithin(code, 'a', 'z') || code == "und" || code == "zxx" {
		return false
	}
	d.Languages = appendNew(d.Languages, code)
	return true
}

func (d *describer) series() {
	series := biblio.Series{Title: d.take("anp"), Number: d.take("v")}
	if series.Title == "" {
		series.Title, series.Number = series.Number, ""
	}
	// 830 mostly repeats 490.
	at := slices.IndexFunc(d.Series[:min(len(d.Series), maxCompared)], func(earlier biblio.Series) bool {
		return strings.EqualFold(earlier.Title, series.Title) && (d.Tag == "830" || earlier.Number == series.Number)
	})
	if at >= 0 {
		d.Series[at].Number = cmp.Or(d.Series[at].Number, series.Number)
		return
	}
	d.Series = appendNew(d.Series, series)
}

var kinds = map[string]biblio.Kind{
	"c": biblio.Score, "d": biblio.Score, "e": biblio.Map, "f": biblio.Map, "g": biblio.Film, "i": biblio.Sound, "j": biblio.Sound,
	"k": biblio.Image, "m": biblio.Software, "o": biblio.Object, "r": biblio.Object, "p": biblio.Collection, "t": biblio.Manuscript,
}

func (r Record) kind(isInBook bool) biblio.Kind {
	material, level := positions(r.Leader, 6, 6), positions(r.Leader, 7, 7)
	switch {
	case (material == "a" || material == "t") && r.has("502"):
		return biblio.Thesis
	case material == "m" && positions(r.control("008"), 26, 26) == "a":
		return biblio.Dataset
	case material != "a":
		return kinds[material]
	case level == "a" && isInBook:
		return biblio.Chapter
	case level == "a" || level == "b":
		return biblio.Article
	case level == "s" || level == "i":
		return biblio.Serial
	case level == "c" || level == "d":
		return biblio.Collection
	}
	return biblio.Book
}
