package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// prompt asks for a few values in a small form. It stays open until its work succeeds.
type prompt struct {
	heading string
	verb    string
	// instructions stand above the form.
	instructions string
	fields       []*schema.Field
	form         *forms.Form
	goAhead      func(answers *record.Node)
	// cancelled may be nil.
	cancelled func()
	// folder is set in a prompt for a path.
	folder *folderList
}

func newPrompt(heading, verb string, fields ...*schema.Field) *prompt {
	answers := formOf(fields...)
	p := &prompt{heading: heading, verb: verb, fields: fields, form: forms.New(answers, answers.New(), forms.Creating)}
	for range slices.IndexFunc(fields, func(field *schema.Field) bool { return field.Default == nil }) {
		p.form.Tab(1)
	}
	return p
}

func (p *prompt) theForm() *forms.Form                 { return p.form }
func (p *prompt) title(Context) string                 { return p.heading }
func (p *prompt) back(ui Context)                      { ui.dismiss(p.cancelled) }
func (p *prompt) status(_ Context, width int) []string { return style.Faint.Wrap(p.form.Help(), width) }

func (p *prompt) key(ui Context, key tea.KeyMsg) {
	if p.folder != nil {
		p.pathKey(ui, key)
	} else {
		p.form.Key(key)
	}
}

func (p *prompt) preamble(width int) []string {
	if p.instructions == "" {
		return nil
	}
	return style.Indent(" ", style.Plain.Wrap(text.VisibleLines(p.instructions), width-2))
}

func (p *prompt) height(width, _ int) int {
	height := len(p.preamble(width)) + len(p.fields) + 1
	if p.folder != nil {
		height += folderHeight
	}
	return height
}

func (p *prompt) body(_ Context, width, height int) []string {
	preamble := p.preamble(width)
	preamble = preamble[:max(min(len(preamble), height-len(p.fields)-1), 0)]
	if room := height - len(preamble) - len(p.fields) - 1; p.folder != nil && room > 0 {
		return slices.Concat(preamble, style.Fill(p.form.View(width, len(p.fields)+1), len(p.fields)+1), p.folder.lines(width, room))
	}
	return append(preamble, p.form.View(width, height-len(preamble))...)
}

func (p *prompt) enterHint(Context) string {
	if p.form.IsOnLastField() {
		return p.verb
	}
	return "next"
}

func (p *prompt) enter(ui Context) {
	if p.form.IsOnLastField() {
		p.submit(ui)
	} else {
		p.form.Enter()
	}
}

func (p *prompt) submit(ui Context) {
	for _, field := range p.fields {
		if field.Required && p.form.Content().Member(field.Name).Text() == "" {
			p.form.ShowProblem(schema.Problem{Path: record.Path{field.Name}})
			ui.say(field.Label + " " + schema.RequiredMessage)
			return
		}
	}
	p.goAhead(p.form.Content())
}

func (p *prompt) takesText() (letters, lines bool) {
	return p.form.IsTyping() || p.form.IsChoosing(), false
}

// askAgain empties some fields, and stays on the last of them.
func (p *prompt) askAgain(names ...string) {
	for _, name := range names {
		p.form.GoToPath(record.Path{name})
		p.form.Key(tea.KeyMsg{Type: tea.KeyCtrlU})
	}
}

// formOf is a type for a form that is no record.
func formOf(fields ...*schema.Field) *schema.Type {
	return &schema.Type{Root: groupOf(fields...)}
}

func groupOf(fields ...*schema.Field) *schema.Field {
	return &schema.Field{Kind: schema.Group, Members: func() []*schema.Field { return fields }}
}
