package tui

import (
	"context"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

// screen is one level of the stack. The parent hands down the size.
type screen interface {
	title(a *app) string
	body(a *app, width, height int) []string
	// status is what stands above the footer when there is no notice.
	status(a *app, width int) []string
	// key takes a key that no action claimed.
	key(a *app, key tea.KeyMsg)
}

// panel is a screen that covers only the bottom of the one below it.
type panel interface {
	screen
	height(width, available int) int
}

// waiter is a screen on which some keys have to wait for a search to be answered.
type waiter interface {
	awaited() *task
}

// app is the root model. Its methods run on Bubble Tea's goroutine and do no I/O.
type app struct {
	ctx       context.Context
	workspace Workspace
	start     Start
	actions   []section

	connection
	// hasBegun is set once the profile's drafts have been offered.
	hasBegun bool
	// unsent counts the profile's outbox.
	unsent int
	titles *titleCache
	ahead  lookahead
	errand *errand
	copy   copyState

	stack []screen
	// parked are editors that are open but not on the stack.
	parked []*editor
	// keepers are the editors that hold a draft.
	keepers   []*editor
	counting  task
	clipboard clipboard
	keyCount  int
	// isCheckDue is set while the check of a large record waits for a lull.
	isCheckDue bool
	// lastRecipe is the form of the latest fix, and lastExchanged the file of the latest export or import.
	lastRecipe    *record.Node
	lastExchanged string
	// terminal takes what is for the terminal itself, not for its screen.
	terminal      io.Writer
	width, height int
	notice        notice
	frame         string

	// blocking is work that the next key depends on. Keys wait in typedAhead until it is done.
	blocking task
	// blocked is more such work, which waits for that.
	blocked    []func()
	typedAhead []tea.KeyMsg
	commands   []tea.Cmd
	// background counts short writes to the store, which Run waits for.
	background sync.WaitGroup

	handedOver atomic.Bool

	outcome Outcome
	failure error
	// isLeaving is set when the user has asked to end the program.
	isLeaving bool
	crash     *crash
}

// connection is what is known about the open profile.
type connection struct {
	session  *session.Session
	facts    client.Facts
	types    schema.Types
	identity client.Identity
	isOpen   bool
	// presentation comes after the first frame.
	presentation client.Presentation
}

func newApp(ctx context.Context, workspace Workspace, start Start) *app {
	a := &app{ctx: ctx, workspace: workspace, start: start, actions: actionTable(), titles: newTitleCache(), terminal: io.Discard}
	a.session = start.Session
	return a
}

// Init implements tea.Model.
func (a *app) Init() tea.Cmd {
	// Counting opens the store while the repository is being reached, so that the drafts need no wait after it.
	a.countUnsent()
	a.connect()
	return a.takeCommands()
}

// event is the outcome of work done elsewhere, to be applied on the model's goroutine.
type event func()

// Update implements tea.Model.
func (a *app) Update(message tea.Msg) (model tea.Model, command tea.Cmd) {
	defer func() {
		if cause := recover(); cause != nil {
			caught := newCrash(cause)
			a.crash, model, command = &caught, a, tea.Quit
		}
	}()
	switch message := message.(type) {
	case tea.WindowSizeMsg:
		a.resize(message.Width, message.Height)
	case tea.KeyMsg:
		a.receiveAll(a.separateKeys(message))
	case event:
		message()
	case crash:
		a.crash = &message
		return a, tea.Quit
	}
	a.startBlocked()
	a.runErrand()
	a.releaseTypedAhead()
	if !a.isLeaving {
		a.keepDrafts()
		a.recountStale()
	}
	// Drawing here, not in View, tells which links are on the screen and need their titles.
	a.frame = a.draw()
	a.titles.fetchWanted(a)
	a.lookAhead()
	a.checkAside()
	return a, a.takeCommands()
}

// View implements tea.Model.
func (a *app) View() string { return a.frame }

func (a *app) resize(width, height int) {
	// A serial line or a bare pty reports no size at all.
	if width == 0 && height == 0 {
		width, height = 80, 24
	}
	a.width, a.height = width, height
}

func (a *app) send(command tea.Cmd) { a.commands = append(a.commands, command) }

func (a *app) takeCommands() tea.Cmd {
	commands := a.commands
	a.commands = nil
	return tea.Batch(commands...)
}

func (a *app) top() screen {
	if len(a.stack) == 0 {
		return blank{}
	}
	return a.stack[len(a.stack)-1]
}

func (a *app) push(s screen) { a.stack = append(a.stack, s) }

// close removes a screen and all above it. When none is left, the program ends.
func (a *app) close(s screen) {
	if at := slices.Index(a.stack, s); at >= 0 {
		a.stack = a.stack[:at]
	}
	a.quitIfDone()
}

// quitIfDone ends the program if nothing is on the screen, and nothing on its way there.
func (a *app) quitIfDone() {
	if len(a.stack) == 0 && !a.blocking.running {
		a.quit()
	}
}

func (a *app) quit() {
	for _, e := range a.unsavedEditors() {
		e.offerDraft(a)
	}
	a.stack, a.parked, a.typedAhead, a.isLeaving = nil, nil, nil, true
	a.send(tea.Quit)
}

// screensOf lists the screens of one kind, from the bottom up.
func screensOf[S screen](a *app) []S {
	var found []S
	for _, s := range a.stack {
		if typed, is := s.(S); is {
			found = append(found, typed)
		}
	}
	return found
}

// blank is what shows while a single edit is loading.
type blank struct{}

func (blank) title(*app) string            { return "kartotek" }
func (blank) body(*app, int, int) []string { return nil }
func (blank) status(*app, int) []string    { return nil }
func (blank) key(*app, tea.KeyMsg)         {}
