package config

import (
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/text"
)

var (
	indexUses = []string{"words", "isbn", "title", "name", "id"}
	// indexName has nothing that a query could take for an operator.
	indexName = text.Pattern(`^[\pL\pN_.-]*$`)
)

// IndexNames gives the server's index for each use that the profile names. An index of "" is the server's own choice.
func (p Profile) IndexNames() map[string]string {
	names := map[string]string{}
	for pair := range strings.FieldsSeq(p.Indexes) {
		use, name, _ := strings.Cut(pair, "=")
		names[use] = name
	}
	return names
}

func parseIndexes(value string) (string, error) {
	pairs := strings.Fields(strings.ReplaceAll(value, ",", " "))
	for _, pair := range pairs {
		use, name, isPair := strings.Cut(pair, "=")
		if !isPair || !slices.Contains(indexUses, use) || !indexName().MatchString(name) {
			return "", fmt.Errorf(`cannot have %s; give an index for %s, as in "isbn=bath.isbn title=dc.title"`, quote(pair), text.Either(indexUses))
		}
	}
	return strings.Join(pairs, " "), nil
}
