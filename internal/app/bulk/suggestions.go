package bulk

import (
	"cmp"
	"context"
	"slices"

	"kartotek/internal/spelling"
	"kartotek/internal/text"
)

// Suggestion is a value with others that may stand for it. Each of those is like that value, but need not be like the rest.
type Suggestion struct {
	Preferred Value
	Similar   []Similar
}

// Similar is a value that may stand for another.
type Similar struct {
	Value
	Kind spelling.Kind
	// AlsoFits counts the other suggestions that have it.
	AlsoFits int
}

// Reason says why it is suggested, and warns if it could as well be something else.
func (s Similar) Reason() string {
	return s.Kind.Words() + text.If(s.AlsoFits > 0, "; also fits "+text.Count(s.AlsoFits, "other"))
}

// Values has the preferred one first.
func (s Suggestion) Values() Variants {
	values := Variants{s.Preferred}
	for _, similar := range s.Similar {
		values = append(values, similar.Value)
	}
	return values
}

func (s Suggestion) doubt() (most int) {
	for _, similar := range s.Similar {
		most = max(most, similar.AlsoFits)
	}
	return most
}

// Suggest finds texts of different Groups that may be the same. Those that fit nothing else come first, and then the commonest.
func (c Census) Suggest(ctx context.Context) ([]Suggestion, error) {
	groups := c.byPreference()
	texts := make([]string, len(groups))
	for i, group := range groups {
		texts[i] = group[0].Text
	}
	pairs, err := spelling.Pairs(ctx, texts)
	if err != nil {
		return nil, err
	}
	fits := make([]int, len(groups))
	for _, pair := range pairs {
		fits[pair.Variant]++
	}
	var suggestions []Suggestion
	for i, pair := range pairs {
		if i == 0 || pair.Preferred != pairs[i-1].Preferred {
			suggestions = append(suggestions, Suggestion{Preferred: groups[pair.Preferred][0]})
		}
		last := &suggestions[len(suggestions)-1]
		for _, value := range groups[pair.Variant] {
			last.Similar = append(last.Similar, Similar{Value: value, Kind: pair.Kind, AlsoFits: fits[pair.Variant] - 1})
		}
	}
	slices.SortStableFunc(suggestions, func(a, b Suggestion) int { return a.doubt() - b.doubt() })
	return suggestions, nil
}

// SummaryWith counts the suggestions after the values.
func (c Census) SummaryWith(suggestions []Suggestion) string {
	return c.String() + "; " + text.Count(len(suggestions), "suggestion")
}

// byPreference is the groups of free text. On a tie the longer comes first, since a letter is more often lost than added.
func (c Census) byPreference() []Variants {
	type ranked struct {
		group   Variants
		quality quality
	}
	var all []ranked
	for _, group := range c.Groups {
		if group[0].isFreeText {
			all = append(all, ranked{group, qualityOf(group[0].Text)})
		}
	}
	slices.SortFunc(all, func(a, b ranked) int {
		first, second := a.group[0], b.group[0]
		return cmp.Or(b.group.Count()-a.group.Count(), a.quality.compare(b.quality), len(second.key)-len(first.key), cmp.Compare(first.Text, second.Text))
	})
	groups := make([]Variants, len(all))
	for i, r := range all {
		groups[i] = r.group
	}
	return groups
}
