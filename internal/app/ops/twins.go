package ops

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/app/match"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/schema"
)

// Bounds on the search for one record's twins.
const (
	exactHits, looseHits = 100, 30
	maxExactPages        = 5
	// maxPartialTwins is how many hits are read in full, where a search gives less than that.
	maxPartialTwins = 6
	maxTwins        = 6
	twinTimeout     = 15 * time.Second
)

// Compared says in words what records were compared with. ofServer is the words for a server that was asked itself.
func Compared(ctx context.Context, s *session.Session, fromCopy bool, ofServer string) string {
	if s.Copy == nil {
		return "the catalogue"
	}
	if facts, has := s.CopyFacts(ctx); has && (fromCopy || s.IsOffline()) {
		return "the offline " + session.DescribeCopy(facts)
	}
	return ofServer
}

// Lookalikes are the stored records that a search finds for a card, for the matcher to judge.
type Lookalikes struct {
	Records []client.Record
	Cards   []match.Card
	// Source says in words what was searched.
	Source string
}

// SearchLookalikes looks among the types of a query.
func SearchLookalikes(ctx context.Context, s *session.Session, types schema.Types, among client.Query, card match.Card) (found Lookalikes, err error) {
	searches, exact := card.Searches()
	seen, fromCopy := map[string]bool{card.ID: true}, false
	for at, words := range searches {
		query, pages := among, 1
		query.Text, query.Forgiving, query.Limit = words, true, looseHits
		if at < exact {
			query.Limit, pages = exactHits, maxExactPages
		}
		for range pages {
			page, err := s.Search(ctx, query)
			if err != nil {
				return found, err
			}
			for _, hit := range page.Hits {
				if !seen[hit.ID] {
					seen[hit.ID] = true
					found.Records, found.Cards = append(found.Records, hit), append(found.Cards, CardOf(types, hit, nil))
				}
			}
			fromCopy = fromCopy || page.Note != ""
			if query.After = page.Next; query.After == "" {
				break
			}
		}
	}
	found.Source = Compared(ctx, s, fromCopy, "the server's search")
	if fromCopy {
		return found, nil
	}
	return found, found.complete(ctx, s, types, card)
}

// complete reads the likest of the hits that are not whole.
func (l *Lookalikes) complete(ctx context.Context, s *session.Session, types schema.Types, card match.Card) error {
	isWhole := func(at int) bool { return !l.Records[at].Partial }
	partial := slices.DeleteFunc(match.Nearest(card, l.Cards), isWhole)
	for _, at := range partial[:min(len(partial), maxPartialTwins)] {
		switch whole, err := s.Repository.Get(ctx, l.Records[at].ID); {
		case errors.Is(err, client.ErrNotFound):
			l.Cards[at] = match.Card{}
		case save.StopsAll(err):
			return err
		case err == nil:
			l.Records[at], l.Cards[at] = whole, CardOf(types, whole, nil)
		}
	}
	return nil
}

// CardOf is the card of a stored record.
func CardOf(types schema.Types, r client.Record, titles schema.Titles) match.Card {
	card := match.CardOf(r.TypeIn(types), r.Content, titles)
	card.ID = strings.Clone(r.ID)
	return card
}

// Twin is a stored record that a new one is likely to be a duplicate of.
type Twin struct {
	ID, Title string
	match.Likeness
}

// TwinsOfNew searches for what a record that is not stored yet may be a duplicate of, the likeliest first.
func TwinsOfNew(ctx context.Context, s *session.Session, plan save.Plan) (twins []Twin, source string, err error) {
	card := match.CardOf(plan.Type, plan.Content, nil)
	ctx, cancel := context.WithTimeout(ctx, twinTimeout)
	defer cancel()
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, "", err
	}
	found, err := SearchLookalikes(ctx, s, types, client.Query{Types: []string{card.Family}}, card)
	if err != nil {
		return nil, "", err
	}
	for _, pair := range match.Like(card, found.Cards) {
		twins = append(twins, Twin{found.Cards[pair.Twin].ID, found.Cards[pair.Twin].Title, pair.Likeness})
	}
	return twins[:min(len(twins), maxTwins)], found.Source, nil
}

// LikelyDuplicates are the link targets with a name like one that was typed, the likeliest first.
func LikelyDuplicates(ctx context.Context, s *session.Session, types schema.Types, rule *schema.LinkRule, name string) (like []client.Record, err error) {
	card := match.CardOfName(name)
	found, err := SearchLookalikes(ctx, s, types, client.Query{Search: rule.Search, Types: rule.Types, Excluded: rule.Excluded}, card)
	if err != nil {
		return nil, err
	}
	for _, at := range match.Nearest(card, found.Cards) {
		like = append(like, found.Records[at])
	}
	return like[:min(len(like), maxTwins)], nil
}
