package forms

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// repeat is the innermost repeat that the focus is in, or nil.
func (f *Form) repeat() *schema.Slot {
	slot := f.Focused()
	for slot != nil && !slot.IsRepeat() {
		slot = slot.Parent
	}
	return slot
}

// addTarget is where a new repeat would go: at the end from a list's own rows, else after the focused one.
func (f *Form) addTarget() (list *schema.Slot, position int) {
	if slot := f.Focused(); slot.Field.Kind == schema.List && !slot.Field.IsSet {
		return slot, slot.Len()
	}
	if repeat := f.repeat(); repeat != nil {
		return repeat.Parent, repeat.Position + 1
	}
	return nil, 0
}

// AddBlocked says why no repeat can be added here, or gives "".
func (f *Form) AddBlocked() string {
	list, position := f.addTarget()
	switch {
	case list == nil:
		return "This field does not repeat"
	case list.Field.NoAdding:
		return "Nothing can be added to " + list.Field.Label
	case list.IsFull():
		return fmt.Sprintf("%s takes at most %d", list.Field.Label, list.Field.MaxItems)
	}
	return f.shiftBlocked(list, position)
}

// shiftBlocked says why the repeats from a position on cannot be renumbered.
// Cordra keeps a secret by its path, and loses one that moves.
func (f *Form) shiftBlocked(list *schema.Slot, from int) string {
	if reason := list.Locked(); reason != "" {
		return list.Field.Label + " " + reason
	}
	if list.Field.Element {
		return ""
	}
	// The footer asks for each frame, so slots are made only where there can be a kept secret.
	hasEmpty := f.emptyTexts.among(list.Node.Children())
	for position := from; position < list.Len(); position++ {
		if !hasEmpty[position] {
			continue
		}
		for slot := range list.Repeat(position).Walk() {
			if slot.Field.Secret && !slot.Node.IsBlank() && slot.Node.Text() == "" {
				return "That would move " + slot.Label() + ", and the server loses a secret that moves; type it again first"
			}
		}
	}
	return ""
}

// emptyTexts remembers which repeats of the latest list hold an empty text, since a key changes only one of them.
type emptyTexts struct {
	repeats []*record.Node
	has     []bool
}

func (e *emptyTexts) among(repeats []*record.Node) []bool {
	has := make([]bool, len(repeats))
	for i, repeat := range repeats {
		if i < len(e.repeats) && e.repeats[i] == repeat {
			has[i] = e.has[i]
		} else {
			has[i] = hasEmptyText(repeat)
		}
	}
	e.repeats, e.has = repeats, has
	return has
}

func hasEmptyText(node *record.Node) bool {
	for _, child := range node.Children() {
		if hasEmptyText(child) {
			return true
		}
	}
	return node.Kind() == record.String && node.Text() == ""
}

// AddRepeat adds a repeat and focuses its first field.
func (f *Form) AddRepeat() {
	f.settle()
	if list, position := f.addTarget(); f.AddBlocked() == "" {
		f.addRepeat(list, position)
	}
}

func (f *Form) addRepeat(list *schema.Slot, position int) {
	f.renumberFolds(list, func(old int) int {
		if old >= position {
			return old + 1
		}
		return old
	})
	f.take(list.AddRepeat(position, f.mode == Creating))
	added := list.Repeat(position)
	f.reveal(added)
	if !f.isStop(f.rows[f.focus]) {
		if next := f.nextStop(f.focus, 1); next >= 0 && strings.HasPrefix(f.rows[next].key, added.Key()) {
			f.setFocus(next)
		}
	}
}

// removeTarget is the repeat that the focus is in, unless it is on a group or list of its own.
func (f *Form) removeTarget() *schema.Slot {
	r := f.rows[f.focus]
	switch top := r.top(); {
	case r.kind == moreRow || r.kind == sectionRow || r.kind == entryRow || strings.HasSuffix(r.key, addKey):
		return nil
	case r.slot.IsVariantChoice():
		return r.slot.Parent
	case r.repeat() != nil:
		return r.repeat()
	case r.kind == valueRow && top.Parent != nil && top.Parent.IsRepeat() && !r.slot.Field.Undefined && !r.slot.IsEntry() && !top.IsEntry():
		return top.Parent
	case r.slot.IsEmpty() && r.slot.Node == nil && top.Node != nil && top.Node.Len() == 0, top.IsEntry():
		return top
	case r.kind == addRow && r.slot.Node == nil:
		return nil
	}
	return r.slot
}

// RemoveBlocked says why there is nothing to remove here, or gives "".
func (f *Form) RemoveBlocked() string {
	slot := f.removeTarget()
	switch {
	case slot == nil || slot.Parent == nil:
		return "There is nothing to remove here"
	case slot.IsRepeat() && slot.Parent.Field.NoRemoving:
		return "Nothing can be removed from " + slot.Parent.Field.Label
	case slot.IsRepeat():
		return f.shiftBlocked(slot.Parent, slot.Position+1)
	case slot.Locked() != "":
		return slot.Field.Label + " " + slot.Locked()
	case slot.Node == nil && slot.IsEmpty() && (f.typing == nil || f.typing.buffer.Text() == ""):
		return "There is nothing to remove here"
	}
	return ""
}

// Remove takes out the focused repeat, group or value, and returns its label.
func (f *Form) Remove() string {
	f.settle()
	if f.RemoveBlocked() != "" {
		return ""
	}
	slot := f.removeTarget()
	focus := slot
	if slot.IsRepeat() {
		f.renumberFolds(slot.Parent, func(old int) int {
			switch {
			case old == slot.Position:
				return -1
			case old > slot.Position:
				return old - 1
			}
			return old
		})
		focus = slot.Parent.Repeat(max(min(slot.Position, slot.Parent.Len()-2), 0))
	}
	at := f.focus
	f.apply(slot.Discard(), focus.Key())
	if slot.Field.Undefined && !slot.IsRepeat() {
		f.setFocus(at)
	}
	return slot.Label()
}

// MoveBlocked says why the focused repeat cannot move a step, or gives "".
func (f *Form) MoveBlocked(step int) string {
	repeat := f.repeat()
	switch {
	case repeat == nil:
		return "This field does not repeat"
	case repeat.Parent.Field.NoMoving || min(repeat.Position, repeat.Position+step) < repeat.Parent.Field.Tuple:
		return repeat.Parent.Field.Label + " has a fixed order"
	case repeat.Position+step < 0:
		return "It is first already"
	case repeat.Position+step >= repeat.Parent.Len():
		return "It is last already"
	}
	return f.shiftBlocked(repeat.Parent, min(repeat.Position, repeat.Position+step))
}

// MoveRepeat moves the focused repeat a step up or down. The focus goes with it.
func (f *Form) MoveRepeat(step int) {
	f.settle()
	if f.MoveBlocked(step) != "" {
		return
	}
	repeat := f.repeat()
	from, to := repeat.Position, repeat.Position+step
	f.renumberFolds(repeat.Parent, func(old int) int {
		if old == from || old == to {
			return from + to - old
		}
		return old
	})
	inside := strings.TrimPrefix(f.rows[f.focus].key, repeat.Key())
	f.apply(repeat.MoveRepeat(to), repeat.Parent.Repeat(to).Key()+inside)
}

// renumberFolds keeps what each repeat shows with it when positions change; -1 forgets one.
func (f *Form) renumberFolds(list *schema.Slot, renumber func(old int) int) {
	prefix := list.Key()
	for _, byKey := range []map[string]bool{f.folded, f.revealed, f.brief} {
		moved := map[string]bool{}
		for key, value := range byKey {
			rest, inList := strings.CutPrefix(key, prefix)
			number, inside, inRepeat := strings.Cut(rest, "\x00")
			if !inList || !inRepeat {
				continue
			}
			old, _ := strconv.Atoi(number)
			moved[prefix+strconv.Itoa(renumber(old))+"\x00"+inside] = value
			delete(byKey, key)
		}
		maps.Copy(byKey, moved)
	}
	f.checks.forgetRefusals(prefix)
}
