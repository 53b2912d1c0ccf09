package cli

import (
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// The exit codes. Scripts depend on them.
const (
	ExitDone = iota
	ExitFailed
	ExitUsage
	ExitInvalid
	ExitConflict
	ExitNotAllowed
	ExitNotFound
	ExitPartly
)

type codedError struct {
	error
	code int
}

func (e codedError) Unwrap() error { return e.error }

func WithCode(code int, err error) error { return codedError{err, code} }

func Usagef(format string, args ...any) error {
	return WithCode(ExitUsage, fmt.Errorf(format, args...))
}

func IsA[E error](err error) bool {
	_, is := errors.AsType[E](err)
	return is
}

func ExitCode(err error) int {
	if coded, is := errors.AsType[codedError](err); is {
		return coded.code
	}
	switch {
	case err == nil:
		return ExitDone
	case IsA[*client.UnknownOutcomeError](err):
		return ExitFailed
	case IsA[*schema.PathError](err), IsA[*session.AmbiguousTypeError](err), errors.Is(err, client.ErrQuery), errors.Is(err, config.ErrNoProfile), errors.Is(err, session.ErrUsage):
		return ExitUsage
	case IsA[*client.InvalidError](err), IsA[*schema.ValueError](err):
		return ExitInvalid
	case IsA[*client.ConflictError](err):
		return ExitConflict
	case errors.Is(err, client.ErrSignIn), errors.Is(err, client.ErrForbidden):
		return ExitNotAllowed
	case errors.Is(err, client.ErrNotFound):
		return ExitNotFound
	case errors.Is(err, client.ErrIncomplete):
		return ExitPartly
	}
	return ExitFailed
}

// Report tells of an error, if there is one, and gives the exit code.
func (s *Streams) Report(err error) int {
	s.IsQuiet = false
	if err == nil {
		err = s.OutputErr
	}
	invalid, isInvalid := errors.AsType[*client.InvalidError](err)
	switch {
	case err == nil:
	case isInvalid:
		if invalid.Local {
			s.Tell("kartotek: nothing was saved, because of what the record holds:")
		} else {
			s.Tell("kartotek: nothing was saved, because the repository does not take it:")
		}
		for _, problem := range invalid.Problems {
			s.Tell("  %s", problem.WithPath())
		}
		if invalid.Local {
			s.Tell("Put that right, or add --force to send it anyway.")
		}
	case errors.Is(err, context.Canceled) && !IsA[*client.UnknownOutcomeError](err):
		s.Tell("kartotek: cancelled")
	default:
		s.Tell("kartotek: %v", err)
	}
	if left, isLeft := errors.AsType[*save.LeftInOutboxError](err); isLeft {
		s.Tell("The store failed too, so it is still entry %d in the outbox; %s keeps `push` from sending it.", left.Entry, hint.Command("outbox discard %d", left.Entry))
	}
	return ExitCode(err)
}
