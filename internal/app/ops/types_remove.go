package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

// TypeRemoval is a type that is to go.
type TypeRemoval struct {
	Name string
	// Records is how many it has.
	Records int
	// LinkedFrom names the fields of other types that link to it, as "Book (author)".
	LinkedFrom []string
	// held is the record that defines it, where types are records.
	held client.Record
}

// PlanTypeRemoval writes nothing.
func PlanTypeRemoval(ctx context.Context, s *session.Session, name string) (removal TypeRemoval, err error) {
	types, err := ChangeableTypes(ctx, s)
	if err != nil {
		return removal, err
	}
	doomed, err := session.FindType(types, name)
	if err != nil {
		return removal, err
	}
	removal.Name, removal.LinkedFrom = doomed.Name, linksToType(types, doomed)
	if remover, removes := s.Repository.(client.SchemaRemover); removes {
		if removal.held, err = TypeRecord(ctx, remover, doomed.Name); err != nil {
			return removal, err
		}
		if removal.held.Extras, err = remover.Extras(ctx, removal.held); err != nil {
			return removal, err
		}
	}
	page, err := s.Repository.Search(ctx, client.Query{Types: []string{doomed.Name}, Limit: 1})
	removal.Records = max(page.Total, len(page.Hits))
	return removal, err
}

func linksToType(types schema.Types, target *schema.Type) (fields []string) {
	for _, other := range types {
		if other == target {
			continue
		}
		for _, entry := range other.Outline() {
			if link := entry.Field.Link; link != nil && slices.Contains(link.Types, target.LinkName()) {
				fields = append(fields, other.Name+" ("+entry.Path.WithoutRepeats().String()+")")
			}
		}
	}
	return fields
}

// Refusal is nil for a type that has no records.
func (r TypeRemoval) Refusal() error {
	if r.Records == 0 {
		return nil
	}
	return hint.With(client.Errorf(client.ErrForbidden, "the type %s has %s, and so has to stay", r.Name, text.Count(r.Records, "record")),
		"delete them first, or undo the import that made them; %s lists them", hint.Command("search --type %s", r.Name))
}

// Question asks whether to go ahead.
func (r TypeRemoval) Question() string {
	return "Remove the type " + r.Name + text.If(r.held.ID != "", ", with its schema and scripts") + "?"
}

// Warning is "" unless other types link to this one.
func (r TypeRemoval) Warning() string {
	return text.If(len(r.LinkedFrom) > 0, "these fields link to "+r.Name+", and would have no record of it to link to: "+text.List(r.LinkedFrom, 8))
}

// RemoveType goes by way of the history, so that an undo brings the type back.
func RemoveType(ctx context.Context, s *session.Session, removal TypeRemoval) (result save.Result, err error) {
	if err := s.Saver().Allow(ctx, save.Update); err != nil {
		return result, err
	}
	if remover, removes := s.Repository.(client.SchemaRemover); removes {
		if err = remover.DeleteSchema(ctx, removal.Name); err == nil {
			result.Unlogged = s.Saver().LogObserved(ctx, &removal.held, client.Record{ID: removal.held.ID, Type: removal.held.Type})
		}
		return result, err
	}
	archive, err := session.Need[client.TypeArchive](s, "have a type removed")
	if err != nil {
		return result, err
	}
	before, err := archive.TypeDefinitions(ctx)
	if err != nil {
		return result, err
	}
	return s.Saver().SetTypes(ctx, before, before.WithMember("types", before.Member("types").WithoutMember(removal.Name)))
}
