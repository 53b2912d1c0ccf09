package browse

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/session"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// completer offers fields and values for the end of the search line.
type completer struct {
	// fields are those of the types that have been listed, gathered off the model's goroutine.
	fields []condition.Field
	// name is the field whose values have been counted, or are being counted.
	name     string
	field    facets.Field
	values   []client.Bucket
	counting shell.Task
}

// completion takes the place of the last token.
type completion struct{ token, label string }

// minCompleted letters are typed before a field is offered, since most words are no field.
const minCompleted = 2

// fieldsOf lists the fields of the hits' types, or of the one type that was searched.
func fieldsOf(hits []client.Record, types, searched schema.Types) (fields []condition.Field) {
	var met schema.Types
	if len(searched) == 1 {
		met = searched
	}
	for _, hit := range hits {
		if recordType := hit.TypeIn(types); !slices.Contains(met.Names(), recordType.Name) {
			met = append(met, recordType)
		}
	}
	for _, recordType := range met {
		fields = append(fields, condition.Fields(recordType)...)
	}
	return fields
}

func (c *completer) learn(fields []condition.Field) {
	known := map[string]bool{}
	c.fields = slices.DeleteFunc(append(fields, c.fields...), func(f condition.Field) bool {
		isKnown := known[f.Name]
		known[f.Name] = true
		return isKnown
	})
}

// completions lists what the last token may become. takes is false if none is to be taken yet: FIELD= is a condition as it stands.
func (b *Browser) completions(ui shell.Context) (offered []completion, takes bool) {
	token := condition.Unfinished(b.query.Text())
	if b.raw || token == "" || !b.query.IsAtEnd() {
		return nil, false
	}
	name, operator, value := condition.Cut(token)
	if operator == "" {
		return b.completer.names(name), true
	}
	if name != b.completer.name || operator != "=" && operator != "!=" {
		return nil, false
	}
	value = strings.TrimPrefix(value, `"`)
	for _, bucket := range b.completer.values {
		label := b.completer.field.Show(bucket.Value, ui.Types(), records.LinkTitles(ui))
		switch {
		case bucket.Value == "":
		case value == bucket.Value || value == label || strings.HasSuffix(token, `"`) && value != "":
			return nil, false
		case text.StartsWords(label, value) || strings.HasPrefix(bucket.Value, value):
			offered = append(offered, completion{condition.OnLine(name, operator, bucket.Value), label})
		}
	}
	return offered, value != ""
}

func (c *completer) names(typed string) (offered []completion) {
	if len([]rune(typed)) < minCompleted {
		return nil
	}
	folded := text.Fold(typed)
	for _, field := range c.fields {
		if strings.HasPrefix(text.Fold(field.Name), folded) || strings.HasPrefix(text.Fold(field.Field.Label), folded) {
			offered = append(offered, completion{condition.OnLine(field.Name, "", ""), field.Name})
		}
	}
	for _, stamp := range condition.Stamps {
		if strings.HasPrefix(stamp, typed) {
			offered = append(offered, completion{stamp, stamp})
		}
	}
	// A field's whole name may be a word that is searched for.
	return slices.DeleteFunc(offered, func(other completion) bool { return other.token == typed })
}

// complete reports false if there is nothing to take.
func (b *Browser) complete(ui shell.Context) bool {
	offered, takes := b.completions(ui)
	if len(offered) == 0 || !takes {
		return false
	}
	b.query = forms.NewBuffer(strings.TrimSuffix(b.query.Text(), condition.Unfinished(b.query.Text())) + offered[0].token)
	return true
}

// countValues fetches the commonest values of the field that the last token names.
func (b *Browser) countValues(ui shell.Context) {
	c := &b.completer
	name, operator, _ := condition.Cut(condition.Unfinished(b.query.Text()))
	if b.raw || operator != "=" && operator != "!=" || name == c.name || !ui.Connection().IsOpen {
		return
	}
	c.name, c.values = name, nil
	s, types, query := ui.Session(), ui.Types(), b.typeQuery()
	type counted struct {
		field  facets.Field
		values []client.Bucket
	}
	shell.Perform(ui, &c.counting, "", func(ctx context.Context) (out counted, err error) {
		searched := session.SearchedTypes(types, query)
		at := slices.IndexFunc(searched, func(t *schema.Type) bool { return t.PathsCalled(name) != nil })
		if err := shell.Pause(ctx, shell.TypingPause); err != nil || at < 0 {
			return out, err
		}
		path := table.WithRepeats(name, searched[at])
		out.field = facets.Field{Path: path, Definition: searched[at].FieldAt(path)}
		if out.field.Definition == nil || out.field.Definition.IsConfidential() {
			return out, nil
		}
		counts, err := s.Facets(ctx, query, []record.Path{path})
		if err == nil {
			out.values = counts.Facets[0].Buckets
		}
		for _, option := range out.field.Definition.Choices {
			if !slices.ContainsFunc(out.values, func(other client.Bucket) bool { return other.Value == option.Value.Text() }) {
				out.values = append(out.values, client.Bucket{Value: option.Value.Text()})
			}
		}
		return out, nil
	}, func(out counted, _ error) { c.field, c.values = out.field, out.values }) // the search tells of a failure
}
