package cora

import (
	"cmp"
	"strings"

	"kartotek/internal/text"
)

// placeholder matches what Cora writes in a text that nobody has worded yet.
var placeholder = text.Pattern(`^(?i:(def\w* ?)?text ?\d*f[oö]r)( ?: ?\S*| [a-z]+[A-Z]\w*)$|^CHANGE ME\b`)

func worded(words string) string { return text.If(!placeholder().MatchString(words), words) }

// wordings gives a text in the user's language and in the other one. A placeholder counts as none.
func (d *definition) wordings(id string) (own, other string) {
	translated := d.pool.Texts[id]
	if d.options.Language == "sv" {
		return worded(translated.Swedish), worded(translated.English)
	}
	return worded(translated.English), worded(translated.Swedish)
}

func (d *definition) text(id string) string { return cmp.Or(d.wordings(id)) }

// isUnworded reports whether a text exists, but has no words in the user's language.
func (d *definition) isUnworded(id string) bool {
	own, _ := d.wordings(id)
	return own == "" && d.pool.Texts[id] != translations{}
}

func (d *definition) label(m *metadata) string { return cmp.Or(d.text(m.Text), m.Name) }

var wordStart = text.Pattern(`([a-z\d])([A-Z][a-z])`)

// labelOfName makes "Organisation link" of organisationLink.
func labelOfName(name string) string {
	spaced := wordStart().ReplaceAllStringFunc(name, func(seam string) string { return seam[:1] + " " + strings.ToLower(seam[1:]) })
	return text.Capitalise(strings.ReplaceAll(spaced, "_", " "))
}
