package save

import (
	"cmp"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/store"
	"kartotek/internal/text"
	"kartotek/schema"
)

// maxDifference bounds a value as the lists show it. The trees beside it are whole.
const maxDifference = 10_000

// Describe puts an edit in the form that is stored, without its secrets. base is nil for a new record, and after for a deleted one.
func Describe(recordType *schema.Type, base *client.Record, after *record.Node) store.Edit {
	edit, oldType := store.Edit{Type: recordType.Name, OldType: recordType.Name, At: time.Now()}, recordType
	if base != nil {
		oldType = cmp.Or(base.Definition, recordType)
		edit.ID, edit.OldType, edit.Version, edit.Before = base.ID, base.Type, base.Version, oldType.WithoutSecrets(base.Content)
	}
	shown := edit.Before.MapChildren(func(int, *record.Node) *record.Node { return nil })
	if after != nil {
		edit.After = recordType.WithoutSecrets(after)
		shown = record.Prune(edit.After)
	}
	edit.Title = recordType.Title(cmp.Or(edit.After, edit.Before))
	changes := slices.DeleteFunc(oldType.ChangesInto(recordType, edit.Before, shown), func(c schema.Change) bool {
		return managed(c.Slot()) || c.Slot().Field.Masked || c.Slot().IsHidden() && (base == nil || after == nil)
	})
	edit.Differences = inWords(changes)
	return edit
}

func inWords(changes []schema.Change) []store.Difference {
	differences := make([]store.Difference, len(changes))
	for i, change := range changes {
		old, new := change.Values(nil)
		differences[i] = store.Difference{
			Path: change.Path().String(), Label: change.Label(), Old: text.Shorten(old, maxDifference), New: text.Shorten(new, maxDifference),
		}
	}
	return differences
}

// Edit is the plan in the form that is stored.
func (p Plan) Edit() store.Edit {
	edit := Describe(p.Form(), p.Base, p.Content)
	edit.ID, edit.Suffix = cmp.Or(edit.ID, p.id), p.suffix
	return edit
}
