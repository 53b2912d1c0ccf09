package infer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
	"kartotek/schema"
)

// sense is what a heading says of its column.
type sense uint8

const (
	unknown sense = iota
	// saysTitle, saysName and saysCaption are in the order in which they are preferred as the title.
	saysTitle
	saysName
	saysCaption
	saysCode
	saysID
	saysParent
	saysDate
	saysProse
	saysOther
	// saysOwn is a column that is about a record, and not of it.
	saysOwn
)

var ownHeadings = []string{"_file", "_type", "_version", "_exact", "_titles"}

// usualHeadings are English and Swedish, folded and without their spaces.
var usualHeadings = map[sense]string{
	saysTitle:   "title titel maintitle huvudtitel unittitle dctitle rubrik heading",
	saysName:    "name namn fullname benamning label objectname sakord",
	saysCaption: "caption bildtext motiv description beskrivning",
	saysCode:    "code kod referenceno referencenumber refno refnr referens referensnummer arkivkod unitid callnumber hyllsignum",
	saysID: "id identifier identifikator no nr number nummer lopnr lopnummer legacyid objectid objectnumber objektnummer foremalsnummer " +
		"accessionno accessionnumber accessionsnr accessionsnummer inventoryno inventorynumber inventarienummer invno invnr",
	saysParent: "parentref parentreferencecode parentno parentnumber overordnadkod overordnadenhet overordnadreferenskod foralder tillhor delav",
	saysDate:   "date dates datum datering year years ar artal tid period",
	saysProse:  "notes note remarks comment comments summary abstract scopeandcontent anmarkning anmarkningar anteckningar kommentar innehall sammanfattning",
	saysOther: "author creator photographer publisher place level extent language subject subjects keywords type format size location " +
		"forfattare upphov arkivbildare fotograf forlag plats ort niva omfang sprak amne amnesord nyckelord typ placering antal",
}

var senses = func() map[string]sense {
	senses := map[string]sense{}
	for meant, headings := range usualHeadings {
		for heading := range strings.FieldsSeq(headings) {
			senses[heading] = meant
		}
	}
	return senses
}()

func senseOf(heading string) sense {
	switch {
	case slices.Contains(ownHeadings, strings.ToLower(strings.TrimSpace(heading))):
		return saysOwn
	case schema.IsParentName(heading):
		return saysParent
	case schema.IsCodeName(heading):
		return saysCode
	}
	return senses[strings.Join(text.Words(heading), "")]
}

// nameFields gives each column a name and a label that no other has.
func nameFields(fields []*column) {
	names, labels, headings := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, c := range fields {
		headings[c.Heading] = true
	}
	for _, c := range fields {
		label := c.Heading
		if label == "" {
			label = "Column " + sheet.ColumnName(c.Position)
		}
		c.label = label
		for n := 2; labels[c.label] || c.label != c.Heading && headings[c.label]; n++ {
			c.label = fmt.Sprintf("%s %d", label, n)
		}
		name := nameOf(c.Heading)
		if name == "" {
			name = "column" + sheet.ColumnName(c.Position)
		}
		c.Name = name
		for n := 2; names[strings.ToLower(c.Name)]; n++ {
			c.Name = fmt.Sprintf("%s%d", name, n)
		}
		labels[c.label], names[strings.ToLower(c.Name)] = true, true
	}
}

// maxNameLength is in characters.
const maxNameLength = 48

var withoutApostrophes = strings.NewReplacer("'", "", "’", "")

// nameOf is a heading in camel case, or "" if it has no letter or digit.
func nameOf(heading string) string {
	words := strings.FieldsFunc(withoutApostrophes.Replace(norm.NFC.String(heading)), func(r rune) bool {
		return !unicode.In(r, unicode.L, unicode.N, unicode.M)
	})
	var name []rune
	for _, word := range words {
		if word == strings.ToUpper(word) {
			word = strings.ToLower(word)
		}
		letters := []rune(word)
		if len(name) > 0 && len(name)+len(letters) > maxNameLength {
			break
		}
		if len(name) == 0 {
			letters[0] = unicode.ToLower(letters[0])
		} else {
			letters[0] = unicode.ToTitle(letters[0])
		}
		name = append(name, letters[:min(len(letters), maxNameLength)]...)
	}
	// In a path, a number is a repeat's.
	return text.If(len(name) > 0 && !unicode.IsLetter(name[0]), "field") + string(name)
}

// TypeName suggests a type's name from that of a file: OldLetters for "old letters.csv".
func TypeName(fileName string) string {
	stem := strings.TrimSuffix(fileName, filepath.Ext(fileName))
	name := nameOf(strings.TrimLeftFunc(stem, func(r rune) bool { return !unicode.IsLetter(r) }))
	return cmp.Or(text.Capitalise(name), "Record")
}
