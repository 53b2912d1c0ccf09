package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/match"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Name is a person, organisation or place of a description, with the records that it may be.
type Name struct {
	crosswalk.Wanted
	// Type is what a new record would be, and New its content. Type is nil if the link leaves that open.
	Type *schema.Type
	New  *record.Node
	// Same have just that name, and nothing that speaks against. Like are the others worth a look.
	Same, Like []client.Record
}

// MatchName searches the repository for a name.
func MatchName(ctx context.Context, s *session.Session, types schema.Types, wanted crosswalk.Wanted) (Name, error) {
	name, card := Name{Wanted: wanted, Type: wanted.TypeAmong(types)}, match.CardOfName(wanted.Agent.Inverted())
	if name.Type != nil {
		name.New = crosswalk.NewAgent(name.Type, wanted.Agent)
		card = match.CardOf(name.Type.Creating(), name.New, nil)
	}
	rule := wanted.Rule
	found, err := SearchLookalikes(ctx, s, types, client.Query{Search: rule.Search, Types: rule.Types, Excluded: rule.Excluded}, card)
	if err != nil {
		return name, err
	}
	twins := match.Like(card, found.Cards)
	for _, at := range match.Nearest(card, found.Cards) {
		isTwin := name.Type == nil || slices.ContainsFunc(twins, func(pair match.Pair) bool { return pair.Twin == at })
		if isTwin && card.SharesName(found.Cards[at]) {
			name.Same = append(name.Same, found.Records[at])
		} else if len(name.Like) < maxTwins {
			name.Like = append(name.Like, found.Records[at])
		}
	}
	return name, nil
}
