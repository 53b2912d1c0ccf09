// Package save is the one path by which a record reaches a repository, from the
// editor and the commands alike.
package save

import (
	"kartotek/client"
	"kartotek/internal/app/store"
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

	// id is the one that a new record is to have, and suffix the end of one whose start the repository chooses.
	id, suffix string
	// extras are to be stored with a new record.
	extras *record.Node
	// described is what Edit gives, where that is at hand already.
	described *store.Edit
}

// WithID has a new record get a chosen id, or one that ends in a suffix. Only a client.IDChooser can do that.
func (p Plan) WithID(id, suffix string) Plan {
	p.id, p.suffix = id, suffix
	return p
}

// WithExtras has a new record get an access list or the like. Only a client.ExtrasKeeper can do that.
func (p Plan) WithExtras(extras *record.Node) Plan {
	p.extras = extras
	return p
}

// recordID is "" for a new record whose id the repository chooses.
func (p Plan) recordID() string {
	if p.Base != nil {
		return p.Base.ID
	}
	return p.id
}

// withContent is the same plan for other content.
func (p Plan) withContent(content *record.Node) Plan {
	return Prepare(p.Type, p.Base, content).WithID(p.id, p.suffix).WithExtras(p.extras)
}

// Prepare plans the saving of edited content.
func Prepare(recordType *schema.Type, base *client.Record, edited *record.Node) Plan {
	plan := Plan{Type: recordType, Base: base}
	plan.Content = plan.Form().Prepare(edited, plan.original())
	problems := plan.Form().CheckSave(plan.Content, plan.original())
	for i, inherited := range plan.Form().Inherited(problems, plan.Content, plan.original()) {
		if inherited || problems[i].Severity == schema.Warning {
			plan.Tolerated = append(plan.Tolerated, problems[i])
		} else {
			plan.Blocking = append(plan.Blocking, problems[i])
		}
	}
	return plan
}

// Form is the definition that the content follows, which for a new record may be one of its own.
func (p Plan) Form() *schema.Type {
	if p.Base == nil {
		return p.Type.Creating()
	}
	return p.Type
}

func (p Plan) original() *record.Node {
	if p.Base == nil {
		return nil
	}
	return p.Base.Content
}

// IsEmpty reports whether saving would change nothing.
func (p Plan) IsEmpty() bool {
	return p.Base != nil && p.Base.Type == p.Type.Name && record.Equal(p.Base.Content, p.Content)
}

// Changes lists what the save changes, but for placeholders and a new record's control data.
func (p Plan) Changes() []schema.Change {
	var changes []schema.Change
	oldType := p.Form()
	if p.Base != nil && p.Base.Definition != nil {
		oldType = p.Base.Definition
	}
	for _, change := range oldType.ChangesInto(p.Form(), p.original(), p.Content) {
		if change.Op != record.Added || !change.After.IsGenerated() && (p.Base != nil || !change.After.IsHidden()) {
			changes = append(changes, change)
		}
	}
	return changes
}

// HasNewSecrets reports whether the plan sets a password, which no store on disk may hold.
func (p Plan) HasNewSecrets() bool { return p.Form().HasNewSecrets(p.Content, p.original()) }

// CanForce reports whether the content can be sent in spite of its problems.
func (p Plan) CanForce() bool {
	for _, problem := range p.Blocking {
		if problem.Severity == schema.Unreadable {
			return false
		}
	}
	return true
}

// Objection is the local check's refusal, or nil.
func (p Plan) Objection(force bool) error {
	switch {
	case len(p.Blocking) == 0 || force && p.CanForce():
		return nil
	case p.Base != nil && p.Base.ReadOnly:
		// Putting the problems right would not help.
		return NotYours(*p.Base)
	}
	return &client.InvalidError{Problems: p.Blocking, Local: true}
}

func (p Plan) operation() Operation {
	if p.Base == nil {
		return Create
	}
	return Update
}
