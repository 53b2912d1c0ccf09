package tui

import (
	"cmp"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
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

func newTitleCache() *titleCache {
	return &titleCache{known: map[string]string{}, missing: map[string]bool{}}
}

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

// linkTitle is a schema.Titles that outlives a change of cache.
func (a *app) linkTitle(id string) string { return a.titles.ofLink(id) }

func (a *app) titleOf(r client.Record) string {
	return cmp.Or(a.types.Of(r.Type).Title(r.Content), r.ID)
}

// learn notes a record's title and returns it.
func (a *app) learn(r client.Record) string {
	title := a.titleOf(r)
	a.titles.known[r.ID] = title
	delete(a.titles.missing, r.ID)
	return title
}

// fetchWanted serves the frame that was just drawn; the next one asks again for what is left.
func (c *titleCache) fetchWanted(a *app) {
	for _, id := range c.wanted {
		if _, asked := c.known[id]; asked || c.fetching >= maxTitleFetches {
			continue
		}
		c.known[id] = ""
		c.fetching++
		repository := a.session.Repository
		a.send(guarded(func() tea.Msg {
			target, err := repository.Get(a.ctx, id)
			return event(func() {
				c.fetching--
				c.missing[id] = errors.Is(err, client.ErrNotFound)
				if err == nil && c.known[id] == "" {
					c.known[id] = a.titleOf(target)
				}
			})
		}))
	}
	c.wanted = nil
}
