// Package shell is the workbench's event loop: the stack of screens, tasks, actions and notices, and the list,
// page, menu, question and prompt that screens are made of. It knows no other screen.
package shell

import (
	"reflect"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Context is all that a screen gets of the workbench. Work is run through it by Load, Block and Perform.
type Context interface {
	navigator
	notifier
	Session() *session.Session
	Types() schema.Types
	Connection() *Connection
	// DropTypedAhead forgets the keys that are waiting, lest they answer a screen that they were not meant for.
	DropTypedAhead()
	Routes() *Routes

	loop() *App
}

// navigator opens and closes screens.
type navigator interface {
	Top() Screen
	Push(s Screen)
	// Close removes a screen and all above it. When none is left, the program ends.
	Close(s Screen)
	// Leave is close for a screen that something else is to follow.
	Leave(s Screen)
	// Remove takes a screen out from under the others.
	Remove(s Screen)
	// Dismiss closes the top panel and does what follows, which may be nil.
	Dismiss(then func())
	Quit()
}

// notifier tells the user something, until the next key.
type notifier interface {
	Say(message string)
	Confirm(message string)
	Complain(err error)
	// Failed tells of an error. If signing in may help it asks for that, and then tries again.
	Failed(err error, retry func())
	// GiveUp tells of an error, on the screen if there is one and else after the program has ended.
	GiveUp(err error)
	// Sentence words an error for the profile in hand.
	Sentence(err error) string
	// Keyed puts the keys in force in place of the names of actions, written as {edit.undo}.
	Keyed(message string) string
}

// Connection is what is known about the open profile.
type Connection struct {
	Session  *session.Session
	Facts    client.Facts
	Types    schema.Types
	Identity client.Identity
	IsOpen   bool
	// Presentation comes after the first frame.
	Presentation client.Presentation
}

func (a *App) Session() *session.Session { return a.open.Session }
func (a *App) Types() schema.Types       { return a.open.Types }
func (a *App) Connection() *Connection   { return &a.open }
func (a *App) DropTypedAhead()           { a.typedAhead = nil }
func (a *App) Routes() *Routes           { return &a.wiring.Routes }
func (a *App) loop() *App                { return a }

// State is the workbench's one value of a type, for what outlasts a screen. It starts as the zero value.
func State[T any](ui Context) *T {
	states, key := ui.loop().states, reflect.TypeFor[T]()
	if states[key] == nil {
		states[key] = new(T)
	}
	return states[key].(*T)
}

func NotConnected(ui Context) string {
	return text.If(!ui.Connection().IsOpen, "Not connected; {browse.reload} tries again")
}

func HasUsers(ui Context) bool {
	_, has := ui.Session().Repository.(client.Authenticator)
	return has
}
