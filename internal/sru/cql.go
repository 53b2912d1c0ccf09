package sru

import (
	"context"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/hint"
	"kartotek/internal/stdnum"
	"kartotek/schema"
)

// maxQueryBytes keeps a request within what web servers take for an address.
const maxQueryBytes = 2000

var indexes = &schema.Type{Name: "indexes", Root: &schema.Field{Kind: schema.Group, Members: func() []*schema.Field {
	return []*schema.Field{
		{Name: byISBN, Label: "ISBN", Kind: schema.Text},
		{Name: byTitle, Label: "Title", Kind: schema.Text},
		{Name: byName, Label: "Author", Kind: schema.Text},
	}
}}}

// Indexes implements client.IndexSearcher.
func (*Catalogue) Indexes() *schema.Type { return indexes }

// escaper also disarms the characters that mask and anchor.
var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `*`, `\*`, `?`, `\?`, `^`, `\^`)

func clause(index, term string) string {
	quoted := `"` + escaper.Replace(term) + `"`
	if index == "" {
		return quoted
	}
	return index + "=" + quoted
}

// wordsOf leaves out the punctuation between words, which no index has.
func wordsOf(typed string) (words []string) {
	isGap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	isInWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(norm.NFC.String(typed), isGap) {
		if strings.ContainsFunc(word, isInWord) {
			words = append(words, strings.Trim(word, `,;:/()[]"!?`))
		}
	}
	return words
}

// clauses must all hold. Each word has its own, since servers differ on what several in one term mean.
func (c *Catalogue) clauses(ctx context.Context, use, typed string) (clauses []string, err error) {
	number, isNumber := stdnum.ISBN.Parse(typed)
	if use == byWords && isNumber && number.IsValid() {
		use = byISBN
	}
	terms := wordsOf(typed)
	if len(terms) == 0 {
		return nil, nil
	}
	index, err := c.index(ctx, use)
	if use == byISBN && isNumber {
		for _, spelling := range number.Equivalents() {
			clauses = append(clauses, clause(index, spelling))
		}
		return []string{"(" + strings.Join(clauses, " or ") + ")"}, err
	}
	for _, term := range terms {
		clauses = append(clauses, clause(index, term))
	}
	return clauses, err
}

// cql writes a query's words and conditions.
func (c *Catalogue) cql(ctx context.Context, query client.Query) (string, error) {
	where, err := condition.ParseAll(query.Where)
	if err != nil {
		return "", err
	}
	var all []string
	switch raw := strings.TrimSpace(query.Text); {
	case !query.Raw:
		if all, err = c.clauses(ctx, byWords, query.Text); err != nil {
			return "", err
		}
	case raw != "" && len(where) > 0:
		all = []string{"(" + raw + ")"}
	case raw != "":
		all = []string{raw}
	}
	for _, one := range where {
		use := one.IndexIn(indexes)
		if use == "" {
			return "", client.Errorf(client.ErrQuery, "%s cannot be searched for; use isbn=, title= or name=", one.Written)
		}
		more, err := c.clauses(ctx, use, one.Value)
		if err != nil {
			return "", err
		}
		if len(more) == 0 {
			return "", client.Errorf(client.ErrQuery, "%s has no word to search for; give it a letter or a digit", one.Written)
		}
		all = append(all, more...)
	}
	written := strings.Join(all, " and ")
	switch {
	case written == "":
		needsTerms := client.Errorf(client.ErrNeedsTerms, "a library's catalogue cannot be listed whole")
		return "", hint.With(client.Errorf(client.ErrQuery, "%w", needsTerms), "search for words, an ISBN, title=WORDS or name=WORDS")
	case len(written) > maxQueryBytes:
		return "", hint.With(client.Errorf(client.ErrQuery, "the search is longer than the limit of %d bytes of CQL", maxQueryBytes), "use fewer words")
	}
	return written, nil
}
