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
	// Impact is nil where the repository takes records that fail their type, and so none is locked by the change.
	Impact *Impact
}

// Impact counts the stored records, and those that pass the old type but would fail the new.
type Impact struct {
	Stored, Broken int
	// Examples are the first few of those, each with its first problem.
	Examples []string
}

const maxExamples = 10

// PlanType writes nothing.
func PlanType(ctx context.Context, s *session.Session, name string, definition *jsonschema.Schema) (change TypeChange, err error) {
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
	judge, judges := s.Repository.(client.SchemaRecorder)
	if !judges {
		return change, nil
	}
	if change.New, err = judge.Judging(ctx, change.Name, definition); err != nil {
		return change, err
	}
	change.Impact, err = impactOf(ctx, s, change)
	return change, err
}

func impactOf(ctx context.Context, s *session.Session, change TypeChange) (*Impact, error) {
	impact := &Impact{}
	err := client.List(ctx, s.Repository, client.Harvest{Query: client.Query{Types: []string{change.Name}}}, func(batch client.Batch) error {
		if err := s.Complete(ctx, batch.Records, nil); err != nil {
			return err
		}
		for _, stored := range batch.Records {
			if stored.Type == change.Name { // the search ignores case
				impact.add(change, stored)
			}
		}
		client.Report(ctx, client.Progress{Doing: "Checking", Done: int64(impact.Stored), Total: int64(max(batch.Total, 0)), Unit: "records"})
		return nil
	})
	return impact, err
}

func (i *Impact) add(change TypeChange, stored client.Record) {
	i.Stored++
	problems := faults(change.New, stored.Content)
	if len(problems) == 0 || change.Old != nil && len(faults(change.Old, stored.Content)) > 0 {
		return
	}
	i.Broken++
	if len(i.Examples) < maxExamples {
		i.Examples = append(i.Examples, stored.ID+": "+problems[0].WithPath())
	}
}

func faults(recordType *schema.Type, content *record.Node) []schema.Problem {
	return slices.DeleteFunc(recordType.Check(content), func(p schema.Problem) bool { return p.Severity == schema.Warning })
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
