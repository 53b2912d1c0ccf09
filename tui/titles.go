package tui

import (
	"cmp"
	"context"
	"errors"

	"kartotek/client"
	"kartotek/schema"
)

// maxTitleFetches is how many linked records are read at once.
const maxTitleFetches = 4

// titleCache names linked records. Asking for a title that is not known yet has it fetched.
type titleCache struct {
	known    map[string]string
	missing  map[string]bool
	wanted   []string
	fetching int
}

// titleStore holds the cache in force. Fetches that are on their way fill the one that they were started for.
type titleStore struct{ cache *titleCache }

func titlesOf(ui Context) *titleCache {
	held := stateOf[titleStore](ui)
	if held.cache == nil {
		held.cache = &titleCache{known: map[string]string{}, missing: map[string]bool{}}
	}
	return held.cache
}

func forgetTitles(ui Context) { stateOf[titleStore](ui).cache = nil }

// knownTitle fetches nothing, and may give "".
func knownTitle(ui Context, id string) string { return titlesOf(ui).known[id] }

func noteTitle(ui Context, id, title string) { titlesOf(ui).known[id] = title }
func isMissing(ui Context, id string) bool   { return titlesOf(ui).missing[id] }

// ofLink is a schema.Titles.
func (c *titleCache) ofLink(id string) string {
	if c.missing[id] {
		return id + " (missing)"
	}
	title, asked := c.known[id]
	if !asked && client.StandInOf(id) == "" {
		c.wanted = append(c.wanted, id)
	}
	return title
}

// linkTitle is "" until the title has been fetched.
func linkTitle(ui Context, id string) string { return titlesOf(ui).ofLink(id) }

// linkTitles outlives a change of cache.
func linkTitles(ui Context) schema.Titles {
	return func(id string) string { return linkTitle(ui, id) }
}

func titleOf(ui Context, r client.Record) string {
	return cmp.Or(ui.types().Of(r.Type).Title(r.Content), r.ID)
}

// learnTitle notes a record's title and returns it.
func learnTitle(ui Context, r client.Record) string {
	title := titleOf(ui, r)
	noteTitle(ui, r.ID, title)
	delete(titlesOf(ui).missing, r.ID)
	return title
}

// fetchWantedTitles serves the frame that was just drawn; the next one asks again for what is left.
func fetchWantedTitles(ui Context) {
	c := titlesOf(ui)
	for _, id := range c.wanted {
		if _, asked := c.known[id]; asked || c.fetching >= maxTitleFetches {
			continue
		}
		c.known[id] = ""
		c.fetching++
		repository := ui.session().Repository
		aside(ui, func(ctx context.Context) (client.Record, error) {
			return repository.Get(ctx, id)
		}, func(target client.Record, err error) {
			c.fetching--
			c.missing[id] = errors.Is(err, client.ErrNotFound)
			if err == nil && c.known[id] == "" {
				c.known[id] = titleOf(ui, target)
			}
		})
	}
	c.wanted = nil
}
