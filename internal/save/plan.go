// Package save is the one path by which a record reaches a repository, from the
// editor and the commands alike.
package save

import (
	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Plan is a save that has been prepared and checked, but not sent. Making one does no I/O.
type Plan struct {
	Type *schema.Type
	// Base is the record as it was read; nil for a new one.
	Base *client.Record
	// Content is what will be sent.
	Content *record.Node
	// Blocking are the problems that these edits brought.
	Blocking []schema.Problem
	// Tolerated are warnings, and problems that the record had already.
	Tolerated []schema.Problem
}

// Prepare plans the saving of edited content.
func Prepare(recordType *schema.Type, base *client.Record, edited *record.Node) Plan {
	plan := Plan{Type: recordType, Base: base, Content: recordType.Prepare(edited, base == nil)}
	problems := recordType.Check(plan.Content)
	for i, inherited := range recordType.Inherited(problems, plan.Content, plan.original()) {
		if inherited || problems[i].Severity == schema.Warning {
			plan.Tolerated = append(plan.Tolerated, problems[i])
		} else {
			plan.Blocking = append(plan.Blocking, problems[i])
		}
	}
	return plan
}

func (p Plan) original() *record.Node {
	if p.Base == nil {
		return nil
	}
	return p.Base.Content
}

// IsEmpty reports whether saving would change nothing.
func (p Plan) IsEmpty() bool { return p.Base != nil && record.Equal(p.Base.Content, p.Content) }

// Changes lists what the save changes, but for the placeholders of generated fields.
func (p Plan) Changes() []schema.Change {
	var changes []schema.Change
	for _, change := range p.Type.Changes(p.original(), p.Content) {
		if change.Op != record.Added || !change.After.Field.IsGenerated() {
			changes = append(changes, change)
		}
	}
	return changes
}

// CanForce reports whether the content can be sent in spite of its problems.
func (p Plan) CanForce() bool {
	for _, problem := range p.Blocking {
		if problem.Severity == schema.Unreadable {
			return false
		}
	}
	return true
}
