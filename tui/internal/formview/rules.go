package formview

import (
	"cmp"
	"strings"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// showRules has all that the status line and a problem leave out.
func (e *Editor) showRules(ui shell.Context) {
	slot := e.Form.Focused()
	field := slot.Field
	var pattern string
	if field.Pattern != nil {
		pattern = field.Pattern.Source
	}
	facts := []struct{ name, value string }{
		{"Help", field.Help},
		{"Holds", field.Kind.String() + text.If(field.Required, ", required")},
		{"Must", strings.Join(slot.PlainRules(), ", and ")},
		{"Examples", strings.Join(field.Examples, ", ")},
		{"Pattern", pattern},
		{"Path", slot.Path().String()},
	}
	ui.Push(&shell.Page{Heading: cmp.Or(slot.Label(), e.Form.Type().Label), Content: func(width int) []string {
		var lines []string
		for _, fact := range facts {
			if fact.value != "" {
				label := style.Pad(fact.name, len("Examples "))
				value := widget.Paragraph(style.Plain, fact.value, width-len(label)-1)[1:]
				lines = append(append(lines, ""), shell.Labelled(style.Faint.Render(label), value)...)
			}
		}
		return lines
	}})
}

// rulesHint offers the pattern while the focused text does not match it.
func rulesHint(form *forms.Form) string {
	slot := form.Focused()
	if slot.Field.Kind != schema.Text || slot.Field.Pattern == nil {
		return ""
	}
	value := form.Content().At(slot.ExactPath()).Text()
	return text.If(value != "" && !slot.Field.Pattern.Matches(value), "rules")
}
