package records

import (
	"cmp"
	"context"
	"errors"

	"kartotek/client"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// MaxTitleFetches is how many linked records are read at once.
const MaxTitleFetches = 4

// titleCache names linked records. Asking for a title that is not known yet has it fetched.
type titleCache struct {
	known    map[string]string
	missing  map[string]bool
	wanted   []string
	fetching int
	paths    pathCache
}

// titleStore holds the cache in force. Fetches that are on their way fill the one that they were started for.
type titleStore struct{ cache *titleCache }

func titlesOf(ui shell.Context) *titleCache {
	held := shell.State[titleStore](ui)
	if held.cache == nil {
		held.cache = &titleCache{known: map[string]string{}, missing: map[string]bool{}}
	}
	return held.cache
}

func ForgetTitles(ui shell.Context) { shell.State[titleStore](ui).cache = nil }

// KnownTitle fetches nothing, and may give "".
func KnownTitle(ui shell.Context, id string) string { return titlesOf(ui).known[id] }

func NoteTitle(ui shell.Context, id, title string) { titlesOf(ui).known[id] = title }
func IsMissing(ui shell.Context, id string) bool   { return titlesOf(ui).missing[id] }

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

// LinkTitle is "" until the title has been fetched.
func LinkTitle(ui shell.Context, id string) string { return titlesOf(ui).ofLink(id) }

// LinkTitles outlives a change of cache.
func LinkTitles(ui shell.Context) schema.Titles {
	return func(id string) string { return LinkTitle(ui, id) }
}

func TitleOf(ui shell.Context, r client.Record) string {
	return cmp.Or(ui.Types().Of(r.Type).Title(r.Content), r.ID)
}

// LearnTitle notes a record's title and returns it.
func LearnTitle(ui shell.Context, r client.Record) string {
	title := TitleOf(ui, r)
	NoteTitle(ui, r.ID, title)
	delete(titlesOf(ui).missing, r.ID)
	titlesOf(ui).paths.learn(ui, r)
	return title
}

// FetchWantedTitles serves the frame that was just drawn; the next one asks again for what is left.
func FetchWantedTitles(ui shell.Context) {
	c := titlesOf(ui)
	for _, id := range c.wanted {
		if _, asked := c.known[id]; asked || c.fetching >= MaxTitleFetches {
			continue
		}
		c.known[id] = ""
		c.fetching++
		repository := ui.Session().Repository
		shell.Aside(ui, func(ctx context.Context) (client.Record, error) {
			return repository.Get(ctx, id)
		}, func(target client.Record, err error) {
			c.fetching--
			c.missing[id] = errors.Is(err, client.ErrNotFound)
			if err == nil && c.known[id] == "" {
				c.known[id] = TitleOf(ui, target)
			}
		})
	}
	c.wanted = nil
	c.fetchWantedPath(ui)
}
