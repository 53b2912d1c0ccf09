package edit

import (
	"context"

	"kartotek/forms"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/store"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// usualCache has the usual fields that have been read or learnt since the workbench started.
type usualCache struct {
	byType map[scopedType]ops.UsualFields
}

type scopedType struct {
	scope store.Scope
	name  string
}

// usualOpening brings one new record's form to its type's usual fields.
type usualOpening struct {
	form       *forms.Form
	recordType *schema.Type
	key        scopedType
	// keys is the count of keys when the form opened.
	keys int
}

// openOnUsualFields starts from a guess, goes on to what is remembered, and takes a sample if that is old or missing.
func openOnUsualFields(ui shell.Context, form *forms.Form, recordType *schema.Type) {
	s := ui.Session()
	o := usualOpening{form: form, recordType: recordType, key: scopedType{s.Scope(), recordType.Name}, keys: shell.KeysPressed(ui)}
	usual, isKnown := shell.State[usualCache](ui).byType[o.key]
	isLong := form.HoldsBack()
	if !isKnown {
		usual = ops.GuessUsualFields(recordType)
	}
	form.OpenOn(usual.Has)
	if !isLong || usual.IsFresh() || s.Profile.Name == "" {
		return
	}
	// Keys wait for this one small file, so that typing ahead always meets the same form.
	shell.Load(ui, "Opening the form", func(context.Context) (ops.UsualFields, error) {
		if remembered, found := ops.RememberedUsualFields(s, recordType); found {
			return remembered, nil
		}
		return usual, nil
	}, func(known ops.UsualFields) {
		o.adopt(ui, known)
		if !known.IsFresh() {
			o.learn(ui)
		}
	})
}

// learn tells of no failure: the form works as it is, and the next new record tries again.
func (o usualOpening) learn(ui shell.Context) {
	s := ui.Session()
	shell.Aside(ui, func(ctx context.Context) (func(), error) {
		usual, found, err := ops.LearnUsualFields(ctx, s, o.recordType)
		return func() {
			if found {
				o.adopt(ui, usual)
			}
		}, err
	}, func(apply func(), _ error) { apply() })
}

// adopt changes the form only if no key has been pressed in it. Otherwise the next new record gains.
func (o usualOpening) adopt(ui shell.Context, usual ops.UsualFields) {
	cache := shell.State[usualCache](ui)
	if cache.byType == nil {
		cache.byType = map[scopedType]ops.UsualFields{}
	}
	cache.byType[o.key] = usual
	if shell.KeysPressed(ui) == o.keys {
		o.form.OpenOn(usual.Has)
	}
}
