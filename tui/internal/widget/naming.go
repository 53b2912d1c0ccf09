package widget

import (
	"context"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// AskForName opens a prompt for one name.
func AskForName(ui shell.Context, heading, suggested string, keep func(ctx context.Context, name string) error, done func(name string)) {
	field := &schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "One that you have used before is replaced."}
	if suggested != "" {
		field.Default = record.NewString(suggested)
	}
	p := shell.NewPrompt(heading, "keep", field)
	p.GoAhead = func(answers *record.Node) {
		name := strings.TrimSpace(answers.Member("name").Text())
		shell.Load(ui, "Keeping "+name, func(ctx context.Context) (string, error) { return name, keep(ctx, name) }, func(name string) {
			ui.Dismiss(func() { done(name) })
		})
	}
	ui.Push(p)
}
