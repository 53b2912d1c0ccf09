package shell

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/tui/internal/terminal"
)

// separateKeys undoes what Bubble Tea runs together when keys arrive in one read:
// letters become one key named by its text, and esc and the next key become alt.
func (a *App) separateKeys(message tea.KeyMsg) []tea.KeyMsg {
	if message.Type == tea.KeyCtrlJ {
		message.Type = tea.KeyEnter // what enter becomes when it is typed before we start
	}
	for i, r := range message.Runes {
		if r == terminal.ReplacementStandIn {
			message.Runes[i] = '\uFFFD'
		}
	}
	var keys []tea.KeyMsg
	if message.Alt && !forms.IsEditingKey(message) && !a.meansAlt(message) {
		keys, message.Alt = append(keys, tea.KeyMsg{Type: tea.KeyEsc}), false
	}
	if message.Type != tea.KeyRunes || message.Paste {
		return append(keys, message)
	}
	keys = slices.Grow(keys, len(message.Runes))
	for i, r := range message.Runes {
		key := tea.KeyMsg{Type: tea.KeyRunes, Runes: message.Runes[i : i+1 : i+1], Alt: message.Alt}
		// Text that was held back has these among its letters.
		switch r {
		case ' ':
			key.Type = tea.KeySpace
		case '\t':
			key = tea.KeyMsg{Type: tea.KeyTab}
		case '\r', '\n':
			key = tea.KeyMsg{Type: tea.KeyEnter}
		}
		keys = append(keys, key)
	}
	return keys
}

// longBurst is more keys than anyone types before the screen has caught up.
const longBurst = 64

func (a *App) receiveAll(keys []tea.KeyMsg) {
	isLong := len(keys) >= longBurst
	for len(keys) > 0 {
		var key tea.KeyMsg
		key, keys = a.nextKey(keys, isLong && len(a.typedAhead) == 0 && !a.blocking.Running)
		a.receive(key)
	}
}

// nextKey may join the keys that would only type into a paste, since each by itself would copy and check the whole text.
func (a *App) nextKey(keys []tea.KeyMsg, mayJoin bool) (next tea.KeyMsg, rest []tea.KeyMsg) {
	takesText, takesLines := a.textTaken()
	if !mayJoin || !takesText {
		return keys[0], keys[1:]
	}
	var text []rune
	for _, key := range keys {
		if key.Type == tea.KeyEnter && !key.Alt && takesLines {
			text = append(text, '\n')
			continue
		}
		if len(key.Runes) != 1 || key.Paste || forms.Typed(key) == "" {
			break
		}
		text = append(text, key.Runes[0])
	}
	if len(text) < 2 {
		return keys[0], keys[1:]
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: text, Paste: true}, keys[len(text):]
}

func (a *App) textTaken() (letters, lines bool) {
	if top, takes := a.Top().(textScreen); takes {
		return top.TakesText()
	}
	return false, false
}

// receive handles a key now, or keeps it until the work that it depends on is done.
func (a *App) receive(key tea.KeyMsg) {
	awaited := &a.blocking
	if len(a.typedAhead) > 0 && !awaited.Running {
		awaited = a.awaitedBy(a.typedAhead[0])
	}
	switch {
	case awaited != nil && awaited.Slow && (key.Type == tea.KeyEsc || key.Type == tea.KeyCtrlC):
		a.typedAhead = nil
		awaited.Cancel()
	case len(a.typedAhead) > 0 || a.awaitedBy(key) != nil:
		a.typedAhead = append(a.typedAhead, key)
	default:
		a.dispatch(key)
	}
}

func (a *App) releaseTypedAhead() {
	isLong := len(a.typedAhead) >= longBurst
	for len(a.typedAhead) > 0 && a.awaitedBy(a.typedAhead[0]) == nil {
		var key tea.KeyMsg
		key, a.typedAhead = a.nextKey(a.typedAhead, isLong)
		a.dispatch(key)
	}
}

// awaitedBy is the running task that a key has to wait for, or nil.
func (a *App) awaitedBy(key tea.KeyMsg) *Task {
	// What is typed while connecting is a search, and should show and stay.
	_, takesEarly := a.Top().(earlyTaker)
	if a.blocking.Running && (a.Connection().IsOpen || !takesEarly || a.actionFor(key) != nil) {
		return &a.blocking
	}
	if w, waits := a.Top().(Waiter); waits && w.Awaited().Running {
		if action := a.actionFor(key); action != nil && action.needsResults || Is[patientScreen](a.Top()) {
			return w.Awaited()
		}
	}
	return nil
}

func (a *App) dispatch(key tea.KeyMsg) {
	if top, watches := a.Top().(keyWatcher); watches && top.BeforeKey(a, key) {
		return
	}
	a.notice = notice{}
	a.keyCount++
	action := a.actionFor(key)
	a.followsSelection = action != nil && (action.IsMovement || a.followsSelection)
	if action != nil {
		a.Invoke(action)
	} else {
		a.Top().Key(a, a.throughKillRing(key))
	}
}

// KeysPressed counts the keys that have been handled.
func KeysPressed(ui Context) int { return ui.loop().keyCount }

// TypeAgain has a key handled by the screen that comes next.
func TypeAgain(ui Context, key tea.KeyMsg) {
	ui.loop().typedAhead = slices.Insert(ui.loop().typedAhead, 0, key)
}

// IsNextAction reports whether the first of the keys that are waiting is that of an action.
func IsNextAction(ui Context, name string) bool {
	a := ui.loop()
	if len(a.typedAhead) == 0 {
		return false
	}
	next := a.actionFor(a.typedAhead[0])
	return next != nil && next.Name == name
}
