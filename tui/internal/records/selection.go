package records

import (
	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// selector is a screen on which one record is the current one.
type selector interface {
	Selection() (client.Record, bool)
}

// follower is a screen that shows something of records that may change above it.
type follower interface {
	shell.Screen
	RecordChanged(ui shell.Context, r client.Record)
}

// List is the screen that searches, as the others know it.
type List interface {
	follower
	selector
	RecordDeleted(ui shell.Context, id string)
	// ShowAdded searches again, and selects a record if that is on the first page.
	ShowAdded(ui shell.Context, id string)
	Lists(id string) bool
	// Place is such as "3 of 48", or "" for a record that is not listed.
	Place(id string) string
	// Advance selects the next or previous hit. It gives no id at an end, or while the next page is on its way.
	Advance(ui shell.Context, step int) (id string, isEnd bool)
	Refresh(ui shell.Context)
	// StartAt shows the repository's first view, once, unless the user has begun.
	StartAt(ui shell.Context, view client.FirstView)
	// NoteSearch adds to the history a search that has led to a record.
	NoteSearch(ui shell.Context)

	Typed() string
	// ShownType is "" for all.
	ShownType() string
	Scope(ui shell.Context) Scope
	HasNoScope(ui shell.Context) string

	ShowFailure(err error)
	IsCutOff() bool
	// UsePlainWords drops what only a server can answer.
	UsePlainWords()
	Stop()
}

// Scope is the records that a job is for.
type Scope struct {
	Selection bulk.Selection
	Words     string
	// Types are those that are known to be among them.
	Types schema.Types
	// Columns are the paths that the table shows, if there is one.
	Columns []string
}

// View is the screen that shows one record.
type View interface {
	shell.FormScreen
	selector
	Reload(ui shell.Context)
}

// Editor is a form that is being filled in.
type Editor interface {
	shell.Screen
	// EditedID is "" unless the form holds a stored record.
	EditedID() string
}

// IsEditing reports whether a form is open, on the stack or beside it.
func IsEditing(ui shell.Context) bool {
	return len(shell.Open[Editor](ui))+len(shell.Parked[Editor](ui)) > 0
}

func Selected(ui shell.Context) (client.Record, bool) { return ui.Top().(selector).Selection() }

func NoRecord(ui shell.Context) string {
	_, selected := Selected(ui)
	return text.If(!selected, "No record is selected")
}

func IsCutOff(s shell.Screen) bool {
	b, browsing := s.(List)
	return browsing && b.IsCutOff()
}
