package forms

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/sahilm/fuzzy"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// Item is one thing to pick. Its texts may come from anywhere.
type Item[T any] struct {
	Label  string
	Detail string
	// Path is matched like the label by a query that looks like one, and else after all labels. It is not shown.
	Path string
	// Help says more of the item while it is selected.
	Help string
	// Mark stands before the label, and is not matched.
	Mark string
	// Dimmed items are shown as not available.
	Dimmed bool
	Value  T
}

// Picker is a list that narrows as the user types. It gives back the chosen
// item whole, never the typed text.
type Picker[T any] struct {
	Query Buffer
	// Empty is shown when nothing matches.
	Empty string
	// External pickers get their matches from a search, through SetItems.
	External bool
	items    []Item[T]
	matches  []int
	selected int // -1 for none
	top      int
}

// NewPicker starts on the first item.
func NewPicker[T any](items []Item[T]) *Picker[T] {
	p := &Picker[T]{Empty: "Nothing matches"}
	p.SetItems(items)
	return p
}

// SetItems replaces the list.
func (p *Picker[T]) SetItems(items []Item[T]) {
	p.items = items
	p.filter()
}

// Key edits the query, and reports whether the key was one for that.
func (p *Picker[T]) Key(key tea.KeyMsg) bool {
	before := p.Query.Text()
	handled := p.Query.Key(key)
	if p.Query.Text() != before && !p.External {
		p.filter()
	}
	return handled
}

// Move steps through the matches, and stops at the ends.
func (p *Picker[T]) Move(step int) { p.selected = min(max(p.selected+step, 0), len(p.matches)-1) }

// Select goes to a match by its position.
func (p *Picker[T]) Select(at int) { p.Move(at - p.selected) }

// SelectWhere selects the first match that passes a test, or else none.
func (p *Picker[T]) SelectWhere(test func(T) bool) {
	p.selected = slices.IndexFunc(p.matches, func(i int) bool { return test(p.items[i].Value) })
}

// Selected is the highlighted item, if there is one.
func (p *Picker[T]) Selected() (Item[T], bool) {
	if p.selected < 0 || p.selected >= len(p.matches) {
		return Item[T]{}, false
	}
	return p.items[p.matches[p.selected]], true
}

// Len is the number of matches.
func (p *Picker[T]) Len() int { return len(p.matches) }

// How well an item matches, best first.
const (
	matchesWhole = iota
	matchesStart
	matchesWordStarts
	matchesInside
	matchesDetail
	matchesPath
	matchesScattered
	noMatch
)

func (p *Picker[T]) filter() {
	query := strings.TrimSpace(text.Fold(p.Query.Text()))
	ranks := make([]int, len(p.items))
	p.matches, p.selected, p.top = p.matches[:0], 0, 0
	for i, item := range p.items {
		if query != "" && !p.External {
			ranks[i] = rank(query, text.Fold(item.Label), text.Fold(item.Detail))
			if item.Help != "" && rank(query, text.Fold(item.Help), "") <= matchesWordStarts {
				ranks[i] = min(ranks[i], matchesDetail)
			}
			if item.Path != "" {
				ranks[i] = min(ranks[i], rankPath(query, text.Fold(item.Path)))
			}
		}
		if ranks[i] != noMatch {
			p.matches = append(p.matches, i)
		}
	}
	slices.SortStableFunc(p.matches, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	// Scattered letters are a last resort; beside real matches they are noise.
	if at := slices.IndexFunc(p.matches, func(i int) bool { return ranks[i] == matchesScattered }); at > 0 {
		p.matches = p.matches[:at]
	}
}

func rankPath(query, path string) int {
	switch {
	case strings.ContainsAny(query, "/[@"):
		return rank(query, path, "")
	case strings.Contains("/"+path, "/"+query):
		return matchesPath
	}
	return noMatch
}

func rank(query, label, detail string) int {
	hasAll := func(within, before string) bool {
		return !slices.ContainsFunc(strings.Fields(query), func(word string) bool { return !strings.Contains(within, before+word) })
	}
	switch {
	case label == query || detail == query:
		return matchesWhole
	case strings.HasPrefix(label, query):
		return matchesStart
	case hasAll(" "+label, " "):
		return matchesWordStarts
	case hasAll(label, ""):
		return matchesInside
	case hasAll(label+" "+detail, ""):
		return matchesDetail
	case isAbbreviation(query, label):
		return matchesScattered
	}
	return noMatch
}

// isAbbreviation takes scattered letters only from the start of a word on, and with few between them. A long label has most words' letters somewhere.
func isAbbreviation(query, label string) bool {
	for at := range len(label) {
		if (at == 0 || label[at-1] == ' ') && label[at] == query[0] && len(fuzzy.FindNoSort(query, []string{label[at:min(len(label), at+2*len(query)+1)]})) > 0 {
			return true
		}
	}
	return false
}

// Lines draws at most height lines of matches.
func (p *Picker[T]) Lines(width, height int) []string {
	if len(p.matches) == 0 {
		return style.Indent("  ", style.Faint.Wrap(text.Visible(p.Empty), width-2))
	}
	if len(p.matches) > height && height > 1 {
		height--
		return append(p.window(width, height), style.Faint.Render(fmt.Sprintf("  %d–%d of %d", p.top+1, p.top+height, len(p.matches))))
	}
	return p.window(width, height)
}

func (p *Picker[T]) window(width, height int) []string {
	p.top = style.Follow(p.top, max(p.selected, 0), height, len(p.matches))
	shown := p.matches[p.top:min(len(p.matches), p.top+max(height, 0))]
	labels, labelWidth := make([]string, len(shown)), 0
	for i, at := range shown {
		labels[i] = p.items[at].Mark + text.Visible(text.Shorten(p.items[at].Label, width))
		labelWidth = max(labelWidth, min(style.Width(labels[i]), width*3/5))
	}
	lines := make([]string, len(shown))
	for i, at := range shown {
		item, marker, textStyle := p.items[at], "  ", style.Plain
		if item.Dimmed {
			textStyle = style.Faint
		}
		lines[i] = style.PickerRow.At(p.top + i)
		if p.top+i == p.selected {
			marker, textStyle = "› ", style.Focus
			lines[i] += style.Selection.Here()
		}
		if item.Detail == "" {
			lines[i] += textStyle.Render(style.Cut(marker+labels[i], width))
			continue
		}
		detail := style.Cut(text.Visible(text.Shorten(item.Detail, width)), width-labelWidth-4)
		lines[i] += textStyle.Render(marker+style.Pad(labels[i], labelWidth)) + "  " + style.Faint.Render(detail)
	}
	return lines
}
