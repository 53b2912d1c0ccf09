package lucene

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	maxEdits = 2
	// maxPatternBytes is the longest prefix or wildcard that Lucene can run.
	maxPatternBytes = 1000
)

func exactly(field, wanted string) Query {
	return anyTerm{field, func(term string) bool { return term == wanted }}
}

func (a Analyser) eitherTerm(field, text string) clauses {
	var either clauses
	for _, term := range a.analyse(field, text) {
		either = append(either, clause{should, exactly(field, term)})
	}
	return either
}

func (a Analyser) wordQuery(field, escaped, tilde string) (Query, error) {
	text, err := unescape(escaped)
	if err != nil {
		return nil, err
	}
	if tilde != "" {
		return fuzzyQuery(field, strings.ToLower(text), tilde)
	}
	if either := a.eitherTerm(field, text); either != nil {
		return either, nil
	}
	return nil, nil
}

func (a Analyser) phraseQuery(field, inQuotes, tilde string) (Query, error) {
	text, err := unescape(inQuotes[1 : len(inQuotes)-1])
	terms := a.analyse(field, text)
	switch moves := amount(tilde, 0); {
	case a == Standard && field == "id" && len(utf16.Encode([]rune(text))) > maxWordLength:
		return nil, ErrTooComplex // it is cut into a phrase, and the field has no positions
	case err != nil || len(terms) == 0:
		return nil, err
	case len(terms) == 1:
		return exactly(field, terms[0]), nil
	case moves <= -1:
		return nil, ErrTooComplex
	default:
		return phrase{field, terms, int(min(moves, math.MaxInt32))}, nil
	}
}

// amount reads the N of ~N.
func amount(tilde string, otherwise float64) float64 {
	if value, err := strconv.ParseFloat(strings.TrimPrefix(tilde, "~"), 64); err == nil && !math.IsNaN(value) {
		return value
	}
	return otherwise
}

func prefixQuery(field, starred string) (Query, error) {
	text, err := unescape(starred[:len(starred)-1])
	switch text = strings.ToLower(text); {
	case err != nil || strings.HasPrefix(text, "*"):
		return nil, ErrSyntax
	case len(text) > maxPatternBytes:
		return nil, ErrTooComplex
	}
	return anyTerm{field, func(term string) bool { return strings.HasPrefix(term, text) }}, nil
}

var wildcardPiece = regexp.MustCompile(`(?s)\\.|.`)

func wildcardQuery(field, text string) (Query, error) {
	switch {
	case field == "*" && text == "*":
		return everything{}, nil
	case text[0] == '*' || text[0] == '?':
		return nil, ErrSyntax
	case len(text) > maxPatternBytes:
		return nil, ErrTooComplex
	}
	pattern, err := regexp.Compile("(?s)^" + wildcardPiece.ReplaceAllStringFunc(text, translateWildcard) + "$")
	if err != nil {
		return nil, ErrSyntax
	}
	return anyTerm{field, pattern.MatchString}, nil
}

func translateWildcard(piece string) string {
	switch {
	case piece == "*":
		return ".*"
	case piece == "?":
		return "."
	case piece[0] == '\\':
		return regexp.QuoteMeta(piece[1:])
	}
	return regexp.QuoteMeta(strings.ToLower(piece))
}

// intervalQuery compares as text, so 10 lies between 1 and 2.
func intervalQuery(field, text string) (Query, error) {
	parts := intervalParts.FindStringSubmatch(text)
	withLow, withHigh := parts[1] == "[", parts[4] == "]"
	low, err := readBound(parts[2])
	if err != nil {
		return nil, err
	}
	high, err := readBound(parts[3])
	if err != nil {
		return nil, err
	}
	return anyTerm{field, func(term string) bool {
		return (parts[2] == "*" || term > low || withLow && term == low) &&
			(parts[3] == "*" || term < high || withHigh && term == high)
	}}, nil
}

func readBound(text string) (string, error) {
	if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
		text = text[1 : len(text)-1]
	}
	text, err := unescape(text)
	return strings.ToLower(text), err
}

// fuzzyQuery takes a number of edits or, below 1, a degree of likeness.
func fuzzyQuery(field, text, tilde string) (Query, error) {
	edits := amount(tilde, maxEdits)
	switch {
	case edits < 0 || edits >= 1 && edits != math.Trunc(edits):
		return nil, ErrSyntax
	case 0 < edits && edits < 1:
		edits = (1 - edits) * float64(utf8.RuneCountInString(text))
	}
	wanted, limit := []rune(text), int(min(edits, maxEdits))
	return anyTerm{field, func(term string) bool { return within(limit, wanted, []rune(term)) }}, nil
}

// within reports whether so many edits turn a into b. Swapping neighbours is one edit.
func within(edits int, a, b []rune) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a)+len(b) <= edits
	case edits == 0:
		return false
	case len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] && within(edits-1, a[2:], b[2:]):
		return true
	}
	return within(edits-1, a[1:], b[1:]) || within(edits-1, a[1:], b) || within(edits-1, a, b[1:])
}
