package shell

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
)

// The mouse does what keys do, so that a screen needs nothing for it but the marks in its rows.

// clickTaker is a screen that has more than one list.
type clickTaker interface {
	// BeforeClick may move the keys to the list that a mark is in.
	BeforeClick(ui Context, kind style.MarkKind) (hasMoved bool)
}

// picking is a screen that is one list of choices.
type picking interface{ pick(at int) }

// editingScreen is a screen whose form must be changed through it.
type editingScreen interface {
	Screen
	Edit(ui Context, change func())
}

func ToggleMouse(ui Context) {
	a := ui.loop()
	a.takesMouse = !a.takesMouse
	if a.takesMouse {
		a.Confirm("The mouse scrolls and picks")
	} else {
		a.Confirm("The mouse is the terminal's, for selecting text")
	}
}

// wheelStep is how many rows a notch of the wheel moves, where nothing is being filled in.
const wheelStep = 3

// receiveMouse drops what comes while the screen is about to change: it was aimed at the old one.
func (a *App) receiveMouse(event tea.MouseMsg) {
	if w, waits := a.Top().(Waiter); waits && w.Awaited().Running || a.HoldsKeys() || event.Action != tea.MouseActionPress {
		return
	}
	a.notice = notice{}
	a.keyCount++
	steps := wheelStep
	if Is[panel](a.Top()) || Is[FormScreen](a.Top()) && Is[textScreen](a.Top()) {
		steps = 1
	}
	switch event.Button {
	case tea.MouseButtonWheelUp:
		a.step(-steps)
	case tea.MouseButtonWheelDown:
		a.step(steps)
	case tea.MouseButtonLeft:
		if mark, found := a.rowAt(event.X, event.Y); found {
			a.click(mark)
		}
	}
	a.followsSelection = true
}

// step moves as the arrow keys do by default.
func (a *App) step(rows int) {
	key := "down"
	if rows < 0 {
		key, rows = "up", -rows
	}
	for range rows {
		a.invokeUsual(key)
	}
}

func (a *App) invokeUsual(key string) {
	for _, action := range a.Available() {
		if slices.Contains(action.usualKeys, key) {
			a.Invoke(action)
			return
		}
	}
}

func (a *App) rowAt(column, line int) (row style.Mark, found bool) {
	for _, mark := range a.marks {
		if mark.Line == line && mark.Column <= column && mark.Kind > style.Selection {
			row, found = mark, true
		}
	}
	return row, found
}

func (a *App) click(mark style.Mark) {
	s, hasLists := a.Top().(clickTaker)
	isDone := hasLists && s.BeforeClick(a, mark.Kind)
	form, isForm := a.Top().(FormScreen)
	switch menu, isMenu := a.Top().(picking); {
	case isMenu:
		menu.pick(mark.Index)
	case isForm && mark.Kind != style.ListRow:
		isDone = a.clickForm(form, mark) || isDone
	default:
		isDone = a.selectRow(mark) || isDone
	}
	if !isDone {
		a.invokeUsual("enter")
	}
}

func (a *App) clickForm(s FormScreen, mark style.Mark) (isDone bool) {
	if p, isPrompt := s.(*Prompt); isPrompt && p.Folder != nil && mark.Kind == style.PickerRow {
		p.Folder.picker.Select(mark.Index)
		return false
	}
	click := func() { isDone = s.TheForm().Click(mark) }
	if editor, edits := s.(editingScreen); edits {
		editor.Edit(a, click)
	} else {
		click()
	}
	return isDone
}

// selectRow steps towards a row, since each screen has its own rules for moving. It reports whether it had to.
func (a *App) selectRow(target style.Mark) (hasMoved bool) {
	for range a.height {
		a.draw()
		selected, found := a.selectedRow(target.Kind)
		if !found || selected == target.Index {
			return hasMoved || !found
		}
		a.step(cmp.Compare(target.Index, selected))
		hasMoved = true
	}
	return true
}

// selectedRow goes by the mark that comes just before a list's Selection.
func (a *App) selectedRow(kind style.MarkKind) (index int, found bool) {
	for at := 1; at < len(a.marks); at++ {
		if a.marks[at].Kind == style.Selection && a.marks[at-1].Kind == kind {
			return a.marks[at-1].Index, true
		}
	}
	return 0, false
}
