package forms

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// chain is what a row has of the groups that hold nothing but its slot, and so have no rows of their own.
type chain struct {
	// joined is how many of the slot's ancestors those are.
	joined int
	// above are the labels that come before the row's own.
	above []string
	// isImplied leaves the label out, since the list's heading has said it.
	isImplied bool
	// heads is the key of a group whose heading the row has replaced, or "".
	heads string
	// note follows the value: see members.
	note string
}

const (
	maxJoined     = 6 // ends a group that holds only itself
	stepSeparator = " › "
	// A chain's first label is cut to one of these widths: before the middle ones go, and before it goes itself.
	fairStepWidth, minStepWidth = 14, 8
)

// apartKey follows the key of a group that the user wants a row for.
const apartKey = "\x01apart"

// top is the outermost slot of a row's chain.
func (r row) top() *schema.Slot {
	slot := r.slot
	for range r.joined {
		slot = slot.Parent
	}
	return slot
}

// outerKey is a prefix of the keys of all that a row stands for.
func (r row) outerKey() string {
	switch {
	case r.heads != "":
		return r.heads
	case r.joined > 0 && r.kind != moreRow:
		return r.top().Key()
	}
	return r.key
}

// repeat is the innermost repeat of a row's chain, or nil.
func (r row) repeat() *schema.Slot {
	slot := r.slot
	for range r.joined + 1 {
		if slot.IsRepeat() {
			return slot
		}
		slot = slot.Parent
	}
	return nil
}

// unfolds reports whether a row is a field with empty neighbours folded behind it.
func (r row) unfolds() bool { return len(r.held) > 0 && (r.kind == valueRow || r.kind == addRow) }

func (r row) heldLabels() string {
	const moreThanALine = 20
	return strings.Join(r.held[:min(len(r.held), moreThanALine)], ", ")
}

// joins reports whether a group shares a row with the one member that it shows.
func (f *Form) joins(heading row, inside members) bool {
	group := heading.slot
	switch {
	case len(inside.shown) != 1 || inside.choice != nil || inside.takesEntries || heading.joined >= maxJoined:
		return false
	case group.Parent == nil || group.Node.Kind() == record.Null || f.revealed[heading.key+apartKey]:
		return false
	}
	return len(inside.held) == 0 || group.Field.Element
}

// joinsRepeat reports whether a list shares a row with its one repeat. To a reader, a list of one value is that value.
func (f *Form) joinsRepeat(heading row, repeat *schema.Slot) bool {
	list := heading.slot
	switch {
	case list.Field.Tuple > 0 || list.Parent == nil && !repeat.Field.IsLeaf():
		return false
	case f.mode == Viewing:
		return list.Field.Element || countValues(repeat) <= 1
	case heading.number != "" || f.showsAll || f.revealed[heading.key+moreKey]:
		return false
	}
	return f.isBrief(list, nil) && countValues(repeat) <= 1
}

// countValues counts those that a form shows in a slot, but no further than two.
func countValues(slot *schema.Slot) (count int) {
	switch {
	case slot.Field.Hidden || slot.IsEmpty():
		return 0
	case slot.Field.IsLeaf():
		return 1
	}
	for _, child := range slot.Children() {
		if count += countValues(child); count > 1 {
			break
		}
	}
	return count
}

// joinedTo extends a group's row to the one member that it shows.
func (r row) joinedTo(inside members) row {
	r.joined++
	r.note = joinNotes(r.note, inside.note)
	r.held = slices.Concat(inside.held, r.held)
	return r.leadingTo(inside.shown[0], inside.hasOneField)
}

func joinNotes(outer, inner string) string {
	return outer + text.If(outer != "" && inner != "", ", ") + inner
}

// leadingTo adds a slot's label to a row's, unless that says nothing new. isOnly says that no other field could be meant.
func (r row) leadingTo(slot *schema.Slot, isOnly bool) row {
	r.slot = slot
	label := slot.Field.Label
	said := slices.IndexFunc(r.steps(), func(step string) bool { return areAlike(step, label) })
	switch {
	case r.label == "":
		r.label, r.isImplied = label, false
	case said >= 0:
		r.above, r.label = r.above[:said], r.steps()[said]
	case isOnly && (slot.Field.Unlabelled || hasWordsOf(r.label, label)):
	case r.isImplied:
		r.label, r.isImplied = label, false
	default:
		r.above, r.label = r.steps(), label
	}
	return r
}

func (r row) steps() []string { return append(slices.Clip(r.above), r.label) }

// areAlike overlooks case and an English plural.
func areAlike(a, b string) bool {
	return strings.EqualFold(strings.TrimSuffix(a, "s"), strings.TrimSuffix(b, "s"))
}

func hasWordsOf(heading, label string) bool {
	said, words := text.Words(heading), text.Words(label)
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool {
		return !slices.ContainsFunc(said, func(other string) bool { return areAlike(other, word) })
	})
}

// dropHeading lets the first field under a heading stand for it, if the heading is only a number or has the field's name.
func (f *Form) dropHeading(at int) {
	if len(f.rows) <= at+1 {
		return
	}
	heading, first := f.rows[at], f.rows[at+1]
	isNamesake := len(first.above) == 0 && areAlike(first.label, heading.label)
	isNumber := heading.isImplied || heading.slot.IsRepeat() && heading.number != "" && heading.joined == 0
	switch {
	case heading.number != "" && first.repeat() != nil, first.kind != valueRow && (first.kind != addRow || heading.number != ""):
		return
	case f.revealed[heading.key+apartKey]:
		return
	case isNamesake:
		first.label, first.above, first.isImplied = heading.label, heading.above, heading.isImplied
	case !isNumber || heading.joined > 0:
		return
	}
	first.indent, first.number = heading.indent, heading.number
	if heading.kind == headingRow && heading.number == "" {
		first.heads = heading.outerKey()
	}
	f.rows[at] = first
	f.rows = slices.Delete(f.rows, at+1, at+2)
}

// shortened is a chain's labels within a width. The last matters most, and then the first.
func (r row) shortened(width int) string {
	steps := r.steps()
	for i := range steps {
		steps[i] = text.Visible(steps[i])
	}
	if whole := strings.Join(steps, stepSeparator); style.Width(whole) <= width {
		return whole
	}
	first, last := steps[0], steps[len(steps)-1]
	for i := 1; i < len(steps)-1; i++ {
		word, _, _ := strings.Cut(steps[i], " ")
		steps[i] = strings.TrimRight(word, ",:")
	}
	// The step before the last may be all that tells two rows apart, as Start and End do.
	for rest := steps[1:]; len(rest) > 0; rest = rest[1:] {
		tail := stepSeparator + strings.Join(rest, stepSeparator)
		least := fairStepWidth
		if len(rest) == 1 {
			least = minStepWidth
		}
		if room := width - style.Width(tail); room >= min(least, style.Width(first)) {
			return style.Cut(first, room) + tail
		}
	}
	return last
}

// CanUnfoldChain reports whether the focus is on a field that has rows folded into it.
// Every group of JSON can get its row back, to be set to null or edited as JSON.
func (f *Form) CanUnfoldChain() bool {
	r := f.rows[f.focus]
	isJoinedJSON := r.joined > 0 && !r.slot.Field.Element && (r.kind == valueRow || r.kind == addRow)
	return f.mode != Viewing && (r.unfolds() || isJoinedJSON)
}

func (f *Form) unfoldChain() {
	r := f.rows[f.focus]
	if r.unfolds() {
		f.revealHeld(r)
	} else {
		f.revealAbove(r, apartKey)
	}
	f.refresh(r.key)
}

// revealHeld shows the empty fields of all the groups in a row's chain.
func (f *Form) revealHeld(r row) {
	f.revealed[r.slot.Key()+moreKey] = true
	f.revealAbove(r, moreKey)
}

func (f *Form) revealAbove(r row, suffix string) {
	slot := r.slot
	for range r.joined {
		slot = slot.Parent
		f.revealed[slot.Key()+suffix] = true
	}
}
