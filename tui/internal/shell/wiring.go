package shell

import (
	"context"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
)

// Wiring is what the shell is given to run. It knows no screen but its own.
type Wiring struct {
	Actions []Section
	// Synonyms are groups of words, parted by spaces, that find each other among the actions.
	Synonyms []string
	Routes   Routes
	Hooks    Hooks
}

// Hooks are called by the event loop, in this order.
type Hooks struct {
	Start func(Context)
	// BeforeKeys runs after each message, before the keys that have waited for it.
	BeforeKeys func(Context)
	// KeepWork runs after those keys, and before the screens go at a quit.
	KeepWork func(Context)
	// Heading is the right end of the first line, and status what stands above the footer if there is room.
	Heading    func(Context) string
	Status     func(ui Context, width int) []string
	AfterFrame func(Context)
	// End runs when the terminal has been given back. Its notes say where unsaved work is.
	End func(context.Context, Context) (notes []string, err error)
}

// Routes lead from one family of screens into another, since none imports another.
type Routes struct {
	// Begin shows what the workbench was started for.
	Begin func(Context)
	// Browse opens a list of records, and searches if there is a connection.
	Browse func(Context)

	// Connect opens the profile, and discover asks its repository anew what it is.
	Connect, Discover func(Context)
	SignIn            func(ui Context, then, cancelled func(), cause error)
	GoOnline          func(ui Context, then func())
	InProfile         func(ui Context, name string, run func())
	InProfileThat     func(ui Context, fits func(config.Profile) bool, heading, ifNone string, run func())

	// View reads a record and shows it; viewRecord shows one that is in hand.
	View       func(ui Context, id string)
	ViewRecord func(ui Context, r client.Record) Screen
	AddFile    func(ui Context, id string)

	EditAt        func(ui Context, id string, at record.Path, why string, whenSaved func())
	EditAsVersion func(ui Context, id string, version client.Record, name string)
	Merge         func(ui Context, merge save.Merge)
	LinkFile      func(ui Context, id string)
	RelinkFile    func(ui Context, id string, old client.File)
	UnlinkFile    func(ui Context, id string, file client.File)
	// ResumeDraft and resumeEntry open a draft in place of a screen, which may be nil.
	ResumeDraft func(ui Context, number int64, from Screen)
	ResumeEntry func(ui Context, draft int64, from Screen, mayPutBack bool)

	ResumeTable func(ui Context, draft session.Resumed)
	ResumeType  func(ui Context, draft session.Resumed)
	OfferDrafts func(ui Context, bears func(store.Draft) bool, otherwise func(isOpenElsewhere bool))

	// Preview shows what a job would change. ran hears of the items that a run of it has changed or failed on.
	Preview func(ui Context, summary string, propose func(e *bulk.Engine, force bool) bulk.Proposals, ran func([]store.Item))
	// CarryOut runs a job that has been reviewed already. ran hears whether its run has changed anything.
	CarryOut func(ui Context, run store.Run, propose func(*bulk.Engine) bulk.Proposals, ran func(isMade bool))
	OpenRun  func(ui Context, number int64)
	UndoRun  func(ui Context, run store.Run)
	// AddTypes offers the ways to a first or a further type.
	AddTypes func(Context)
}
