package shell

import (
	"context"
	"io"
	"reflect"
	"sync"
	"sync/atomic"

	"kartotek/internal/style"

	tea "github.com/charmbracelet/bubbletea"
)

// App is the root model. Its methods run on Bubble Tea's goroutine and do no I/O. Screens see it as a Context.
type App struct {
	ctx    context.Context
	wiring Wiring
	launch launch
	open   Connection
	// states has what each family of screens keeps, by its type.
	states map[reflect.Type]any

	stack []Screen
	// parked are screens that are open but not on the stack.
	parked   []Screen
	keyCount int

	// terminal takes what is for the terminal itself, not for its screen.
	terminal      io.Writer
	width, height int
	notice        notice
	footer        footer
	frame         string
	// marks are those of the frame's top screen.
	marks []style.Mark
	// followsSelection puts the cursor on the selected row, after a move, and not at the caret.
	followsSelection, takesMouse bool
	killed                       killRing

	// blocking is work that the next key depends on. Keys wait in typedAhead until it is done.
	blocking Task
	// blocked is more such work, which waits for that.
	blocked    []func()
	typedAhead []tea.KeyMsg
	commands   []tea.Cmd
	// background counts short writes to the store, which Run waits for.
	background sync.WaitGroup
	handedOver atomic.Bool

	failure error
	// isLeaving is set when the user has asked to end the program.
	isLeaving bool
	crash     *crash
}

func New(ctx context.Context, workspace Workspace, start Start, wired Wiring) *App {
	return &App{
		ctx:      ctx,
		wiring:   wired,
		launch:   launch{Workspace: workspace, Start: start},
		open:     Connection{Session: start.Session},
		states:   map[reflect.Type]any{},
		terminal: io.Discard,

		takesMouse: !start.NoMouse,
	}
}

// Init implements tea.Model.
func (a *App) Init() tea.Cmd {
	a.wiring.Hooks.Start(a)
	return a.takeCommands()
}

// Event is the outcome of work done elsewhere, to be applied on the model's goroutine.
type Event func()

// Update implements tea.Model.
func (a *App) Update(message tea.Msg) (model tea.Model, command tea.Cmd) {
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
	case tea.MouseMsg:
		a.receiveMouse(message)
	case Event:
		message()
	case crash:
		a.crash = &message
		return a, tea.Quit
	}
	a.startBlocked()
	a.wiring.Hooks.BeforeKeys(a)
	a.releaseTypedAhead()
	if !a.isLeaving {
		a.wiring.Hooks.KeepWork(a)
	}
	// Drawing here, not in View, tells which links are on the screen and need their titles.
	a.frame = a.draw()
	a.wiring.Hooks.AfterFrame(a)
	if idle, wants := a.Top().(frameWatcher); wants {
		idle.AfterFrame(a)
	}
	return a, a.takeCommands()
}

// View implements tea.Model.
func (a *App) View() string { return a.frame }

func (a *App) resize(width, height int) {
	// A serial line or a bare pty reports no size at all.
	if width == 0 && height == 0 {
		width, height = 80, 24
	}
	a.width, a.height = width, height
}

func (a *App) send(command tea.Cmd) { a.commands = append(a.commands, command) }

func (a *App) takeCommands() tea.Cmd {
	commands := a.commands
	a.commands = nil
	return tea.Batch(commands...)
}
