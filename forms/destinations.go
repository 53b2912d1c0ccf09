package forms

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Limits on how far Destinations looks into what the record does not have yet.
const (
	maxAbsentDepth  = 4
	maxDestinations = 20_000
)

// Destinations lists the fields that GoTo can reach: also those that are
// folded, held back or inside a repeat that is not there yet. The nearest come first.
func (f *Form) Destinations() []Item[*schema.Slot] {
	type visit struct {
		slot   *schema.Slot
		absent int
	}
	var filled, empty []Item[*schema.Slot]
	queue := []visit{{slot: f.recordType.Bind(f.content)}}
	for ; len(queue) > 0 && len(filled)+len(empty) < maxDestinations; queue = queue[1:] {
		parent := queue[0]
		children := parent.slot.Children()
		if parent.slot.Field.Kind == schema.List && len(children) == 0 && f.mode != Viewing {
			children = []*schema.Slot{parent.slot.Repeat(0)}
		}
		for _, slot := range children {
			if !f.shows(slot) {
				continue
			}
			item := Item[*schema.Slot]{Label: slot.Label(), Path: slot.Path().String(), Value: slot}
			next := visit{slot, parent.absent}
			switch {
			case !slot.IsEmpty():
				item.Detail = slot.Display(f.Titles)
				filled = append(filled, item)
			case !slot.IsRepeat():
				empty = append(empty, item)
				next.absent++
			}
			if !slot.Field.IsLeaf() && next.absent < maxAbsentDepth {
				queue = append(queue, next)
			}
		}
	}
	return slices.Concat(filled, empty)
}

// GoTo focuses one of the Destinations, adding the repeats that lead to it.
func (f *Form) GoTo(slot *schema.Slot) {
	f.leave()
	for at := slot; at != nil; at = at.Parent {
		if at.IsRepeat() && at.Node == nil {
			f.apply(at.Parent.AddRepeat(at.Position), slot.Key())
			break
		}
	}
	f.reveal(slot)
	if r := f.rows[f.focus]; r.kind == headingRow {
		if next := f.nextStop(f.focus, 1); next >= 0 && strings.HasPrefix(f.rows[next].key, r.key) {
			f.setFocus(next)
		}
	}
}

// GoToPath focuses the field at a path, or the nearest one above it.
func (f *Form) GoToPath(path record.Path) {
	if slot := f.recordType.Bind(f.content).Nearest(path); slot.Parent != nil && (f.mode == Viewing || slot.Locked() == "") {
		f.leave()
		f.reveal(slot)
	}
}
