package main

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
	exitDone = iota
	exitFailed
	exitUsage
	exitInvalid
	exitConflict
	exitNotAllowed
	exitNotFound
	exitPartly
)

type codedError struct {
	error
	code int
}

func (e codedError) Unwrap() error { return e.error }

func withCode(code int, err error) error { return codedError{err, code} }

func usagef(format string, args ...any) error {
	return withCode(exitUsage, fmt.Errorf(format, args...))
}

func isA[E error](err error) bool {
	_, is := errors.AsType[E](err)
	return is
}

func exitCode(err error) int {
	if coded, is := errors.AsType[codedError](err); is {
		return coded.code
	}
	switch {
	case err == nil:
		return exitDone
	case isA[*client.UnknownOutcomeError](err):
		return exitFailed
	case isA[*schema.PathError](err), isA[*session.AmbiguousTypeError](err), errors.Is(err, client.ErrQuery), errors.Is(err, config.ErrNoProfile), errors.Is(err, session.ErrUsage):
		return exitUsage
	case isA[*client.InvalidError](err), isA[*schema.ValueError](err):
		return exitInvalid
	case isA[*client.ConflictError](err):
		return exitConflict
	case errors.Is(err, client.ErrSignIn), errors.Is(err, client.ErrForbidden):
		return exitNotAllowed
	case errors.Is(err, client.ErrNotFound):
		return exitNotFound
	case errors.Is(err, client.ErrIncomplete):
		return exitPartly
	}
	return exitFailed
}

// report tells of an error, if there is one, and gives the exit code.
func (s *streams) report(err error) int {
	s.inWorkbench = false
	if err == nil {
		err = s.outputErr
	}
	invalid, isInvalid := errors.AsType[*client.InvalidError](err)
	switch {
	case err == nil:
	case isInvalid:
		if invalid.Local {
			s.tell("kartotek: nothing was saved, because of what the record holds:")
		} else {
			s.tell("kartotek: nothing was saved, because the repository does not take it:")
		}
		for _, problem := range invalid.Problems {
			s.tell("  %s", problem.WithPath())
		}
		if invalid.Local {
			s.tell("Put that right, or add --force to send it anyway.")
		}
	case errors.Is(err, context.Canceled) && !isA[*client.UnknownOutcomeError](err):
		s.tell("kartotek: cancelled")
	default:
		s.tell("kartotek: %v", err)
	}
	if left, isLeft := errors.AsType[*save.LeftInOutboxError](err); isLeft {
		s.tell("The store failed too, so it is still entry %d in the outbox; %s keeps `push` from sending it.", left.Entry, hint.Command("outbox discard %d", left.Entry))
	}
	return exitCode(err)
}

func (env *environment) crashed(report string) error {
	if _, err := env.workspace.Dirs(); err != nil {
		return err
	}
	return env.workspace.Store().ReportCrash(report)
}
