package shell

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Prompt asks for a few values in a small form. It stays open until its work succeeds.
type Prompt struct {
	Heading string
	verb    string
	// Instructions stand above the form.
	Instructions string
	fields       []*schema.Field
	Form         *forms.Form
	GoAhead      func(answers *record.Node)
	// Cancelled may be nil.
	Cancelled func()
	// Folder is set in a prompt for a path.
	Folder *FolderList
}

func NewPrompt(heading, verb string, fields ...*schema.Field) *Prompt {
	answers := FormOf(fields...)
	p := &Prompt{Heading: heading, verb: verb, fields: fields, Form: forms.New(answers, answers.New(), forms.Creating)}
	for range slices.IndexFunc(fields, func(field *schema.Field) bool { return field.Default == nil }) {
		p.Form.Tab(1)
	}
	return p
}

func (p *Prompt) TheForm() *forms.Form                 { return p.Form }
func (p *Prompt) Title(Context) string                 { return p.Heading }
func (p *Prompt) back(ui Context)                      { ui.Dismiss(p.Cancelled) }
func (p *Prompt) Status(_ Context, width int) []string { return style.Faint.Wrap(p.Form.Help(), width) }

func (p *Prompt) Key(ui Context, key tea.KeyMsg) {
	if p.Folder != nil {
		p.pathKey(ui, key)
	} else {
		p.Form.Key(key)
	}
}

func (p *Prompt) preamble(width int) []string {
	if p.Instructions == "" {
		return nil
	}
	return style.Indent(" ", style.Plain.Wrap(text.VisibleLines(p.Instructions), width-2))
}

func (p *Prompt) height(width, _ int) int {
	height := len(p.preamble(width)) + len(p.fields) + 1
	if p.Folder != nil {
		height += folderHeight
	}
	return height
}

func (p *Prompt) Body(_ Context, width, height int) []string {
	preamble := p.preamble(width)
	preamble = preamble[:max(min(len(preamble), height-len(p.fields)-1), 0)]
	if room := height - len(preamble) - len(p.fields) - 1; p.Folder != nil && room > 0 {
		return slices.Concat(preamble, style.Fill(p.Form.View(width, len(p.fields)+1), len(p.fields)+1), p.Folder.lines(width, room))
	}
	return append(preamble, p.Form.View(width, height-len(preamble))...)
}

func (p *Prompt) enterHint(Context) string {
	if p.Form.IsOnLastField() {
		return p.verb
	}
	return "next"
}

func (p *Prompt) enter(ui Context) {
	if p.Form.IsOnLastField() {
		p.submit(ui)
	} else {
		p.Form.Enter()
	}
}

func (p *Prompt) submit(ui Context) {
	for _, field := range p.fields {
		if field.Required && p.Form.Content().Member(field.Name).Text() == "" {
			p.Form.ShowProblem(schema.Problem{Path: record.Path{field.Name}})
			ui.Say(field.Label + " " + schema.RequiredMessage)
			return
		}
	}
	p.GoAhead(p.Form.Content())
}

func (p *Prompt) TakesText() (letters, lines bool) {
	return p.Form.IsTyping() || p.Form.IsChoosing(), false
}

// AskAgain empties some fields, and stays on the last of them.
func (p *Prompt) AskAgain(names ...string) {
	for _, name := range names {
		p.Form.GoToPath(record.Path{name})
		p.Form.Key(tea.KeyMsg{Type: tea.KeyCtrlU})
	}
}

// FormOf is a type for a form that is no record.
func FormOf(fields ...*schema.Field) *schema.Type {
	return &schema.Type{Root: GroupOf(fields...)}
}

func GroupOf(fields ...*schema.Field) *schema.Field {
	return &schema.Field{Kind: schema.Group, Members: func() []*schema.Field { return fields }}
}
