package browse

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// FacetScreen is the list of records with the focus in its pane of counts.
type FacetScreen struct{ browser *Browser }

func (s *FacetScreen) Title(ui shell.Context) string { return s.browser.Title(ui) }
func (s *FacetScreen) Body(ui shell.Context, width, height int) []string {
	return s.browser.Body(ui, width, height)
}

func (s *FacetScreen) Awaited() *shell.Task {
	if s.browser.searching.Running {
		return &s.browser.searching
	}
	return &s.browser.facets.counting
}

// Key lets typing pass on to the search.
func (s *FacetScreen) Key(ui shell.Context, key tea.KeyMsg) {
	if forms.Typed(key) != "" || forms.IsEditingKey(key) {
		ui.Close(s)
		s.browser.Key(ui, key)
	}
}

func (s *FacetScreen) Keeps(key string) bool { return key == "space" }

func (s *FacetScreen) BeforeClick(ui shell.Context, kind style.MarkKind) bool {
	if kind == style.ListRow {
		ui.Close(s)
	}
	return kind == style.ListRow
}

func (b *Browser) BeforeClick(ui shell.Context, kind style.MarkKind) bool {
	if kind == style.PaneRow {
		b.showFacets(ui)
	}
	return kind == style.PaneRow
}

func (s *FacetScreen) Status(ui shell.Context, width int) []string {
	counts := s.browser.facets.counts
	for _, facet := range counts.Facets {
		if facet.Counted > 0 {
			return style.Caution.Wrap(fmt.Sprintf("Counted among the first %d hits only", facet.Counted), width)
		}
	}
	selected := s.selectedRow(ui).field.Path
	for _, facet := range counts.Facets {
		if facet.MayBeCut && slices.Equal(facet.Path, selected) {
			return style.Caution.Wrap(fmt.Sprintf("This field may have more values than the %d commonest", facet.ValueCount()), width)
		}
	}
	return style.Faint.Wrap(text.If(counts.Note != "", "Counted "+counts.Note), width)
}

func (s *FacetScreen) selectedRow(ui shell.Context) facetRow {
	pane := &s.browser.facets
	row, at := pane.rowAt(ui, s.browser, pane.Selected)
	pane.Selected = at
	return row
}

func (s *FacetScreen) move(ui shell.Context, step int) {
	pane := &s.browser.facets
	s.selectedRow(ui)
	if rows := pane.rows(ui, s.browser); step < 0 && pane.Selected > 1 && rows[pane.Selected-1].isHeading() {
		step--
	}
	_, pane.Selected = pane.rowAt(ui, s.browser, pane.Selected+step)
}

func (s *FacetScreen) jump(ui shell.Context, step int) {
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
		pane.Selected = headings[(own+step+len(headings))%len(headings)] + 1
	}
}

func (s *FacetScreen) enterHint(ui shell.Context) string {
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

func (s *FacetScreen) enter(ui shell.Context) {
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

func (s *FacetScreen) hide(ui shell.Context) {
	s.browser.facets.isShown = false
	s.browser.facets.counting.Stop()
	ui.Close(s)
}

func (p *facetPane) draw(ui shell.Context, b *Browser, width, height int) []string {
	rows := p.rows(ui, b)
	switch {
	case p.failure != nil:
		return style.Indent(" ", style.Bad.Wrap("! "+text.VisibleLines(ui.Sentence(p.failure)), width-1))
	case len(rows) == 0 && p.counting.Running:
		return []string{style.Faint.Render(" counting…")}
	case len(rows) == 0:
		return style.Indent(" ", style.Faint.Wrap(ui.Keyed("No field here has values that recur; {facets.add} counts any."), width-1))
	}
	_, p.Selected = p.rowAt(ui, b, p.Selected)
	p.Top = min(p.Top, p.Selected-1) // a field's first value comes with its heading
	p.IsPane = true
	p.IsBlurred = !slices.ContainsFunc(shell.Open[*FacetScreen](ui), func(s *FacetScreen) bool { return s.browser == b })
	return p.Lines(width, height, len(rows), func(at int) shell.Row {
		value := rows[at]
		if value.isHeading() {
			return shell.Row{IsHeading: true, Cells: []shell.Cell{{Text: value.text, Style: style.Strong}}}
		}
		line := shell.NamedRow(value.text, text.If(!value.isMore, strconv.Itoa(value.count)))
		line.IsMarked = !value.isMore && b.isNarrowedBy(value.filter.query)
		return line
	})
}
