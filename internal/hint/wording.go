package hint

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Wording spells commands so that they run as printed. The zero Wording knows no profile.
type Wording struct {
	Profile string
	// IsDefault is set when a command without -p gets this profile.
	IsDefault bool
	// IsBeingAdded is set while the profile is not stored, so that `profile set` cannot change it.
	IsBeingAdded bool
}

// Error is an error's cause and its way out, as one sentence.
func (w Wording) Error(err error) string {
	if advice := w.Advice(err); advice != "" {
		return err.Error() + "; " + advice
	}
	return err.Error()
}

// Advice is an error's way out alone, or "".
func (w Wording) Advice(err error) string {
	if other, is := errors.AsType[profileError](err); is && other.profile != w.Profile {
		w = Wording{Profile: other.profile}
	}
	return w.Hint(Of(err))
}

// Hint gives "" for the zero Hint.
func (w Wording) Hint(h Hint) string { return w.Sprintf(h.format, h.args...) }

// Sprintf words the commands, settings, hints and errors among its arguments.
func (w Wording) Sprintf(format string, args ...any) string {
	worded := make([]any, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case Invocation:
			worded[i] = "`" + w.Line(arg) + "`"
		case Setting:
			worded[i] = w.setting(arg)
		case Hint:
			worded[i] = w.Hint(arg)
		case error:
			worded[i] = w.Error(arg)
		default:
			worded[i] = arg
		}
	}
	return fmt.Sprintf(format, worded...)
}

// Line is a command as it is typed.
func (w Wording) Line(command Invocation) string {
	switch name, _, _ := strings.Cut(command.line, " "); {
	case w.Profile == "", w.IsDefault, name == "profile", name == "backup":
		return "kartotek " + command.line
	}
	return "kartotek -p " + w.Profile + " " + command.line
}

func (w Wording) setting(s Setting) string {
	name := cmp.Or(w.Profile, "NAME")
	set := "`kartotek profile set " + name + " " + string(s) + "`"
	switch key, value, _ := strings.Cut(string(s), "="); {
	case !w.IsBeingAdded:
		return set
	case key == "url":
		return "`kartotek profile add " + name + " " + value + "`"
	case key == "ca_file", key == "fingerprint":
		return "--" + strings.ReplaceAll(key, "_", "-") + " " + value
	}
	return "--kind, which asks the server nothing, and then " + set
}

func quote(word string) string {
	isSpecial := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:", r)
	}
	if word != "" && !strings.ContainsFunc(word, isSpecial) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func quoteAll(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}
