package save

import (
	"context"
	"fmt"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Deletion is what a user should know before a record is deleted.
type Deletion struct {
	Record client.Record
	// Referrers counts the records that link to it, where the repository can tell.
	Referrers int
}

// PlanDeletion reads a record and finds out what its going would break.
func (s Saver) PlanDeletion(ctx context.Context, id string) (Deletion, error) {
	if err := s.Allow(ctx, Delete); err != nil {
		return Deletion{}, err
	}
	found, err := s.Repository.Get(ctx, id)
	deletion := Deletion{Record: found}
	if counter, counts := s.Repository.(client.ReferrerCounter); counts && err == nil {
		deletion.Referrers, err = counter.CountReferrers(ctx, id)
	}
	return deletion, err
}

// Caution says what is at stake.
func (d Deletion) Caution() string {
	const final = "This cannot be undone."
	if d.Referrers == 0 {
		return final
	}
	return fmt.Sprintf("The links to it in %s will point at nothing. %s", text.Count(d.Referrers, "other record"), final)
}

// Delete removes a record, unless it has changed since it was read.
func (s Saver) Delete(ctx context.Context, seen client.Record, options Options) error {
	if err := s.Allow(ctx, Delete); err != nil {
		return err
	}
	current, err := s.Repository.Get(ctx, seen.ID)
	if err != nil {
		return err
	}
	if current.Version != seen.Version && !record.Equal(current.Content, seen.Content) {
		return &client.ConflictError{Base: seen, Theirs: current}
	}
	// A dry run stops here, because Cordra takes one for a real delete.
	if options.DryRun {
		return nil
	}
	return s.Repository.(client.Deleter).Delete(ctx, seen.ID)
}
