package save

import (
	"context"

	"kartotek/client"
	"kartotek/schema"
)

// Read gets a record and the type to handle it by.
func (s Saver) Read(ctx context.Context, id string) (client.Record, *schema.Type, error) {
	found, err := s.Repository.Get(ctx, id)
	if err != nil || found.Definition != nil {
		return found, found.Definition, err
	}
	types, err := s.Repository.Types(ctx)
	return found, found.TypeIn(types), err
}

// PrepareStatus plans a change of status. The type must have Conventions.
func PrepareStatus(recordType *schema.Type, base client.Record, change func(*schema.Status)) Plan {
	status := recordType.Status(base.Content)
	change(&status)
	return Prepare(recordType, &base, recordType.Conventions.WithStatus(base.Content, status))
}

// Transition is a change of status that a user can ask for.
type Transition struct {
	// Verb and Done are for people: "publish", "published".
	Verb, Done string
	// Refusal says why a record in some status cannot make it, or gives "".
	Refusal func(schema.Status) string
	change  func(*schema.Status)
}

// The transitions. Going to the trash is a Deletion.
var (
	Publish = Transition{"publish", "published", func(status schema.Status) string {
		if status.Trashed {
			return "this record is in the trash; restore it first"
		}
		return unless(status.HasVisibility, noVisibility)
	}, func(status *schema.Status) { status.Published = true }}

	Unpublish = Transition{"unpublish", "unpublished", func(status schema.Status) string {
		return unless(status.HasVisibility, noVisibility)
	}, func(status *schema.Status) { status.Published = false }}

	Restore = Transition{"restore", "restored", func(status schema.Status) string {
		return unless(status.HasTrash, "this type of record has no trash, so a deleted one cannot be restored")
	}, func(status *schema.Status) { status.Trashed = false }}
)

const noVisibility = "this type of record is neither published nor unpublished"

func unless(holds bool, reason string) string {
	if holds {
		return ""
	}
	return reason
}

// IsMade reports whether a record in some status is as the transition would leave it.
func (t Transition) IsMade(status schema.Status) bool {
	changed := status
	t.change(&changed)
	return changed == status
}

// Transit reads a record and changes its status. One that has that status already is Unchanged.
func (s Saver) Transit(ctx context.Context, id string, transition Transition, options Options) (Result, error) {
	found, recordType, err := s.Read(ctx, id)
	if err != nil {
		return Result{}, err
	}
	if reason := transition.Refusal(recordType.Status(found.Content)); reason != "" {
		return Result{}, client.Errorf(client.ErrForbidden, "%s", reason)
	}
	options.Merge = true
	return s.Commit(ctx, PrepareStatus(recordType, found, transition.change), options)
}
