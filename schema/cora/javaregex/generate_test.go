package javaregex

import (
	"math/rand/v2"
	"strings"
)

type generator struct{ *rand.Rand }

func (g generator) pick(choices []string) string { return choices[g.IntN(len(choices))] }

func (g generator) join(most int, part func() string) string {
	var joined strings.Builder
	for range g.IntN(most + 1) {
		joined.WriteString(part())
	}
	return joined.String()
}

var (
	syntaxScraps = append(strings.Fields(`a a b A å 1 2 0 , - - ^ $ . | ( ) ) [ [ ] ] [^ & && { } {2} {1, ? * + \ \\ # < > = !
		(? (?: (?i) (?x) (?iu) (?-i) (?<n> \k<n> (?= \Q \E \d \W \s \v \p{L} \pL \P \x \x61 \x{ \u0061 \u \0 \c \1 \n`), " ", "\n")
	classScraps = append(strings.Fields(`a b c A å Å k ß 1 a-c A-b å-ö - - ^ & && && [ ] [a] [^b] [a-c] [^\w] \d \W \v \- \p{Lu} \Q]\E 😀`), " ")
	atoms       = strings.Fields(`a a a b b A å . . [ab] [^a] \s \S \w \n \r \R ^ $ \b \B \A \z \Z`)
	openings    = strings.Fields(`( ( ( (?: (?: (?> (?= (?! (?<= (?<! (?i: (?m: (?s:`)
	counts      = strings.Fields(`? * + {2} {0,2} {1,2} {2,} {0} {3}`)
	flagPrefix  = []string{"", "", "", "", "(?i)", "(?iu)", "(?m)", "(?md)", "(?d)", "(?s)", "(?x)", "(?U)"}
	alphabets   = [][]string{
		{"a", "b"}, {"a", "b"}, {"a", "b", "A", " "}, {"a", "\n", "\r"}, {"a", "å", "Å", "\u0308", "\u0085", "\v", "1"},
	}
)

// scraps makes patterns that are mostly broken, or valid by a hair.
func (g generator) scraps() question {
	pattern := g.join(7, func() string { return g.pick(syntaxScraps) })
	return question{pattern, g.values(strings.Split("aaabA1-"+pattern, ""), 20, 3)}
}

func (g generator) class() question {
	pattern := g.pick(flagPrefix) + "[" + g.join(6, func() string { return g.pick(classScraps) }) + "]"
	return question{pattern, strings.Split("abcdABCåÅöÖkK\u212aßẞ1-^&[] \n\v😀", "")}
}

func (g generator) structured() question {
	return question{g.pick(flagPrefix) + g.choice(2), g.values(alphabets[g.IntN(len(alphabets))], 40, 4)}
}

// referring puts back-references after groups that always leave their captures in order.
func (g generator) referring() question {
	part := func() string { return g.pick([]string{"a", "b", ".", "a*", ".+?", "b?", "a|ab", "[ab]{2}"}) }
	pattern := g.pick([]string{"", "(?i)"}) + "(" + part() + ")" + g.pick([]string{"", "?"}) + "(?<n>" + part() + ")" +
		g.join(3, func() string { return g.pick([]string{`\1`, `\2`, `\k<n>`, `\1*`, `(?!\2).`, `\3?`, "a"}) })
	return question{pattern, g.values([]string{"a", "a", "b", "A"}, 40, 6)}
}

func (g generator) choice(depth int) string {
	pattern := g.join(3, func() string { return g.item(depth) })
	if g.IntN(4) == 0 {
		pattern += "|" + g.choice(depth)
	}
	return pattern
}

func (g generator) item(depth int) string {
	item := g.pick(atoms)
	if depth > 0 && g.IntN(5) < 2 {
		item = g.pick(openings) + g.choice(depth-1) + ")"
	}
	if g.IntN(2) == 0 {
		item += g.pick(counts) + g.pick([]string{"", "", "", "?", "+"})
	}
	return item
}

func (g generator) values(alphabet []string, count, longest int) values {
	made := make(values, count)
	for i := range made {
		made[i] = g.join(longest, func() string { return g.pick(alphabet) })
	}
	return made
}
