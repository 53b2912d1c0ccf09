package shell

import (
	"cmp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// Help is about the screen that it was opened on. Typing searches it.
type Help struct {
	Page
	query        forms.Buffer
	introduction []string
	groups       []keyGroup
}

type keyGroup struct {
	title   string
	entries []keyEntry
}

type keyEntry struct {
	keys         []string
	title, label string
}

func ShowHelp(ui Context) {
	a := ui.loop()
	if Is[*Help](a.Top()) {
		a.Close(a.Top())
		return
	}
	h := &Help{}
	h.Heading = "Help"
	moving := keyGroup{title: "Moving"}
	for _, s := range a.Sections() {
		group := keyGroup{title: s.Title}
		for _, action := range s.Actions {
			switch entry := (keyEntry{a.KeysOf(action), action.Title, action.Label}); {
			case !action.isOfferedIn(a):
			case action.IsMovement && s.Title != Everywhere:
				moving.entries = append(moving.entries, entry)
			default:
				group.entries = append(group.entries, entry)
			}
		}
		h.groups = append(h.groups, group)
		if s.Introduction != "" {
			h.introduction = append(h.introduction, a.Keyed(s.Introduction))
		}
	}
	h.groups = append(h.groups, moving, a.typingKeys())
	h.Content = func(width int) []string { return h.lines(a, width) }
	a.Push(h)
}

// typingKeys are those that no action has taken.
func (a *App) typingKeys() keyGroup {
	group := keyGroup{title: "Typing"}
	for _, key := range forms.EditingKeys {
		keys := slices.DeleteFunc(slices.Clone(key.Keys), func(name string) bool { return a.ActionNamed(name) != nil })
		if Is[textScreen](a.Top()) && len(keys) > 0 {
			group.entries = append(group.entries, keyEntry{keys: keys, label: key.Label})
		}
	}
	return group
}

const helpKeyWidth = 22

func (h *Help) lines(a *App, width int) (lines []string) {
	words := text.Words(h.query.Text())
	if len(words) == 0 && h.introduction != nil {
		lines = append([]string{""}, style.Plain.Wrap(strings.Join(h.introduction, "\n"), width)...)
	}
	keyWidth := min(helpKeyWidth, width/3)
	for _, group := range h.groups {
		heading := []string{"", style.Strong.Render(group.title)}
		for _, entry := range group.entries {
			keys := strings.Join(entry.keys, ", ")
			if a.match(words, entry.title, entry.label+" "+keys) == noMatch {
				continue
			}
			left := style.Accent.Wrap(cmp.Or(keys, a.Keyed("({app.commands})")), keyWidth)
			right := style.Plain.Wrap(entry.label, width-keyWidth-1)
			lines, heading = append(lines, heading...), nil
			height := max(len(left), len(right))
			for i, key := range style.Fill(left, height) {
				lines = append(lines, style.Pad(key, keyWidth)+" "+style.Fill(right, height)[i])
			}
		}
	}
	if lines == nil {
		return []string{"", style.Faint.Render("Nothing on that screen matches.")}
	}
	return lines
}

func (h *Help) Body(ui Context, width, height int) []string {
	query := h.query.Line(width-12) + text.If(h.query.Text() == "", style.Faint.Render("type to search the help"))
	return append([]string{" " + style.Focus.Render("Search ›") + " " + query}, h.Page.Body(ui, width, height-1)...)
}

func (h *Help) Key(_ Context, key tea.KeyMsg) {
	// Other programs start a search with this.
	if forms.Typed(key) != "/" || h.query.Text() != "" {
		h.query.Key(key)
	}
	h.ScrollTo(0)
}

func (h *Help) TakesText() (letters, lines bool) { return true, false }
func (h *Help) TypedIn() *forms.Buffer           { return &h.query }

// Labelled puts a label before the first line and indents the others to match.
func Labelled(label string, lines []string) []string {
	all := style.Indent(style.Spaces(style.Width(label)+1), lines)
	all[0] = label + " " + lines[0]
	return all
}
