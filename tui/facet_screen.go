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

func (s *facetScreen) title(ui Context) string { return s.browser.title(ui) }
func (s *facetScreen) body(ui Context, width, height int) []string {
	return s.browser.body(ui, width, height)
}

func (s *facetScreen) awaited() *task {
	if s.browser.searching.running {
		return &s.browser.searching
	}
	return &s.browser.facets.counting
}

// key lets typing pass on to the search.
func (s *facetScreen) key(ui Context, key tea.KeyMsg) {
	if forms.Typed(key) != "" || forms.IsEditingKey(key) {
		ui.close(s)
		s.browser.key(ui, key)
	}
}

func (s *facetScreen) status(_ Context, width int) []string {
	counts := s.browser.facets.counts
	for _, facet := range counts.Facets {
		if facet.Counted > 0 {
			return style.Caution.Wrap(fmt.Sprintf("Counted among the first %d hits only", facet.Counted), width)
		}
	}
	return style.Faint.Wrap(text.If(counts.Note != "", "Counted "+counts.Note), width)
}

func (s *facetScreen) selectedRow(ui Context) facetRow {
	pane := &s.browser.facets
	row, at := pane.rowAt(ui, s.browser, pane.selected)
	pane.selected = at
	return row
}

func (s *facetScreen) move(ui Context, step int) {
	pane := &s.browser.facets
	s.selectedRow(ui)
	if rows := pane.rows(ui, s.browser); step < 0 && pane.selected > 1 && rows[pane.selected-1].isHeading() {
		step--
	}
	_, pane.selected = pane.rowAt(ui, s.browser, pane.selected+step)
}

func (s *facetScreen) jump(ui Context, step int) {
	pane, current := &s.browser.facets, s.selectedRow(ui)
	var headings []int
	own := 0
	for at, row := range pane.rows(ui, s.browser) {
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

func (s *facetScreen) enterHint(ui Context) string {
	switch row := s.selectedRow(ui); {
	case row.isMore:
		return "more"
	case row.isHeading():
		return ""
	case s.browser.isNarrowedBy(row.filter.query):
		return "widen"
	}
	return "narrow"
}

func (s *facetScreen) enter(ui Context) {
	switch row, pane := s.selectedRow(ui), &s.browser.facets; {
	case row.isMore:
		if pane.opened == nil {
			pane.opened = map[string]bool{}
		}
		pane.opened[row.field.Path.String()] = true
	case !row.isHeading():
		s.browser.toggleFilter(ui, row.filter)
	}
}

func (s *facetScreen) hide(ui Context) {
	s.browser.facets.isShown = false
	s.browser.facets.counting.stop()
	ui.close(s)
}

func (p *facetPane) draw(ui Context, b *browser, width, height int) []string {
	rows := p.rows(ui, b)
	switch {
	case p.failure != nil:
		return style.Indent(" ", style.Bad.Wrap("! "+text.VisibleLines(ui.sentence(p.failure)), width-1))
	case len(rows) == 0 && p.counting.running:
		return []string{style.Faint.Render(" counting…")}
	case len(rows) == 0:
		return style.Indent(" ", style.Faint.Wrap(ui.keyed("No field here has values that recur; {facets.add} counts any."), width-1))
	}
	_, p.selected = p.rowAt(ui, b, p.selected)
	p.top = min(p.top, p.selected-1) // a field's first value comes with its heading
	p.isBlurred = !slices.ContainsFunc(screensOf[*facetScreen](ui), func(s *facetScreen) bool { return s.browser == b })
	return p.lines(width, height, len(rows), func(at int) row {
		value := rows[at]
		if value.isHeading() {
			return row{isHeading: true, cells: []cell{{text: value.text, style: style.Strong}}}
		}
		line := namedRow(value.text, text.If(!value.isMore, strconv.Itoa(value.count)))
		line.isMarked = !value.isMore && b.isNarrowedBy(value.filter.query)
		return line
	})
}
