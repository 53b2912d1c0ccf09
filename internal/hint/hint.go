// Package hint keeps an error's way out apart from its cause, so that a front end can word it for the profile in hand.
package hint

import (
	"errors"
	"fmt"
)

// Hint is a way out. Its arguments may be a Command or a Setting.
type Hint struct {
	format string
	args   []any
}

// New makes a hint that continues a sentence after a semicolon.
func New(format string, args ...any) Hint { return Hint{format, args} }

// IsOnly reports whether the hint suggests one command, and nothing else that has to be typed.
func (h Hint) IsOnly(command Invocation) bool { return len(h.args) == 1 && h.args[0] == any(command) }

// Hinter is an error that knows its way out. Its own text is only the cause.
type Hinter interface {
	error
	Hint() Hint
}

type hintedError struct {
	error
	hint Hint
}

func (e *hintedError) Hint() Hint    { return e.hint }
func (e *hintedError) Unwrap() error { return e.error }

// With gives an error a hint, in place of any that it has.
func With(err error, format string, args ...any) error {
	return &hintedError{err, New(format, args...)}
}

// Of gives an error's hint, which is the zero Hint if it has none.
func Of(err error) Hint {
	if hinter, has := errors.AsType[Hinter](err); has {
		return hinter.Hint()
	}
	return Hint{}
}

// Invocation is a kartotek command, without the program's name and the profile.
type Invocation struct{ line string }

// Command quotes each argument for the shell. A list of strings becomes several words.
func Command(format string, args ...any) Invocation {
	quoted := make([]any, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case string:
			quoted[i] = quote(arg)
		case []string:
			quoted[i] = quoteAll(arg)
		default:
			quoted[i] = arg
		}
	}
	return Invocation{fmt.Sprintf(format, quoted...)}
}

// Setting is a change to the profile in hand, as KEY=VALUE.
type Setting string

type profileError struct {
	error
	profile string
}

func (e profileError) Unwrap() error { return e.error }

// InProfile marks an error as coming from another profile than the one in hand. It gives nil for nil.
func InProfile(err error, profile string) error {
	if err == nil {
		return nil
	}
	return profileError{err, profile}
}
