package tui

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
	session() *session.Session
	types() schema.Types
	connection() *connection
	// dropTypedAhead forgets the keys that are waiting, lest they answer a screen that they were not meant for.
	dropTypedAhead()
	routes() *routes

	loop() *app
}

// navigator opens and closes screens.
type navigator interface {
	top() screen
	push(s screen)
	// close removes a screen and all above it. When none is left, the program ends.
	close(s screen)
	// leave is close for a screen that something else is to follow.
	leave(s screen)
	// remove takes a screen out from under the others.
	remove(s screen)
	// dismiss closes the top panel and does what follows, which may be nil.
	dismiss(then func())
	quit()
}

// notifier tells the user something, until the next key.
type notifier interface {
	say(message string)
	confirm(message string)
	complain(err error)
	// failed tells of an error. If signing in may help it asks for that, and then tries again.
	failed(err error, retry func())
	// giveUp tells of an error, on the screen if there is one and else after the program has ended.
	giveUp(err error)
	// sentence words an error for the profile in hand.
	sentence(err error) string
	// keyed puts the keys in force in place of the names of actions, written as {edit.undo}.
	keyed(message string) string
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

func (a *app) session() *session.Session { return a.open.session }
func (a *app) types() schema.Types       { return a.open.types }
func (a *app) connection() *connection   { return &a.open }
func (a *app) dropTypedAhead()           { a.typedAhead = nil }
func (a *app) routes() *routes           { return &a.wiring.routes }
func (a *app) loop() *app                { return a }

// stateOf is the workbench's one value of a type, for what outlasts a screen. It starts as the zero value.
func stateOf[T any](ui Context) *T {
	states, key := ui.loop().states, reflect.TypeFor[T]()
	if states[key] == nil {
		states[key] = new(T)
	}
	return states[key].(*T)
}

func notConnected(ui Context) string {
	return text.If(!ui.connection().isOpen, "Not connected; {browse.reload} tries again")
}

func hasUsers(ui Context) bool {
	_, has := ui.session().Repository.(client.Authenticator)
	return has
}
