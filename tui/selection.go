package tui

import (
	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/text"
	"kartotek/schema"
)

// selector is a screen on which one record is the current one.
type selector interface {
	selection() (client.Record, bool)
}

// follower is a screen that shows something of records that may change above it.
type follower interface {
	screen
	recordChanged(ui Context, r client.Record)
}

// recordList is the screen that searches, as the others know it.
type recordList interface {
	follower
	selector
	recordDeleted(ui Context, id string)
	// showAdded searches again, and selects a record if that is on the first page.
	showAdded(ui Context, id string)
	lists(id string) bool
	refresh(ui Context)
	// noteSearch adds to the history a search that has led to a record.
	noteSearch(ui Context)

	typed() string
	// shownType is "" for all.
	shownType() string
	scope(ui Context) scope
	hasNoScope(ui Context) string

	showFailure(err error)
	isCutOff() bool
	// usePlainWords drops what only a server can answer.
	usePlainWords()
	stop()
}

// scope is the records that a job is for.
type scope struct {
	selection bulk.Selection
	words     string
	// types are those that are known to be among them.
	types schema.Types
}

// recordView is the screen that shows one record.
type recordView interface {
	formScreen
	selector
	reload(ui Context)
}

// recordEditor is a form that is being filled in.
type recordEditor interface {
	screen
	// editedID is "" unless the form holds a stored record.
	editedID() string
}

// isEditing reports whether a form is open, on the stack or beside it.
func isEditing(ui Context) bool {
	return len(screensOf[recordEditor](ui))+len(parkedOf[recordEditor](ui)) > 0
}

func selectedRecord(ui Context) (client.Record, bool) { return ui.top().(selector).selection() }

func noRecord(ui Context) string {
	_, selected := selectedRecord(ui)
	return text.If(!selected, "No record is selected")
}

func isCutOff(s screen) bool {
	b, browsing := s.(recordList)
	return browsing && b.isCutOff()
}
