package save

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// maxDifference bounds a value as the lists show it. The trees beside it are whole.
const maxDifference = 10_000

// Describe puts an edit in the form that is stored, without its secrets. base is nil for a new record, and after for a deleted one.
func Describe(recordType *schema.Type, base *client.Record, after *record.Node) store.Edit {
	return NewDescriber(recordType, base).Describe(after)
}

// Describer is Describe for one edit after another of the same record, as an editor's drafts are. It looks through the base only once.
type Describer struct {
	recordType, oldType *schema.Type
	base                *client.Record
	before              func() *record.Node
}

// NewDescriber does no work yet.
func NewDescriber(recordType *schema.Type, base *client.Record) *Describer {
	d := &Describer{recordType: recordType, oldType: recordType, base: base}
	if base != nil {
		d.oldType = cmp.Or(base.Definition, recordType)
		d.before = sync.OnceValue(func() *record.Node { return d.oldType.WithoutSecrets(base.Content) })
	}
	return d
}

// IsFor reports whether it was made with these.
func (d *Describer) IsFor(recordType *schema.Type, base *client.Record) bool {
	return d != nil && d.recordType == recordType && d.base == base
}

// ordinaryChanges lists the changes if the record had no secrets and only plain texts differ, so that it has none now either.
func (d *Describer) ordinaryChanges(after *record.Node) (changes []schema.Change, areOrdinary bool) {
	if after == nil || d.base == nil || d.oldType != d.recordType || d.before() != d.base.Content {
		return nil, false
	}
	changes = d.recordType.Changes(d.base.Content, after)
	return changes, !slices.ContainsFunc(changes, func(c schema.Change) bool {
		return c.Op != record.Changed || c.New.Kind() != record.String || c.New.IsBlank() || c.After.Field.IsConfidential() || c.After.Field.Kind != schema.Text
	})
}

// Describe may be called from any goroutine.
func (d *Describer) Describe(after *record.Node) store.Edit {
	recordType, oldType, base := d.recordType, d.oldType, d.base
	edit := store.Edit{Type: recordType.Name, OldType: recordType.Name, At: time.Now()}
	if base != nil {
		edit.ID, edit.OldType, edit.Version, edit.Before = base.ID, base.Type, base.Version, d.before()
	}
	changes, areOrdinary := d.ordinaryChanges(after)
	switch {
	case areOrdinary:
		edit.After = after
	case after == nil:
		changes = oldType.ChangesInto(recordType, edit.Before, edit.Before.MapChildren(func(int, *record.Node) *record.Node { return nil }))
	default:
		edit.After = recordType.WithoutSecrets(after)
		changes = oldType.ChangesInto(recordType, edit.Before, record.Prune(edit.After))
	}
	edit.Title = recordType.Title(cmp.Or(edit.After, edit.Before))
	changes = slices.DeleteFunc(changes, func(c schema.Change) bool {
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
			Links: change.Links(),
		}
	}
	return differences
}

func replacesSecret(c schema.Change) bool {
	return c.Op != record.Added && c.Op != record.Moved && c.Before != nil && holdsSecretField(c.Before)
}

func holdsSecretField(slot *schema.Slot) bool {
	for below := range slot.Walk() {
		if below.Node != nil && below.Field.IsConfidential() {
			return true
		}
	}
	return false
}

// Edit is the plan in the form that is stored.
func (p Plan) Edit() store.Edit {
	if p.described != nil {
		edit := *p.described
		edit.At = time.Now()
		return edit
	}
	edit := Describe(p.Form(), p.Base, p.Content)
	edit.ID, edit.Suffix, edit.Extras = cmp.Or(edit.ID, p.id), p.suffix, p.extras
	if p.Base != nil && cmp.Or(p.Base.Definition, p.Form()).MayHoldSecret(p.Base.Content) && slices.ContainsFunc(p.Changes(), replacesSecret) {
		edit.Unkept = []string{"the password or secret that it replaced"}
	}
	return edit
}
