package bulk

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/starter"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// PlanType is ops.PlanType for the engine's repository.
func (e *Engine) PlanType(ctx context.Context, name string, definition *jsonschema.Schema) (ops.TypeChange, error) {
	return ops.PlanType(ctx, e.session, name, definition)
}

// ProposeStarter adds those of a set's types that are not there yet.
func (e *Engine) ProposeStarter(set starter.Set) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		var changes []ops.TypeChange
		for _, t := range set.Types {
			if old, exists := e.Types.Find(t.Name); exists {
				e.Warn("the type " + old.Name + " is there already, and stays as it is")
				continue
			}
			change, err := e.PlanType(ctx, t.Name, t.Schema)
			if err != nil {
				return err
			}
			changes = append(changes, change)
		}
		return e.ProposeTypes(changes, nil)(ctx, func(item store.Item) error {
			item.Differences = fieldsOf(changes[slices.IndexFunc(changes, func(c ops.TypeChange) bool { return c.Name == item.Title })].New)
			return take(item)
		})
	}
}

// fieldsOf shows a new type as its fields, which says more than its definition.
func fieldsOf(recordType *schema.Type) (fields []store.Difference) {
	for _, slot := range recordType.Bind(recordType.Blank()).Children() {
		if !slot.IsGenerated() {
			fields = append(fields, store.Difference{Path: slot.Field.Name, Label: slot.Field.Label, New: slot.Field.Kind.String()})
		}
	}
	return fields
}

// ProposeTypes has a run put some types, and then do what those proposals say, which may be nil. They are made by the new types.
func (e *Engine) ProposeTypes(changes []ops.TypeChange, then Proposals) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		for _, change := range changes {
			item, err := e.proposeType(ctx, change)
			if err != nil {
				return err
			}
			item.Title, item.Effect = change.Name, store.ChangesTypes
			if err := take(item); err != nil {
				return err
			}
			if item.State == store.Failed {
				return nil
			}
			others := slices.DeleteFunc(slices.Clone(e.Types), func(t *schema.Type) bool { return t.Name == change.Name })
			e.Types = slices.Concat(others, schema.Types{change.New})
			if change.Old == nil {
				e.coming = append(e.coming, change.Name)
			}
		}
		if then == nil {
			return nil
		}
		return then(ctx, take)
	}
}

func (e *Engine) proposeType(ctx context.Context, change ops.TypeChange) (store.Item, error) {
	if recorder, hasRecords := e.Saver.Repository.(client.SchemaRecorder); hasRecords {
		return e.proposeTypeRecord(ctx, recorder, change)
	}
	archive, archives := e.Saver.Repository.(client.TypeArchive)
	if !archives {
		return store.Item{}, session.Usagef("the types of this repository cannot be changed from here")
	}
	before, after, err := archive.TrySchema(ctx, change.Name, change.Definition)
	item := store.Item{Edit: save.TypesEdit(before, after), State: store.Pending}
	if record.Equal(before, after) {
		item.State = store.Unchanged
	}
	return item, err
}

// proposeTypeRecord changes a type as the record that it is, so that the rest of that stays.
func (e *Engine) proposeTypeRecord(ctx context.Context, recorder client.SchemaRecorder, change ops.TypeChange) (store.Item, error) {
	held, exists, err := recorder.SchemaRecord(ctx, change.Name)
	if err != nil {
		return store.Item{}, err
	}
	base := &held
	if !exists {
		base, held = nil, recorder.(client.SchemaDrafter).DraftSchemaRecord(change.Name)
	}
	content := held.Content.WithMember("schema", change.Definition.Source())
	if change.BaseURI != "" {
		content = content.WithMember("baseUri", record.NewString(change.BaseURI))
	}
	return e.Propose(ctx, held.TypeIn(e.Types), base, content, false)
}
