package tui

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// facetScreen is the list of records with the focus in its pane of counts.
type facetScreen struct{ browser *browser }

func (s *facetScreen) title(a *app) string { return s.browser.title(a) }
func (s *facetScreen) body(a *app, width, height int) []string {
	return s.browser.body(a, width, height)
}

func (s *facetScreen) awaited() *task {
	if s.browser.searching.running {
		return &s.browser.searching
	}
	return &s.browser.facets.counting
}

// key lets typing pass on to the search.
func (s *facetScreen) key(a *app, key tea.KeyMsg) {
	if forms.Typed(key) != "" || forms.IsEditingKey(key) {
		a.close(s)
		s.browser.key(a, key)
	}
}

func (s *facetScreen) status(_ *app, width int) []string {
	counts := s.browser.facets.counts
	for _, facet := range counts.Facets {
		if facet.Counted > 0 {
			return style.Caution.Wrap(fmt.Sprintf("Counted among the first %d hits only", facet.Counted), width)
		}
	}
	return style.Faint.Wrap(because(counts.Note != "", "Counted "+counts.Note), width)
}

func (s *facetScreen) selectedRow(a *app) facetRow {
	pane := &s.browser.facets
	row, at := pane.rowAt(a, s.browser, pane.selected)
	pane.selected = at
	return row
}

func (s *facetScreen) move(a *app, step int) {
	pane := &s.browser.facets
	s.selectedRow(a)
	if rows := pane.rows(a, s.browser); step < 0 && pane.selected > 1 && rows[pane.selected-1].isHeading() {
		step--
	}
	_, pane.selected = pane.rowAt(a, s.browser, pane.selected+step)
}

func (s *facetScreen) jump(a *app, step int) {
	pane, current := &s.browser.facets, s.selectedRow(a)
	var headings []int
	own := 0
	for at, row := range pane.rows(a, s.browser) {
		if row.isHeading() && row.field.Is(current.field) {
			own = len(headings)
		}
		if row.isHeading() {
			headings = append(headings, at)
		}
	}
	if len(headings) > 0 {
		pane.selected = headings[(own+step+len(headings))%len(headings)] + 1
	}
}

func (s *facetScreen) enterHint(a *app) string {
	switch row := s.selectedRow(a); {
	case row.isMore:
		return "more"
	case row.isHeading():
		return ""
	case s.browser.isNarrowedBy(row.filter.query):
		return "widen"
	}
	return "narrow"
}

func (s *facetScreen) enter(a *app) {
	switch row, pane := s.selectedRow(a), &s.browser.facets; {
	case row.isMore:
		if pane.opened == nil {
			pane.opened = map[string]bool{}
		}
		pane.opened[row.field.Path.String()] = true
	case !row.isHeading():
		s.browser.toggleFilter(a, row.filter)
	}
}

func (s *facetScreen) hide(a *app) {
	s.browser.facets.isShown = false
	s.browser.facets.counting.stop()
	a.close(s)
}

func (p *facetPane) lines(a *app, b *browser, width, height int) []string {
	rows := p.rows(a, b)
	switch {
	case p.failure != nil:
		return style.Indent(" ", style.Bad.Wrap("! "+text.VisibleLines(a.sentence(p.failure)), width-1))
	case len(rows) == 0 && p.counting.running:
		return []string{style.Faint.Render(" counting…")}
	case len(rows) == 0:
		return style.Indent(" ", style.Faint.Wrap(a.keyed("No field here has values that recur; {facets.add} counts any."), width-1))
	}
	_, p.selected = p.rowAt(a, b, p.selected)
	p.top = style.Follow(min(p.top, p.selected-1), p.selected, height, len(rows))
	hasFocus := slices.ContainsFunc(screensOf[*facetScreen](a), func(s *facetScreen) bool { return s.browser == b })
	var lines []string
	for at := p.top; at < min(p.top+height, len(rows)); at++ {
		row, textStyle, count := rows[at], style.Plain, ""
		if row.isHeading() {
			lines = append(lines, " "+style.Strong.Render(clipped(row.text, width-2)))
			continue
		}
		if hasFocus && at == p.selected {
			textStyle = style.Focus
		}
		if !row.isMore {
			count = " " + strconv.Itoa(row.count)
		}
		start := rowMarker(hasFocus && at == p.selected, !row.isMore && b.isNarrowedBy(row.filter.query))
		lines = append(lines, textStyle.Render(start+style.Pad(clipped(row.text, width-4-len(count)), width-4-len(count)))+style.Faint.Render(count))
	}
	return lines
}
