package bulk

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/match"
	"kartotek/internal/app/ops"
	"kartotek/schema"
)

// Twin is what a new record is likely to be a duplicate of.
type Twin struct {
	ID, Title string
	// Card is the index of an earlier card, or -1 if the twin is the stored record ID.
	Card      int
	Certainty float64
	// Why is one line, with the word for how sure it is.
	Why string
}

// FindTwins gives each card that has one its likeliest twin, by the card's index. source says in words what they were compared with.
func (e *Engine) FindTwins(ctx context.Context, cards []match.Card) (twins map[int]Twin, source string, err error) {
	stored, source, err := e.storedCards(ctx, cards, e.titles(ctx))
	if err != nil {
		return nil, "", err
	}
	pairs, err := match.Arriving(ctx, stored, cards)
	twins = make(map[int]Twin, len(pairs))
	for _, pair := range pairs {
		twin := Twin{Card: -1, Certainty: pair.Certainty, Why: pair.String()}
		if pair.Twin < len(stored) {
			twin.ID, twin.Title = stored[pair.Twin].ID, stored[pair.Twin].Title
		} else {
			twin.Card = pair.Twin - len(stored)
			twin.Title = cards[twin.Card].Title
		}
		twins[pair.Card-len(stored)] = twin
	}
	return twins, source, err
}

// The searches for one card cost about as much as reading recordsPerSearch records.
// Where it is not known how many there are, up to fewCards are searched for.
const recordsPerSearch, fewCards = 200, 50

// storedCards are those of the records that may be twins of some cards: all of their families, or what a search finds.
func (e *Engine) storedCards(ctx context.Context, cards []match.Card, titles schema.Titles) (stored []match.Card, source string, err error) {
	var families []string
	counts := map[string]int{}
	for _, card := range cards {
		if card.IsZero() || slices.Contains(e.coming, card.Type) {
			continue
		}
		if counts[card.Family]++; counts[card.Family] == 1 {
			families = append(families, card.Family)
		}
	}
	var sources []string
	for _, family := range families {
		total, err := e.countFamily(ctx, e.reader(), family)
		if err != nil {
			return nil, "", err
		}
		var found []match.Card
		if count := counts[family]; total > count*recordsPerSearch || total < 0 && count <= fewCards {
			found, source, err = e.searchFamily(ctx, family, cards, titles)
		} else {
			found, source, err = e.readFamily(ctx, family, count > fewCards, titles)
		}
		if err != nil {
			return nil, "", err
		}
		stored = append(stored, found...)
		if !slices.Contains(sources, source) {
			sources = append(sources, source)
		}
	}
	if len(sources) == 0 {
		return nil, "each other", nil
	}
	return stored, strings.Join(sources, " and "), nil
}

// countFamily gives -1 if the repository does not say.
func (e *Engine) countFamily(ctx context.Context, repository client.Repository, family string) (total int, err error) {
	err = e.pace.do(ctx, func() error {
		page, err := repository.Search(ctx, client.Query{Types: []string{family}, Limit: 1})
		total = page.Total
		return err
	})
	return total, err
}

func (e *Engine) searchFamily(ctx context.Context, family string, cards []match.Card, titles schema.Titles) (stored []match.Card, source string, err error) {
	seen := map[string]bool{}
	err = InOrder(ctx, max(e.Parallel, 1), func(_ context.Context, give func(match.Card) error) error {
		for _, card := range cards {
			if card.Family != family || card.IsZero() {
				continue
			}
			if err := give(card); err != nil {
				return err
			}
		}
		return nil
	}, func(ctx context.Context, card match.Card) (found ops.Lookalikes, err error) {
		err = e.pace.do(ctx, func() (err error) {
			found, err = ops.SearchLookalikes(ctx, e.session, e.Types, client.Query{Types: []string{family}}, card)
			return err
		})
		// Only those with a like name are worth the requests for what they link to.
		near := match.Nearest(card, found.Cards)
		for _, at := range near[:min(len(near), 10)] {
			found.Cards[at] = ops.CardOf(e.Types, found.Records[at], titles)
		}
		return found, err
	}, func(found ops.Lookalikes) error {
		source = found.Source
		for _, card := range found.Cards {
			if !seen[card.ID] {
				seen[card.ID], stored = true, append(stored, card)
			}
		}
		return nil
	})
	return stored, source, err
}

// readFamily reads the copy if that is wanted and has any of the family.
func (e *Engine) readFamily(ctx context.Context, family string, prefersCopy bool, titles schema.Titles) (stored []match.Card, source string, err error) {
	from, fromCopy := e, false
	if _, has := e.session.CopyFacts(ctx); has && prefersCopy {
		if total, err := e.countFamily(ctx, e.session.Copy, family); err == nil && total != 0 {
			offline, err := e.session.Offline(ctx)
			if err != nil {
				return nil, "", err
			}
			// What the copy lacks may be on the server, so what it says of links is kept apart.
			from, fromCopy = &Engine{Saver: e.Saver, Types: e.Types, Parallel: e.Parallel, Warn: e.Warn, session: offline}, true
			titles = from.titles(ctx)
		}
	}
	err = Each(ctx, from, Selection{Query: client.Query{Types: []string{family}}}, "Looking for duplicates", func(_ context.Context, r Selected) (match.Card, error) {
		return ops.CardOf(e.Types, r.Record, titles), nil
	}, func(card match.Card) error {
		stored = append(stored, card)
		return nil
	})
	return stored, ops.Compared(ctx, e.session, fromCopy, "the server's records"), err
}
