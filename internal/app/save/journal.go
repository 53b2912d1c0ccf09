package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Journal is where a profile's writes are noted: in the outbox until they are confirmed, and then in the history.
type Journal struct {
	Store *store.Store
	Scope store.Scope
	// User is for a repository that has no users of its own.
	User string
	// SettleTime is how long a write that got no reply is given to show on the server.
	SettleTime time.Duration

	seen sightings
}

// User is who the repository takes the writer for.
func (s Saver) User(ctx context.Context) (string, error) {
	authenticator, hasUsers := s.whole().(client.Authenticator)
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
	// sent is the content that went, where that is not the plan's.
	sent *record.Node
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

// lock keeps this machine's other saves off a record, since few servers can.
func (a *attempt) lock(ctx context.Context, id string) (unlock func(), err error) {
	if a.entry == nil || id == "" || a.group != nil {
		return func() {}, nil
	}
	return a.Journal.Store.LockRecord(ctx, a.Journal.Scope, id)
}

// hold makes an edit the entry's, but does not store it.
func (a *attempt) hold(edit store.Edit) {
	if a.entry != nil {
		edit.Number, edit.Scope, edit.StandIn, edit.Part = a.entry.Number, a.Journal.Scope, a.entry.StandIn, a.part
		if adapter, isPart := a.Repository.(partRepository); isPart {
			edit.Extras = adapter.extras
		}
		a.entry.Edit = describePart(edit)
	}
}

func (a *attempt) enter(edit store.Edit, state store.State) {
	a.hold(edit)
	a.entry.State, a.entry.Note, a.entry.Attempted, a.entry.IsRestored = state, "", time.Now(), false
}

// note journals a write before it is sent. A full disk does not stop a user's own save, since
// the server is then the only safe place for the work. It does stop a delete, of which this is the only copy.
func (a *attempt) note(ctx context.Context, edit store.Edit, hasSecret bool) error {
	if a.entry == nil {
		return nil
	}
	a.enter(edit, store.Unknown)
	a.entry.LacksSecret = hasSecret
	if a.group != nil {
		return nil
	}
	switch err := a.entry.Put(ctx); {
	case err == nil, a.isPush, a.options.Item != 0:
		return err
	case edit.After == nil && !a.options.WithoutCopy:
		return &NoCopyError{edit.ID, err}
	}
	return nil
}

// NoCopyError is a delete that was not sent, because the store could not keep the record.
type NoCopyError struct {
	ID    string
	Cause error
}

func (e *NoCopyError) Error() string {
	return fmt.Sprintf("no copy of %s can be kept for an undo (%v)", e.ID, e.Cause)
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
	found, arrived, checkErr := client.Record{}, false, client.Errorf(ErrInDoubt, "%v", unknown.Cause)
	if !errors.Is(err, client.ErrPartlyWritten) {
		found, arrived, checkErr = a.settle(ctx, recordType)
	}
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
	made := a.changeTo(ctx, recordType, stored)
	if a.group != nil {
		a.group.made = &made
		return
	}
	_, err := a.entry.Confirm(ctx, made)
	a.noteUnlogged(err)
}

func (a *attempt) noteUnlogged(err error) {
	if err != nil {
		a.unlogged = fmt.Errorf("the change was made, but could not be logged in the history: %w", err)
	}
}

// changeTo is the entry as the history will have it.
func (a *attempt) changeTo(ctx context.Context, recordType *schema.Type, stored client.Record) store.Change {
	recordType, after := cmp.Or(stored.Definition, recordType), stored.Content
	// What others have saved meanwhile is not this write's to undo.
	if stored.AsWritten != nil && !AreAlike(recordType, stored.AsWritten, after) {
		after = stored.AsWritten
	}
	edit := a.entry.Edit
	if a.group == nil || stored.Definition != nil || !record.Equal(after, edit.After) {
		edit = Describe(recordType, a.entry.Base(), record.TracedLike(after, a.entry.After))
	}
	edit.ID, edit.Scope, edit.StandIn = cmp.Or(stored.ID, edit.ID), a.Journal.Scope, a.entry.StandIn
	edit.Part, edit.Extras, edit.Unkept = a.part, a.entry.Extras, a.entry.Unkept
	user, err := a.User(ctx)
	if err != nil {
		user = a.Journal.User
	}
	return store.Change{Edit: describePart(edit), Did: a.entry.Action(), User: user, Undoes: a.entry.Undoes, NewVersion: stored.Version}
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
		a.entry.State, a.entry.Note = store.Queued, reasonOf(err, a.Wording)
		_ = a.entry.Put(ctx)
	default:
		if a.entry.Withdraw(ctx) != nil {
			return &LeftInOutboxError{a.entry.Number, err}
		}
	}
	return err
}

// LeftInOutboxError is a failed save that the store would not let go of. A push would send it.
type LeftInOutboxError struct {
	Entry int64
	Cause error
}

func (e *LeftInOutboxError) Error() string { return e.Cause.Error() }
func (e *LeftInOutboxError) Unwrap() error { return e.Cause }

// UnsettledError is a write whose outcome is still not known. It is in the outbox.
type UnsettledError struct {
	Entry int64
	Cause error
	// StandIn is what to link to a new record by meanwhile.
	StandIn string
}

func (e *UnsettledError) Error() string {
	if errors.Is(e.Cause, ErrInDoubt) {
		return fmt.Sprintf("outcome unknown: the save was not confirmed, and %s. It is entry %d in the outbox", e.Reason(), e.Entry)
	}
	return fmt.Sprintf("outcome unknown: the save got no reply, and %s. It is entry %d in the outbox", e.Reason(), e.Entry)
}

// Hint implements hint.Hinter.
func (e *UnsettledError) Hint() hint.Hint {
	if errors.Is(e.Cause, ErrInDoubt) {
		return lookAndDecide(e.Entry)
	}
	return hint.New("%s checks the server before it sends anything", hint.Command("push"))
}

func lookAndDecide(entry int64) hint.Hint {
	return hint.New("look, and then %s or %s", hint.Command("outbox resend %d", entry), hint.Command("outbox discard %d", entry))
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

// Unwrap shows only that the server is busy, which the next write would meet too.
func (e *NotStoredError) Unwrap() []error {
	if busy, isBusy := errors.AsType[*client.BusyError](e.Cause); isBusy {
		return []error{busy, client.ErrUnreachable}
	}
	return nil
}
