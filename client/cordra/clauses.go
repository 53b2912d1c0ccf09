package cordra

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
)

// WriteQuery implements client.QueryWriter. A clause without the words that it needs is left out,
// and one without a path is about all the fields. Cordra compares as text.
func (c *Client) WriteQuery(clauses []client.Clause) string {
	var written []string
	hasWanted := false
	for _, clause := range clauses {
		if condition := writeClause(clause); condition != "" {
			written, hasWanted = append(written, condition), hasWanted || condition[0] == '+'
		}
	}
	if !hasWanted {
		// Negations alone find nothing.
		written = slices.Insert(written, 0, everything)
	}
	return strings.Join(written, " ")
}

func writeClause(clause client.Clause) string {
	field, words := queryField(clause.Path)+":", splitWords(clause.Value)
	if len(words) == 0 && clause.Comparison != client.IsFilled && clause.Comparison != client.IsEmpty {
		return ""
	}
	// The index holds lower case, and not every version lowers the ends of a range.
	bound := quote(strings.ToLower(strings.TrimSpace(clause.Value)))
	switch clause.Comparison {
	case client.HasPhrase:
		return "+" + field + "(" + terms("", spellings(strings.Join(words, " "))) + ")"
	case client.StartsWith:
		return "+" + field + "(" + unicodeWords.allWords(words, true) + ")"
	case client.LacksWords:
		var unwanted []string
		for _, word := range words {
			unwanted = append(unwanted, spellings(word)...)
		}
		return "-" + field + "(" + terms("", unwanted) + ")"
	case client.IsFilled:
		return "+" + field + "[* TO *]"
	case client.IsEmpty:
		return "-" + field + "[* TO *]"
	case client.AtLeast:
		return "+" + field + "[" + bound + " TO *]"
	case client.AtMost:
		return "+" + field + "[* TO " + bound + "]"
	}
	return "+" + field + "(" + unicodeWords.allWords(words, false) + ")"
}

var fieldEscaper = strings.NewReplacer(" ", `\ `, "\t", "\\\t", "*", `\*`)

// queryField is a path's field as a query spells it.
func queryField(path record.Path) string {
	if len(path) == 0 {
		return "internal.all"
	}
	field, _ := indexField(path)
	return escapeField(field)
}

func escapeField(field string) string {
	return fieldEscaper.Replace(escape(strings.ReplaceAll(field, `\`, `\\`)))
}
