package ops

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
)

// Called is what a method has done to its record.
type Called struct {
	// After has no content if the record is gone.
	After     client.Record
	IsChanged bool
	// Unlogged is why a change is not in the history.
	Unlogged error
}

// CallMethod journals a call, which may change its record in any way, and logs what it has changed.
func CallMethod(ctx context.Context, s *session.Session, id string, call func(context.Context) error) (Called, error) {
	saver := s.Saver()
	if err := saver.Allow(ctx, save.Update); err != nil {
		return Called{}, err
	}
	before, recordType, err := saver.Read(ctx, id)
	if err != nil {
		return Called{}, err
	}
	write, err := saver.Announce(ctx, save.Plan{Type: recordType, Base: &before, Content: before.Content})
	if err != nil {
		return Called{}, err
	}
	defer write.Close()
	callErr := call(ctx)
	if _, isLost := errors.AsType[*client.UnknownOutcomeError](callErr); callErr != nil && !isLost {
		return Called{}, write.Refused(ctx, callErr)
	}
	after, err := s.Repository.Get(ctx, id)
	if errors.Is(err, client.ErrNotFound) {
		after, err = client.Record{ID: id, Type: before.Type}, nil
	}
	if err != nil {
		return Called{After: before, Unlogged: write.Unsettled(ctx, err)}, callErr
	}
	// Also after a lost reply: what else the method did is not known, but this much is.
	isChanged := after.Type != before.Type || !record.Equal(before.Content, after.Content)
	return Called{After: after, IsChanged: isChanged, Unlogged: write.Made(ctx, after)}, callErr
}
