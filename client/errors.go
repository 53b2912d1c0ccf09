package client

import (
	"errors"
	"fmt"
	"time"

	"kartotek/schema"
)

// The kinds of failure that callers act on. Test for them with errors.Is. The
// text of a client's error is one sentence with the cause and the way out.
var (
	ErrNotFound = errors.New("not found")
	// ErrSignIn means that signing in, or signing in again, may help.
	ErrSignIn = errors.New("not signed in")
	// ErrForbidden means that this user, profile or server does not allow it.
	ErrForbidden   = errors.New("not allowed")
	ErrUnreachable = errors.New("unreachable")
	// ErrQuery is a raw query that the repository cannot read.
	ErrQuery = errors.New("bad query")
	// ErrNoSecret is a Login's answer when it has no secret to give.
	ErrNoSecret = errors.New("no secret")
	// ErrNewPassword comes with ErrSignIn when the password is right, but has to be changed first.
	ErrNewPassword = errors.New("the password must be changed")
)

// BusyError is a server that has turned a request away for now. It comes with ErrUnreachable.
type BusyError struct {
	// Wait is how long the server asks to be left alone; 0 if it does not say.
	Wait time.Duration
}

func (e *BusyError) Error() string { return "the server is busy" }

// Errorf makes an error of one of the kinds above, with a text all of its own.
func Errorf(kind error, format string, args ...any) error {
	return &kindError{kind, fmt.Errorf(format, args...)}
}

type kindError struct{ kind, text error }

func (e *kindError) Error() string   { return e.text.Error() }
func (e *kindError) Unwrap() []error { return []error{e.kind, e.text} }

// InvalidError is a record that was refused for what it holds. Nothing was stored.
type InvalidError struct {
	// Problems from a client need no Label. A Message continues a sentence about
	// its field, as in "was refused by the server: ...".
	Problems []schema.Problem
	// Local is set when kartotek's own check refused it, so that it was never sent.
	Local bool
}

func (e *InvalidError) Error() string {
	if len(e.Problems) == 1 {
		return "nothing was saved: " + e.Problems[0].String()
	}
	return fmt.Sprintf("nothing was saved: the record has %d problems", len(e.Problems))
}

// ConflictError is a record that changed after it was read. Nothing was stored.
type ConflictError struct{ Base, Theirs Record }

func (e *ConflictError) Error() string {
	who := ""
	if e.Theirs.Modified.By != "" {
		who = " by " + e.Theirs.Modified.By
	}
	return fmt.Sprintf("%s was changed%s after you opened it, so nothing was saved; load it again and repeat the change", e.Base.ID, who)
}

// UnknownOutcomeError is a write that was sent but got no usable reply. It may have happened.
type UnknownOutcomeError struct{ Cause error }

func (e *UnknownOutcomeError) Error() string {
	return fmt.Sprintf("it is not known whether the server made the change (%v); look for it before you try again", e.Cause)
}

func (e *UnknownOutcomeError) Unwrap() error { return e.Cause }
