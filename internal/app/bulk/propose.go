package bulk

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Proposals says what a job would do to each of its records, and writes nothing. A preview
// shows the items and a run carries them out, so the two cannot differ.
type Proposals func(ctx context.Context, take func(store.Item) error) error

// ProposeFix applies a fix to a selection. With force, a record may turn invalid.
func (e *Engine) ProposeFix(selection Selection, fix *recipe.Fix, force bool) Proposals {
	return e.KeepingUnique(force, func(ctx context.Context, take func(store.Item) error) error {
		fields := WatchFields(fix.Paths(e.Types))
		err := Each(ctx, e, selection, "Reading", func(ctx context.Context, r Selected) (store.Item, error) {
			fields.Meet(r)
			if r.Err != nil {
				return Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(r.Err)), nil
			}
			edited, err := fix.Apply(r.Type, r.Record)
			if err != nil {
				return Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(err)), nil
			}
			return e.Propose(ctx, r.Type, &r.Record, edited, force)
		}, take)
		if doubt := fix.Doubt(); doubt != nil && err == nil {
			err = client.Errorf(client.ErrQuery, "%w", doubt)
		}
		return cmp.Or(err, fields.Err())
	})
}

// Untouched is the item of a record that will not be written.
func Untouched(recordType *schema.Type, r client.Record, state store.ItemState, notes ...string) store.Item {
	item := store.Item{Edit: store.Edit{ID: r.ID, Type: r.Type}, State: state, Note: strings.Join(notes, "\n")}
	if r.Content != nil && state != store.Unchanged {
		item.Title = recordType.Title(r.Content)
	}
	return item
}

// Propose checks one edit as the save path will, and also where its new links lead. base is nil for a new record.
func (e *Engine) Propose(ctx context.Context, recordType *schema.Type, base *client.Record, edited *record.Node, force bool) (store.Item, error) {
	if base != nil && record.Equal(base.Content, edited) {
		return Untouched(recordType, *base, store.Unchanged), nil
	}
	plan := save.Prepare(recordType, base, edited)
	if plan.IsEmpty() {
		return Untouched(recordType, *base, store.Unchanged), nil
	}
	item := store.Item{Edit: plan.Edit(), State: store.Failed}
	broken, err := e.brokenLinks(ctx, newLinks(plan))
	if err != nil {
		return item, err
	}
	plan.Blocking = append(plan.Blocking, broken...)
	switch objection := plan.Objection(force); {
	case base != nil && base.ReadOnly:
		item.Note = save.NotYours(*base).Error()
	case plan.HasNewSecrets():
		item.Note = "it would set a password, and a run keeps its plan on disk; set it in one record at a time"
	case objection != nil:
		item.Note = e.noteOf(ctx, objection)
	default:
		item.State, item.Note = store.Pending, strings.Join(newWarnings(plan), "\n")
	}
	return item, nil
}

// newWarnings gives a line to each warning that the edit has brought.
func newWarnings(plan save.Plan) []string {
	if len(plan.Tolerated) == 0 {
		return nil
	}
	var original *record.Node
	if plan.Base != nil {
		original = plan.Base.Content
	}
	warnings := slices.DeleteFunc(slices.Clone(plan.Tolerated), func(p schema.Problem) bool { return p.Severity != schema.Warning })
	var lines []string
	for i, isInherited := range plan.Form().Inherited(warnings, plan.Content, original) {
		if !isInherited {
			lines = append(lines, "warning: "+warnings[i].WithPath())
		}
	}
	return lines
}

func newLinks(plan save.Plan) []*schema.Slot {
	links := plan.Form().Links(plan.Content)
	if plan.Base == nil || len(links) == 0 {
		return links
	}
	type identity struct{ field, target string }
	had := map[identity]bool{}
	for _, old := range plan.Type.Links(plan.Base.Content) {
		had[identity{old.Field.Name, old.Target()}] = true
	}
	return slices.DeleteFunc(links, func(link *schema.Slot) bool { return had[identity{link.Field.Name, link.Target()}] })
}

// noteOf gives each problem of an invalid record a line.
func (e *Engine) noteOf(ctx context.Context, err error) string {
	invalid, isInvalid := errors.AsType[*client.InvalidError](err)
	if !isInvalid {
		return e.Saver.Wording.Error(err)
	}
	lines := make([]string, len(invalid.Problems))
	for i, problem := range invalid.Problems {
		lines[i] = "invalid: " + problem.WithTitles(e.titles(ctx)).WithPath()
	}
	return strings.Join(lines, "\n")
}
