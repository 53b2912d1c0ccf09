package tui

import (
	"errors"
	"fmt"
	"runtime/debug"

	"kartotek/internal/formats"
	"kartotek/internal/record"
)

// crash is a panic that was caught, so that the terminal is restored and edits are kept.
type crash struct{ report string }

func newCrash(cause any) crash { return crash{fmt.Sprintf("%v\n\n%s", cause, debug.Stack())} }

func (a *app) reportCrash() error {
	if a.crash == nil {
		return nil
	}
	return a.session.Store.ReportCrash(a.crash.report)
}

// rescueUnsaved keeps the edits of every editor that is still open.
func (a *app) rescueUnsaved() error {
	var outcomes []error
	for _, e := range a.unsavedEditors() {
		kept, err := e.keepInFile(a)()
		if err != nil {
			outcomes = append(outcomes, fmt.Errorf("your edits to %s were not saved, and %w; here they are:\n%s", e.name(), err, e.keepable().Indented()))
		} else {
			outcomes = append(outcomes, errors.New(kept))
		}
	}
	return errors.Join(outcomes...)
}

func (e *editor) keepable() *record.Node {
	return formats.JSON(e.form.Type().WithoutSecrets(record.Prune(e.form.Content())))
}

// keepInFile returns work that writes the edits to a file, and says where and what to do with it.
func (e *editor) keepInFile(a *app) func() (string, error) {
	name, content, store := e.name(), e.keepable(), a.session.Store
	command := "create " + e.form.Type().Name
	if e.base != nil {
		command = "update " + e.base.ID
	}
	return func() (string, error) {
		path, err := store.KeepUnsaved(name, content)
		return fmt.Sprintf("your edits to %s were not saved; they are in %s, which `kartotek %s FILE` takes", name, path, command), err
	}
}
