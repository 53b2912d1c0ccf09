package forgiving

import (
	"path"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/text"
)

// TestEveryStartOfANameHasAPattern uses path.Match, whose wildcards are Lucene's.
func TestEveryStartOfANameHasAPattern(t *testing.T) {
	const names = `Hämäläinen Wałęsa Kołłątaj Żółć Čapek Janáček Þórður Æbelø Kierkegaard Ångström D'Annunzio Großmann
		Muñoz François Œuvre Erdős Şahin Milošević Živković Nguyễn Όμηρος Пётр`
	for name := range strings.FieldsSeq(strings.ToLower(names)) {
		for _, stored := range []string{norm.NFC.String(name), norm.NFD.String(name)} {
			typed := []rune(text.Fold(name))
			for length := range typed {
				if patterns := Patterns(string(typed[:length+1]))[0]; !slices.ContainsFunc(patterns, func(pattern string) bool {
					matches, _ := path.Match(pattern, stored)
					return matches
				}) {
					t.Errorf("%+q is missed by %q", stored, patterns)
				}
			}
		}
	}
}
