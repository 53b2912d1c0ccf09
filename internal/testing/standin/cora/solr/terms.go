package solr

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const maxEdits = 2

// term returns nil for a term that holds no word.
func (p *parser) term(field string) (Query, error) {
	next := p.take(word, wildcard, pattern, quoted, interval, bareOperator)
	var near token
	if next.kind != interval {
		near = p.take(slop)
	}
	if p.take(boost).kind == boost && near.kind == end && next.kind != interval {
		near = p.take(slop)
	}
	switch next.kind {
	case wildcard:
		return matching(field, wildcardPattern(fold(field, next.text)))
	case pattern:
		return matching(field, fold(field, next.text[1:len(next.text)-1]))
	case interval:
		return within(field, lexemes[interval].FindStringSubmatch(next.text)), nil
	case end:
		return nil, ErrSyntax
	case bareOperator:
		return anyWord(field, next.text[:1]), nil
	}
	text, err := unescape(next.text)
	if err != nil {
		return nil, err
	}
	distance, err := strconv.ParseFloat(strings.TrimPrefix(near.text, "~"), 64)
	switch {
	case next.kind == quoted:
		return phrase(field, analyse(field, text[1:len(text)-1]), int(distance)), nil
	case near.kind == end:
		return anyWord(field, text), nil
	case err != nil:
		distance = maxEdits
	case distance > 1 && distance != float64(int(distance)):
		return nil, ErrSyntax
	}
	sought := []rune(fold(field, text))
	return anyTerm(field, func(term string) bool { return edits(sought, []rune(term)) <= min(int(distance), maxEdits) }), nil
}

var escape = regexp.MustCompile(`(?s)\\(?:u[[:xdigit:]]{4}|.)`)

func unescape(text string) (plain string, err error) {
	plain = escape.ReplaceAllStringFunc(text, func(escaped string) string {
		if escaped[1] != 'u' {
			return escaped[1:]
		}
		code, fault := strconv.ParseUint(escaped[2:], 16, 16)
		if fault != nil {
			err = ErrSyntax
		}
		return string(rune(code))
	})
	return plain, err
}

func anyTerm(field string, fits func(term string) bool) Query {
	return func(d Document) int {
		if slices.ContainsFunc(d[field], func(terms []string) bool { return slices.ContainsFunc(terms, fits) }) {
			return 1
		}
		return 0
	}
}

// anyWord makes no phrase of a term such as Saltsjö-Boo: either word will do.
func anyWord(field, text string) Query {
	var clauses []clause
	for _, sought := range analyse(field, text) {
		clauses = append(clauses, clause{query: anyTerm(field, func(term string) bool { return term == sought })})
	}
	if clauses == nil {
		return nil
	}
	return combine(clauses)
}

var wildcardPiece = regexp.MustCompile(`(?s)\\?.`)

func wildcardPattern(text string) string {
	return wildcardPiece.ReplaceAllStringFunc(text, func(piece string) string {
		switch piece {
		case "*":
			return ".*"
		case "?":
			return "."
		}
		return regexp.QuoteMeta(strings.TrimPrefix(piece, `\`))
	})
}

func matching(field, expression string) (Query, error) {
	compiled, err := regexp.Compile(`(?s)^(?:` + expression + `)$`)
	if err != nil {
		return nil, ErrSyntax
	}
	return anyTerm(field, compiled.MatchString), nil
}

func within(field string, parts []string) Query {
	from, to := fold(field, strings.Trim(parts[2], `"`)), fold(field, strings.Trim(parts[3], `"`))
	return anyTerm(field, func(term string) bool {
		return (from == "*" || term > from || term == from && parts[1] == "[") &&
			(to == "*" || term < to || term == to && parts[4] == "]")
	})
}

// phrase wants the words in their order, with at most slack others among them.
func phrase(field string, words []string, slack int) Query {
	if len(words) == 0 {
		return nil
	}
	return func(d Document) int {
		for _, terms := range d[field] {
			for start := range terms {
				wanted := words
				for _, term := range terms[start:min(len(terms), start+len(words)+min(max(slack, 0), len(terms)))] {
					if len(wanted) > 0 && term == wanted[0] {
						wanted = wanted[1:]
					}
				}
				if len(wanted) == 0 {
					return len(words)
				}
			}
		}
		return 0
	}
}

// edits counts insertions, deletions, replacements and swaps of neighbours.
func edits(a, b []rune) int {
	table := make([][]int, len(a)+1)
	for i := range table {
		table[i] = make([]int, len(b)+1)
		for j := range table[i] {
			switch {
			case i == 0 || j == 0:
				table[i][j] = i + j
			case a[i-1] == b[j-1]:
				table[i][j] = table[i-1][j-1]
			default:
				table[i][j] = 1 + min(table[i-1][j], table[i][j-1], table[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					table[i][j] = min(table[i][j], 1+table[i-2][j-2])
				}
			}
		}
	}
	return table[len(a)][len(b)]
}
