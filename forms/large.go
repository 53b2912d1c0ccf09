package forms

import (
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// largeFrom is the number of nodes from which a key no longer has the whole record checked and laid out.
const largeFrom = 200

func hasNodes(node *record.Node, count int) (left int) {
	for _, child := range node.Children() {
		count = hasNodes(child, count)
		if count <= 0 {
			break
		}
	}
	return count - 1
}

// checkTyped replaces the problems of the value that is being typed, and leaves the others until the whole has been checked again.
func (f *Form) checkTyped() {
	if f.typing == nil || f.checks.checked == nil {
		return
	}
	slot := f.typing.slot.After(f.recordType.Bind(f.content))
	key := slot.Key()
	f.checks.found = slices.DeleteFunc(slices.Clone(f.checks.found), func(p placedProblem) bool { return p.key == key })
	for _, problem := range f.recordType.CheckAlone(slot) {
		f.checks.found = append(f.checks.found, placedProblem{problem, slot, key})
	}
}

// IsCheckDue reports whether a large record has yet to be checked as a whole, and that is not under way.
func (f *Form) IsCheckDue() bool {
	return f.checksAside() && f.checks.whole != f.content && !f.checks.isUnderWay
}

// DueCheck gives that check, or nil. It may
// run on any goroutine; what it returns shows its outcome, and must be called on the form's own.
func (f *Form) DueCheck() func() (show func()) {
	if !f.IsCheckDue() {
		return nil
	}
	f.checks.isUnderWay = true
	recordType, content, original := f.recordType, f.content, f.original
	return func() func() {
		found := checkWhole(recordType, content, original)
		return func() {
			f.checks.isUnderWay = false
			if content == f.content {
				f.checks.whole, f.checks.checked, f.checks.found, f.checks.byRow = content, content, found, nil
			}
		}
	}
}

func (f *Form) checksAside() bool { return f.ChecksAside && f.isLarge && !f.checks.off }

// keepsItsRows reports whether what has been typed is sure to leave the rows as they are.
func (f *Form) keepsItsRows() bool {
	if f.typing == nil || !f.isLarge || f.isConditional {
		return false
	}
	r := f.rows[f.focus]
	now := r.slot.After(f.recordType.Bind(f.content))
	isSimple := now.Field == r.slot.Field && (now.Field.Kind == schema.Text || now.Field.Kind == schema.Number) && now.Node.Kind() != record.Unfinished
	for old, above := r.slot.Parent, now.Parent; old != nil; old, above = old.Parent, above.Parent {
		if old.IsRefined() && old.Field != above.Field {
			return false
		}
	}
	if r.isCell() && !fitsCell(now) {
		return false
	}
	if now.Node != nil && r.slot.Node != nil && !now.IsEmpty() && !r.slot.IsEmpty() {
		return isSimple
	}
	return isSimple && !now.Field.Element && !now.IsRepeat() && now.Locked() == "" && r.slot.Parent.Node != nil && !now.Parent.IsEmpty()
}

// bound brings a row's slots up to date, if the rows have been kept.
func (f *Form) bound(at int) row {
	r := &f.rows[at]
	if r.root != f.root {
		raw := f.asJSON[r.slot.Key()]
		r.root, r.slot = f.root, r.slot.After(f.root)
		if raw {
			r.slot.Field = r.slot.Field.AsRaw()
		}
		r.members = slices.Clone(r.members)
		for i, member := range r.members {
			r.members[i] = member.After(f.root)
		}
	}
	return *r
}
