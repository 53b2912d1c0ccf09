package tui

import (
	"context"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
)

// wiring is what the shell is given to run. It knows no screen but its own.
type wiring struct {
	actions []section
	routes  routes
	hooks   hooks
}

// hooks are called by the event loop, in this order.
type hooks struct {
	start func(Context)
	// beforeKeys runs after each message, before the keys that have waited for it.
	beforeKeys func(Context)
	// keepWork runs after those keys, and before the screens go at a quit.
	keepWork func(Context)
	// heading is the right end of the first line, and status what stands above the footer if there is room.
	heading    func(Context) string
	status     func(ui Context, width int) []string
	afterFrame func(Context)
	// end runs when the terminal has been given back. Its notes say where unsaved work is.
	end func(context.Context, Context) (notes []string, err error)
}

// routes lead from one family of screens into another, since none imports another.
type routes struct {
	// begin shows what the workbench was started for.
	begin func(Context)
	// browse opens a list of records, and searches if there is a connection.
	browse func(Context)

	// connect opens the profile, and discover asks its repository anew what it is.
	connect, discover func(Context)
	signIn            func(ui Context, then, cancelled func(), cause error)
	goOnline          func(ui Context, then func())
	inProfile         func(ui Context, name string, run func())
	inProfileThat     func(ui Context, fits func(config.Profile) bool, heading, ifNone string, run func())

	// view reads a record and shows it; viewRecord shows one that is in hand.
	view       func(ui Context, id string)
	viewRecord func(ui Context, r client.Record) screen
	addFile    func(ui Context, id string)

	editAt        func(ui Context, id string, at record.Path, why string, whenSaved func())
	editAsVersion func(ui Context, id string, version client.Record, name string)
	merge         func(ui Context, merge save.Merge)
	linkFile      func(ui Context, id string)
	relinkFile    func(ui Context, id string, old client.File)
	unlinkFile    func(ui Context, id string, file client.File)
	// resumeDraft and resumeEntry open a draft in place of a screen, which may be nil.
	resumeDraft func(ui Context, number int64, from screen)
	resumeEntry func(ui Context, draft int64, from screen, mayPutBack bool)

	offerDrafts func(ui Context, bears func(store.Draft) bool, otherwise func(isOpenElsewhere bool))

	openRun func(ui Context, number int64)
	undoRun func(ui Context, run store.Run)
}
