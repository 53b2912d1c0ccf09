package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/internal/store"
	"kartotek/schema"
)

// Journal is where a profile's writes are noted: in the outbox until they are confirmed, and then in the history.
type Journal struct {
	Store   *store.Store
	Profile string
	// User is for a repository that has no users of its own.
	User string
	// Patience is how long a write that got no reply is given to show on the server.
	Patience time.Duration
}

// User is who the repository takes the writer for.
func (s Saver) User(ctx context.Context) (string, error) {
	authenticator, hasUsers := s.Repository.(client.Authenticator)
	if !hasUsers {
		return s.Journal.User, nil
	}
	identity, err := authenticator.Whoami(ctx)
	return cmp.Or(identity.Name, identity.UserID, "guest"), err
}

// attempt is one try at a write, with its row in the outbox.
type attempt struct {
	Saver
	options Options
	// entry is nil when nothing is journalled.
	entry *store.Sending
	// isPush is set when the row was there before, and so stays if the try fails.
	isPush   bool
	unlogged error
}

func (s Saver) newAttempt(options Options) *attempt {
	a := &attempt{Saver: s, options: options}
	if s.Journal != nil && !options.DryRun {
		a.entry = s.Journal.Store.NewSending()
		a.entry.Draft, a.entry.Undoes, a.entry.Force, a.entry.StandIn = options.Draft, options.Undoes, options.Force, options.StandIn
		a.entry.Item = options.Item
	}
	return a
}

func (a *attempt) close() {
	if a.entry != nil {
		a.entry.Close()
	}
}

func (a *attempt) hold(edit store.Edit, state store.State) {
	edit.Number, edit.Profile, edit.StandIn = a.entry.Number, a.Journal.Profile, a.entry.StandIn
	a.entry.Edit, a.entry.State, a.entry.Note, a.entry.Attempted = edit, state, "", time.Now()
}

// note journals a write before it is sent. A full disk does not stop a user's
// own save, since the server is then the only safe place for the work.
func (a *attempt) note(ctx context.Context, edit store.Edit, hasSecret bool) error {
	if a.entry == nil {
		return nil
	}
	a.hold(edit, store.Unknown)
	a.entry.LacksSecret = hasSecret
	if err := a.entry.Put(ctx); a.isPush || a.options.Item != 0 {
		return err
	}
	return nil
}

// drop is for a save that turned out to need no write.
func (a *attempt) drop(ctx context.Context) error {
	if a.entry == nil || a.entry.Number == 0 && a.entry.Draft == 0 {
		return nil
	}
	return a.entry.Drop(ctx)
}

// conclude takes the answer to a write, and if there was none asks the server what happened.
func (a *attempt) conclude(ctx context.Context, recordType *schema.Type, stored client.Record, err error) (client.Record, error) {
	unknown, isUnknown := errors.AsType[*client.UnknownOutcomeError](err)
	switch {
	case a.entry == nil || err != nil && !isUnknown:
		return stored, err
	case err == nil:
		a.confirm(ctx, recordType, stored)
		return stored, nil
	}
	a.entry.Attempted = time.Now()
	found, arrived, checkErr := a.settle(ctx, recordType)
	switch {
	case checkErr != nil && a.entry.Number == 0:
		return found, err
	case checkErr != nil:
		return found, &UnsettledError{Entry: a.entry.Number, Cause: checkErr}
	case !arrived:
		return found, &NotStoredError{unknown.Cause}
	}
	return found, nil
}

// confirm logs a write that has happened. stored has no content after a delete.
func (a *attempt) confirm(ctx context.Context, recordType *schema.Type, stored client.Record) {
	made := store.Change{Edit: Describe(cmp.Or(stored.Definition, recordType), a.entry.Base(), stored.Content), Did: a.entry.Action(), Undoes: a.entry.Undoes}
	made.ID, made.Profile, made.StandIn = cmp.Or(stored.ID, made.ID), a.Journal.Profile, a.entry.StandIn
	user, err := a.User(ctx)
	if made.User = user; err != nil {
		made.User = a.Journal.User
	}
	if _, err := a.entry.Confirm(ctx, made); err != nil {
		a.unlogged = fmt.Errorf("the change was made, but could not be logged in the history: %w", err)
	}
}

// abandon leaves the outbox as a failed try should, and returns the error to tell of.
func (a *attempt) abandon(ctx context.Context, err error) error {
	if err == nil || a.entry == nil || a.entry.Number == 0 {
		return err
	}
	// If the store fails here the row stays unknown, and is checked before it is sent.
	switch unsettled, isUnsettled := errors.AsType[*UnsettledError](err); {
	case isUnsettled:
		a.entry.Note, unsettled.StandIn = unsettled.Cause.Error(), a.giveStandIn()
		_ = a.entry.Put(ctx)
	case a.isPush:
		a.entry.State, a.entry.Note = store.Queued, reasonOf(err)
		_ = a.entry.Put(ctx)
	default:
		_ = a.entry.Withdraw(ctx)
	}
	return err
}

// UnsettledError is a write whose outcome is still not known. It is in the outbox.
type UnsettledError struct {
	Entry int64
	Cause error
	// StandIn is what to link to a new record by meanwhile.
	StandIn string
}

func (e *UnsettledError) Error() string {
	return fmt.Sprintf("outcome unknown: the save got no reply, and %s. It is entry %d in the outbox, and `kartotek push` checks the server before it sends anything",
		e.Reason(), e.Entry)
}

// Reason says why the server could not settle it.
func (e *UnsettledError) Reason() string {
	switch {
	case errors.Is(e.Cause, client.ErrUnreachable):
		return "the server cannot be reached"
	case errors.Is(e.Cause, context.Canceled):
		return "the check was cancelled"
	}
	return e.Cause.Error()
}

// NotStoredError is a write that got no reply, and that the server has been seen not to hold.
type NotStoredError struct{ Cause error }

func (e *NotStoredError) Error() string {
	return fmt.Sprintf("the save did not go through (%v); the server was checked, and nothing was stored, so it is safe to try again", e.Cause)
}
