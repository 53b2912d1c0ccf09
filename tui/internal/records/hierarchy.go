package records

import (
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// hierarchyTypes are kept for the types that they were found among, since each frame asks.
type hierarchyTypes struct{ among, found schema.Types }

// HierarchyTypes are those whose records can be in a tree.
func HierarchyTypes(ui shell.Context) schema.Types {
	kept := shell.State[hierarchyTypes](ui)
	if !slices.Equal(kept.among, ui.Types()) {
		kept.among, kept.found = ui.Types(), hierarchy.Types(ui.Types())
	}
	return kept.found
}

func HasHierarchy(ui shell.Context) bool { return len(HierarchyTypes(ui)) > 0 }

func NoHierarchy(ui shell.Context) string {
	return text.If(!HasHierarchy(ui), "No type here has a link to a parent, such as one named parent or partOf")
}

func CanHaveParts(ui shell.Context, r client.Record) bool {
	return len(hierarchy.PartTypes(HierarchyTypes(ui), ui.Types().Of(r.Type))) > 0
}

// pathCache has the parents of the records that paths have gone through. Their titles are with those of links.
type pathCache struct {
	parents    map[string]string
	wanted     string
	isFetching bool
}

func (c *pathCache) learn(ui shell.Context, r client.Record) {
	if _, isKnown := c.parents[r.ID]; isKnown && !r.Partial {
		c.parents[r.ID] = ui.Types().Of(r.Type).ParentOf(r.Content)
	}
}

// PathLine draws the path down to a parent, as far as it is known yet. It is "" for no parent.
func PathLine(ui shell.Context, parent string, width int) string {
	c := titlesOf(ui)
	var titles []string
	isOnPath := map[string]bool{}
	for id := parent; id != ""; id = c.paths.parents[id] {
		if isOnPath[id] {
			titles = append(titles, "(a cycle)")
			break
		}
		if _, isKnown := c.paths.parents[id]; !isKnown {
			c.paths.wanted, titles = id, append(titles, "…")
			break
		}
		titles, isOnPath[id] = append(titles, c.ofLink(id)), true
	}
	slices.Reverse(titles)
	return DrawPath(titles, width)
}

// DrawPath leaves out the middle of a path that is too long, and then cuts the titles at its ends.
func DrawPath(titles []string, width int) string {
	const step, gap = " › ", "…"
	if len(titles) == 0 {
		return ""
	}
	shown := make([]string, len(titles))
	for i, title := range titles {
		shown[i] = shell.Clipped(title, width)
	}
	line := func() string { return strings.Join(shown, step) + " ›" }
	if len(shown) > 2 && style.Width(line()) > width {
		shown = slices.Delete(shown, 2, max(len(shown)-width, 2)) // no more than that could fit
		shown[1] = gap
		for len(shown) > 3 && style.Width(line()) > width {
			shown = slices.Delete(shown, 2, 3)
		}
	}
	if excess := style.Width(line()) - width; excess > 0 && len(shown) > 1 {
		shown[0] = style.Cut(shown[0], max(style.Width(shown[0])-excess, width/3))
	}
	return style.Faint.Render(style.Cut(line(), width))
}

// fetchWantedPath serves the frame that was just drawn, one record at a time; the next one asks for that record's parent.
func (c *titleCache) fetchWantedPath(ui shell.Context) {
	id := c.paths.wanted
	c.paths.wanted = ""
	if id == "" || c.paths.isFetching {
		return
	}
	c.paths.isFetching = true
	s := ui.Session()
	shell.Aside(ui, func(ctx context.Context) (client.Record, error) { return s.Repository.Get(ctx, id) }, func(r client.Record, err error) {
		if c.paths.parents == nil {
			c.paths.parents = map[string]string{}
		}
		c.paths.isFetching, c.paths.parents[id] = false, ui.Types().Of(r.Type).ParentOf(r.Content)
		c.missing[id] = errors.Is(err, client.ErrNotFound) && client.StandInOf(id) == ""
		if err == nil {
			c.known[id] = TitleOf(ui, r)
		} else if c.known[id] == "" {
			c.known[id] = id
		}
	})
}
