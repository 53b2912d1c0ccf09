package local

import (
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// generatedTime is how Cordra writes a time, so that records can move between the two.
const generatedTime = "2006-01-02T15:04:05.000Z"

// withGenerated fills in the generated fields that the content has, and adds those that it must have.
func withGenerated(t *schema.Type, r client.Record) *record.Node {
	content := r.Content
	if !t.MayHold(content, func(f *schema.Field, _ *record.Node) bool { return f.IsGenerated() }) {
		return content
	}
	for slot := missingGenerated(t, content); slot != nil; slot = missingGenerated(t, content) {
		content = slot.Set(record.NewString(""))
	}
	return t.MapValues(content, func(slot *schema.Slot) *record.Node {
		generated, known := generatedValue(slot.Field.Generated, r)
		if !known || slot.Node.Kind() == record.String && slot.Node.Text() == generated {
			return slot.Node
		}
		return record.NewString(generated)
	})
}

func missingGenerated(t *schema.Type, content *record.Node) *schema.Slot {
	for slot := range t.Bind(content).Walk() {
		field := slot.Field
		if slot.Node == nil && field.Required && field.IsGenerated() && field.Generated.Source != schema.FromElsewhere && slot.Parent.Node.IsContainer() {
			return slot
		}
	}
	return nil
}

func generatedValue(rule schema.Generated, r client.Record) (generated string, known bool) {
	switch rule.Source {
	case schema.FromID:
		generated = r.ID
	case schema.FromType:
		generated = r.Type
	case schema.FromCreatedOn:
		generated = r.Created.At.UTC().Format(generatedTime)
	case schema.FromCreatedBy:
		generated = r.Created.By
	case schema.FromModifiedOn:
		generated = r.Modified.At.UTC().Format(generatedTime)
	case schema.FromModifiedBy:
		generated = r.Modified.By
	default:
		return "", false
	}
	return strings.TrimPrefix(generated, rule.TrimPrefix), true
}
