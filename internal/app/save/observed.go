package save

import (
	"context"

	"kartotek/client"
	"kartotek/schema"
)

// LogObserved puts a change in the history that the repository made in a way of its own, such as by
// a method or a batch, so that it can be undone. base is nil for a new record, and stored has no content after a delete.
func (s Saver) LogObserved(ctx context.Context, recordType *schema.Type, base *client.Record, stored client.Record) error {
	a := s.newAttempt(Options{})
	defer a.close()
	if a.entry == nil {
		return nil
	}
	edit := Describe(recordType, base, stored.Content)
	if stored.Content == nil {
		edit.Extras = base.Extras
	}
	a.hold(edit)
	a.confirm(context.WithoutCancel(ctx), recordType, stored)
	return a.unlogged
}
