package tui

import (
	"context"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// askForName opens a prompt for one name.
func askForName(ui Context, heading, suggested string, keep func(ctx context.Context, name string) error, done func(name string)) {
	field := &schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "One that you have used before is replaced."}
	if suggested != "" {
		field.Default = record.NewString(suggested)
	}
	p := newPrompt(heading, "keep", field)
	p.goAhead = func(answers *record.Node) {
		name := strings.TrimSpace(answers.Member("name").Text())
		load(ui, "Keeping "+name, func(ctx context.Context) (string, error) { return name, keep(ctx, name) }, func(name string) {
			ui.dismiss(func() { done(name) })
		})
	}
	ui.push(p)
}
