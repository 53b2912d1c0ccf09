package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
)

// separateKeys undoes what Bubble Tea runs together when keys arrive in one read:
// letters become one key named by its text, and esc and the next key become alt.
func (a *app) separateKeys(message tea.KeyMsg) []tea.KeyMsg {
	if message.Type == tea.KeyCtrlJ {
		message.Type = tea.KeyEnter // what enter becomes when it is typed before we start
	}
	for i, r := range message.Runes {
		if r == replacementStandIn {
			message.Runes[i] = '\uFFFD'
		}
	}
	var keys []tea.KeyMsg
	if message.Alt && !forms.IsEditingKey(message) && !a.isBoundAnywhere(message) {
		keys, message.Alt = append(keys, tea.KeyMsg{Type: tea.KeyEsc}), false
	}
	if message.Type != tea.KeyRunes || message.Paste {
		return append(keys, message)
	}
	for _, r := range message.Runes {
		keys = append(keys, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: message.Alt})
	}
	return keys
}

// receive handles a key now, or keeps it until the work that it depends on is done.
func (a *app) receive(key tea.KeyMsg) {
	awaited := &a.blocking
	if len(a.typedAhead) > 0 && !awaited.running {
		awaited = a.awaitedBy(a.typedAhead[0])
	}
	switch {
	case awaited != nil && awaited.slow && (key.Type == tea.KeyEsc || key.Type == tea.KeyCtrlC):
		a.typedAhead = nil
		awaited.cancel()
	case len(a.typedAhead) > 0 || a.awaitedBy(key) != nil:
		a.typedAhead = append(a.typedAhead, key)
	default:
		a.dispatch(key)
	}
}

func (a *app) releaseTypedAhead() {
	for len(a.typedAhead) > 0 && a.awaitedBy(a.typedAhead[0]) == nil {
		key := a.typedAhead[0]
		a.typedAhead = a.typedAhead[1:]
		a.dispatch(key)
	}
}

// awaitedBy is the running task that a key has to wait for, or nil.
func (a *app) awaitedBy(key tea.KeyMsg) *task {
	// What is typed while connecting is a search, and should show and stay.
	if a.blocking.running && (a.isOpen || !is[*browser](a.top()) || a.actionFor(key) != nil) {
		return &a.blocking
	}
	if w, waits := a.top().(waiter); waits && w.awaited().running {
		if action := a.actionFor(key); action != nil && action.needsResults {
			return w.awaited()
		}
	}
	return nil
}

func (a *app) dispatch(key tea.KeyMsg) {
	if m, merging := a.top().(*mergeScreen); merging && m.swallows(a, key) {
		return
	}
	a.notice = notice{}
	a.keyCount++
	if e, isEditor := a.top().(*editor); isEditor && e.task != nil && e.task.keep != nil {
		e.task.keep(e.form.Content())
	}
	if action := a.actionFor(key); action != nil {
		a.invoke(action)
	} else {
		a.top().key(a, key)
	}
}
