package typeedit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// Edit is a type's fields as they were read, and as they are wanted.
type Edit struct {
	Type          string
	IsNew         bool
	Before, After Fields
}

const emptySchema = `{
  "$schema": "http://json-schema.org/draft-04/schema#",
  "type": "object"
}`

// Begin reads the fields of a type. A new one has only a title.
func Begin(ctx context.Context, s *session.Session, name string, isNew bool) (Edit, error) {
	if isNew {
		// A name that cannot be had is better told now than after all the work.
		_, err := Edit{Type: name, IsNew: true}.change(ctx, s)
		title := Field{Name: "title", Label: "Title", Kind: Text, Required: true, Shown: true, IsTitle: true}
		return Edit{Type: name, IsNew: true, After: Fields{title}}, err
	}
	recordType, definition, err := definitionOf(ctx, s, name)
	if err != nil {
		return Edit{}, err
	}
	fields := Read(definition.Source(), recordType)
	return Edit{Type: recordType.Name, Before: fields, After: fields}, nil
}

func definitionOf(ctx context.Context, s *session.Session, name string) (*schema.Type, *jsonschema.Schema, error) {
	types, err := ops.ChangeableTypes(ctx, s)
	if err != nil {
		return nil, nil, err
	}
	recordType, err := session.FindType(types, name)
	if err != nil {
		return nil, nil, err
	}
	if recorder, records := s.Repository.(client.SchemaRecorder); records {
		held, err := ops.TypeRecord(ctx, recorder, recordType.Name)
		if err != nil {
			return nil, nil, err
		}
		return recordType, jsonschema.Compile(held.Content.Member("schema"), jsonschema.Options{}), nil
	}
	definition, isSchema := recordType.Rules.(*jsonschema.Schema)
	if !isSchema {
		return nil, nil, hint.With(client.Errorf(client.ErrForbidden, "%s comes from a Cora pool, and its fields cannot be changed here", recordType.Name),
			"%s replaces it", hint.Command("types add --pool FILE"))
	}
	return recordType, definition, nil
}

// Changes has a line for each change.
func (e Edit) Changes() []string { return Describe(e.Before, e.After) }

// Run is the run that makes the edit. It is forced, since a value must follow its field also in a record that is not valid.
func (e Edit) Run() store.Run {
	if e.IsNew {
		return store.Run{Summary: "add the type " + e.Type}
	}
	return store.Run{Summary: "change the type " + e.Type + ": " + strings.Join(e.Changes(), "; "), Force: true}
}

// Plan is an edit that is ready to be made.
type Plan struct {
	ops.TypeChange
	Moves Moves
	// Notes tell of what else names a field that moves.
	Notes []string
}

// Plan makes the edit in the schema as it is now, and counts what that does to the records. It writes nothing.
func (e Edit) Plan(ctx context.Context, s *session.Session) (plan Plan, err error) {
	if plan.TypeChange, err = e.change(ctx, s); err != nil {
		return plan, err
	}
	plan.Moves = MovesBetween(e.Before, e.After)
	if err := checkGone(plan.New, nil, plan.Moves, e.After); err != nil {
		return plan, err
	}
	if plan.Impact, err = ops.ImpactOf(ctx, s, plan.TypeChange, plan.Moves.Apply); err != nil {
		return plan, err
	}
	plan.Notes, err = plan.notes(ctx, s)
	return plan, err
}

func (e Edit) change(ctx context.Context, s *session.Session) (change ops.TypeChange, err error) {
	definition := jsonschema.Compile(record.MustParse(emptySchema).WithMember("title", record.NewString(e.Type)), jsonschema.Options{})
	if e.IsNew {
		_, err = ops.ChangeableTypes(ctx, s)
	} else {
		_, definition, err = definitionOf(ctx, s, e.Type)
	}
	if err != nil {
		return change, err
	}
	source, err := Write(definition.Source(), e.Before, e.After)
	if err != nil {
		return change, err
	}
	if change, err = ops.JudgeType(ctx, s, e.Type, definition.Recompile(source)); err != nil {
		return change, err
	}
	if e.IsNew && change.Old != nil {
		return change, fmt.Errorf("there is a type %s already; edit that, or choose another name", change.Name)
	}
	if archive, archives := s.Repository.(client.TypeArchive); archives {
		_, _, err = archive.TrySchema(ctx, change.Name, change.Definition)
	}
	return change, err
}

// checkGone refuses to part from a name that the type would still have, by way of a schema that it refers to.
func checkGone(changed *schema.Type, group record.Path, moves Moves, after Fields) error {
	for _, m := range moves {
		isReused := slices.ContainsFunc(after, func(f Field) bool { return f.Name == m.from })
		if !isReused && slices.ContainsFunc(changed.Below(group), func(e schema.Entry) bool { return e.Field.Name == m.from }) {
			return refusal(m, "a schema that this one refers to with $ref has it too")
		}
		if at := after.origin(Field{Was: m.from}); at >= 0 {
			if err := checkGone(changed, group.Join(m.to), m.inside, after[at].Members); err != nil {
				return err
			}
		}
	}
	return nil
}

// notes are for what is left alone, since an undo of the run would not bring it back.
func (p Plan) notes(ctx context.Context, s *session.Session) (notes []string, err error) {
	if !p.Moves.TouchValues() {
		return nil, nil
	}
	templates, err := s.Store.Templates(ctx, s.Profile.Name)
	if err != nil {
		return nil, err
	}
	for _, t := range templates {
		if moved, _ := p.Moves.Apply(t.Content); t.Type == p.Name && moved != t.Content {
			notes = append(notes, "the template "+t.Name+" keeps the fields as they were; make it again afterwards")
		}
	}
	searches, _, err := s.Store.Searches(ctx, s.Profile.Name)
	for _, search := range searches {
		if slices.ContainsFunc(p.Moves, func(m move) bool { return m.to != m.from && strings.Contains(search.Text, m.from) }) {
			notes = append(notes, "the saved search "+search.Name+" may use a name that changes")
		}
	}
	return notes, err
}

// Propose has an item for the type, and then one for each record whose values move.
func (p Plan) Propose(e *bulk.Engine) bulk.Proposals {
	changes := []ops.TypeChange{p.TypeChange}
	if !p.Moves.TouchValues() {
		return e.ProposeTypes(changes, nil)
	}
	return e.ProposeTypes(changes, func(ctx context.Context, take func(store.Item) error) error {
		selection := bulk.Selection{Query: client.Query{Types: []string{p.Name}}}
		return bulk.Each(ctx, e, selection, "Reading", func(ctx context.Context, r bulk.Selected) (store.Item, error) {
			moved, err := p.Moves.Apply(r.Content)
			if err = errors.Join(r.Err, err); err != nil {
				return bulk.Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(err)), nil
			}
			if r.Record.Type != p.Name { // a search ignores case
				moved = r.Content
			}
			return e.Propose(ctx, r.Type, &r.Record, moved, true)
		}, take)
	})
}

// Draft is the edit as the store keeps it, or nil if nothing has been changed.
func (e Edit) Draft(scope store.Scope) *store.Draft {
	draft := &store.Draft{Edit: store.Edit{Scope: scope, Part: store.Types, Type: e.Type, Title: e.Type, At: time.Now()}}
	for _, line := range e.Changes() {
		draft.Differences = append(draft.Differences, store.Difference{Path: "changes", Label: "Changes", New: line})
	}
	if len(draft.Differences) == 0 {
		return nil
	}
	if draft.After = e.After.tree(); !e.IsNew {
		draft.Before = e.Before.tree()
	}
	return draft
}

func (fields Fields) tree() *record.Node {
	encoded, _ := json.Marshal(fields) // it is plain data
	return record.NewString(string(encoded))
}

// FromDraft reads what Draft made.
func FromDraft(draft store.Draft) (Edit, error) {
	e := Edit{Type: draft.Type, IsNew: draft.Before == nil}
	err := json.Unmarshal([]byte(draft.After.Text()), &e.After)
	if err == nil && !e.IsNew {
		err = json.Unmarshal([]byte(draft.Before.Text()), &e.Before)
	}
	if err != nil {
		return e, hint.With(fmt.Errorf("draft %d cannot be read", draft.Number), "%s removes it", hint.Command("drafts discard %d", draft.Number))
	}
	return e, nil
}
