package ops

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
)

// Creatable narrows types to those that this user may create records of.
func Creatable(ctx context.Context, s *session.Session, types schema.Types) (schema.Types, error) {
	rights, limited := s.Repository.(client.CreationRights)
	if !limited {
		return types, nil
	}
	names, err := rights.CreatableTypes(ctx)
	if errors.Is(err, client.ErrUnreachable) {
		return types, nil // the save can be queued, and the server judges it then
	}
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !slices.Contains(names, t.Name) }), err
}

// TypeChange is a schema that is to become a type, and what that would do to the stored records.
type TypeChange struct {
	// Name is spelt as the repository has it, if the type is there.
	Name       string
	Definition *jsonschema.Schema
	// BaseURI is how other schemas refer to it, where types are records. It may be "".
	BaseURI string
	// Old is nil for a new type.
	Old, New *schema.Type
	// Impact is nil until the records have been counted.
	Impact *Impact
}

// ChangeableTypes lists the types of a repository whose types can be changed, and refuses any other.
func ChangeableTypes(ctx context.Context, s *session.Session) (schema.Types, error) {
	if _, err := session.Need[client.SchemaStore](s, "have its types changed from here"); err != nil {
		return nil, err
	}
	return s.Repository.Types(ctx)
}

// TypeRecord reads the record that defines a type.
func TypeRecord(ctx context.Context, recorder client.SchemaRecorder, name string) (client.Record, error) {
	held, exists, err := recorder.SchemaRecord(ctx, name)
	if err == nil && !exists {
		err = client.Errorf(client.ErrForbidden, "%s is built in, and cannot be removed or changed", name)
	}
	return held, err
}

// PlanType is JudgeType, with the Impact on records that stay as they are. It writes nothing.
func PlanType(ctx context.Context, s *session.Session, name string, definition *jsonschema.Schema) (TypeChange, error) {
	change, err := JudgeType(ctx, s, name, definition)
	if err == nil {
		change.Impact, err = ImpactOf(ctx, s, change, nil)
	}
	return change, err
}

// JudgeType makes a type of a schema as the repository would. It reads no records.
func JudgeType(ctx context.Context, s *session.Session, name string, definition *jsonschema.Schema) (change TypeChange, err error) {
	if _, err := session.Need[client.SchemaStore](s, "take a JSON Schema"); err != nil {
		return change, err
	}
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return change, err
	}
	change = TypeChange{Name: name, Definition: definition, New: definition.Type(name)}
	if old, exists := types.Find(name); exists {
		change.Name, change.Old = old.Name, old
	}
	if judge, judges := s.Repository.(client.SchemaRecorder); judges {
		change.New, err = judge.Judging(ctx, change.Name, definition)
	}
	return change, err
}

// PutType goes by way of the history wherever the repository can take a change of types back.
func PutType(ctx context.Context, s *session.Session, change TypeChange) (save.Result, error) {
	switch repository := s.Repository.(type) {
	case client.SchemaRecorder:
		return putTypeRecord(ctx, s, repository, change)
	case client.TypeArchive:
		before, after, err := repository.TrySchema(ctx, change.Name, change.Definition)
		if err != nil {
			return save.Result{}, err
		}
		return s.Saver().SetTypes(ctx, before, after)
	}
	return save.Result{}, s.Repository.(client.SchemaStore).PutSchema(ctx, change.Name, change.Definition)
}

// putTypeRecord changes a type that is there as the record that it is, so that the rest of that stays and undo works.
func putTypeRecord(ctx context.Context, s *session.Session, recorder client.SchemaRecorder, change TypeChange) (result save.Result, err error) {
	held, exists, err := recorder.SchemaRecord(ctx, change.Name)
	if err != nil {
		return result, err
	}
	if !exists {
		if err := recorder.PutSchema(ctx, change.Name, change.Definition); err != nil {
			return result, err
		}
		if held, exists, err = recorder.SchemaRecord(ctx, change.Name); !exists {
			return result, err
		}
		result.Unlogged = s.Saver().LogObserved(ctx, nil, held)
		if change.BaseURI == "" {
			return result, nil
		}
	}
	base, recordType, err := s.Saver().Read(ctx, held.ID)
	if err != nil {
		return result, err
	}
	content := base.Content.WithMember("schema", change.Definition.Source())
	if change.BaseURI != "" {
		content = content.WithMember("baseUri", record.NewString(change.BaseURI))
	}
	return s.Saver().Commit(ctx, save.Prepare(recordType, &base, content), save.Options{Merge: true})
}

// PlanPool has the Impact of a Cora pool on each type that it would replace. It writes nothing.
func PlanPool(ctx context.Context, s *session.Session, pool []byte) (changes []TypeChange, err error) {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	incoming, err := cora.ReadPool(bytes.NewReader(pool))
	if err != nil {
		return nil, err
	}
	for _, t := range incoming.Types(cora.Options{}) {
		old, exists := types.Find(t.Name)
		if !exists {
			continue
		}
		change := TypeChange{Name: old.Name, Old: old, New: t}
		if change.Impact, err = ImpactOf(ctx, s, change, nil); err != nil {
			return nil, err
		}
		changes = append(changes, change)
	}
	return changes, nil
}

// PutPool adds the types of a Cora pool, in place of any of the same names.
func PutPool(ctx context.Context, s *session.Session, store client.PoolStore, pool []byte) (save.Result, error) {
	archive, archives := store.(client.TypeArchive)
	if !archives {
		_, err := store.PutPool(ctx, bytes.NewReader(pool), false)
		return save.Result{}, err
	}
	before, after, err := archive.TryPool(ctx, bytes.NewReader(pool))
	if err != nil {
		return save.Result{}, err
	}
	return s.Saver().SetTypes(ctx, before, after)
}
