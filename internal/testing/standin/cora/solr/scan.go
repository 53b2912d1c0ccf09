package solr

import "regexp"

type kind int

const (
	end kind = iota
	space
	and
	or
	not
	plus
	bareOperator
	opening
	closing
	colon
	boost
	slop
	quoted
	word
	wildcard
	pattern
	interval
)

type token struct {
	kind kind
	text string
}

const (
	blanks    = ` \t\n\r\x{3000}`
	termStart = `(?:[^` + blanks + `+\-!():^\[\]"{}~*?\\/]|\\.)`
	termRest  = `(?:` + termStart + `|[-+/!])`
	bound     = `("(?:[^"\\]|\\.)+"|[^` + blanks + `\]}]+)`
	between   = `([\[{])[` + blanks + `]*` + bound + `[` + blanks + `]+TO[` + blanks + `]+` + bound + `[` + blanks + `]*([\]}])`
)

func lexeme(expression string) *regexp.Regexp {
	compiled := regexp.MustCompile(`(?s)^(?:` + expression + `)`)
	compiled.Longest()
	return compiled
}

// The longest lexeme wins, and of equally long ones the first.
var lexemes = map[kind]*regexp.Regexp{
	space:        lexeme(`[` + blanks + `]+|/\*(?:[^*]|\*+[^*/])*\*+/`),
	and:          lexeme(`AND|&&`),
	or:           lexeme(`OR|\|\|`),
	not:          lexeme(`NOT|!|-`),
	plus:         lexeme(`\+`),
	bareOperator: lexeme(`[-+!][` + blanks + `]`),
	opening:      lexeme(`\(|filter\(`),
	closing:      lexeme(`\)`),
	colon:        lexeme(`:`),
	boost:        lexeme(`\^=?-?\d+(?:\.\d+)?`),
	slop:         lexeme(`~(?:\d+(?:\.\d+)?)?`),
	quoted:       lexeme(`"(?:[^"\\]|\\.)*"`),
	word:         lexeme(termStart + termRest + `*`),
	wildcard:     lexeme(`(?:` + termStart + `|[*?])(?:` + termRest + `|[*?])*`),
	pattern:      lexeme(`/(?:[^*/]|\\/)(?:[^/]|\\/)*/`),
	interval:     lexeme(between),
}

func scan(text string) ([]token, error) {
	var tokens []token
	for text != "" {
		var best token
		for k := space; k <= interval; k++ {
			if found := lexemes[k].FindString(text); len(found) > len(best.text) {
				best = token{k, found}
			}
		}
		if best.kind == end {
			return nil, ErrLexical
		}
		if text = text[len(best.text):]; best.kind != space {
			tokens = append(tokens, best)
		}
	}
	return tokens, nil
}
