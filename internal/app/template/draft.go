package template

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// draft is a template's content while it is being made.
type draft struct {
	recordType *schema.Type
	content    *record.Node
}

func (d *draft) root() *schema.Slot { return d.recordType.Bind(d.content) }

// counterSlots finds the counters, which the caller chose in source.
func (d *draft) counterSlots(source *schema.Slot, paths []record.Path) ([]*schema.Slot, error) {
	var counters []*schema.Slot
	for _, path := range paths {
		chosen, err := source.Locate(path)
		if err != nil {
			return nil, err
		}
		for _, slot := range chosen {
			if !canCount(slot) {
				return nil, fmt.Errorf("%s cannot count up; choose a whole number, or a text with a digit in it, such as 007", label(slot))
			}
			kept, _ := d.root().Locate(slot.ExactPath())
			if len(kept) != 1 || !kept[0].Holds(slot.Node) {
				return nil, fmt.Errorf("%s cannot count up, because ids, control data, files and secrets are never copied; choose another field", label(slot))
			}
			counters = append(counters, kept[0])
		}
	}
	return inFormOrder(counters), nil
}

func canCount(slot *schema.Slot) bool {
	kind := slot.Field.Kind
	isText, isWholeNumber := kind == schema.Text, kind == schema.Number && isDigits(slot.Node.Text())
	return (isText || isWholeNumber) && !slot.IsAttribute() && following(slot.Node) != nil
}

// askedSlots finds the fields to ask for, less those that nobody fills in for a new record.
func (d *draft) askedSlots(source *schema.Slot, paths []record.Path) ([]*schema.Slot, error) {
	var asked []*schema.Slot
	for _, path := range paths {
		slots, err := d.root().Locate(path)
		if _, errInSource := source.Locate(path); err != nil && errInSource != nil {
			return nil, errInSource
		}
		asked = append(asked, slots...)
	}
	return inFormOrder(slices.DeleteFunc(asked, func(s *schema.Slot) bool { return s.IsGenerated() || s.IsHidden() })), nil
}

// inFormOrder also drops a slot that is listed twice.
func inFormOrder(slots []*schema.Slot) []*schema.Slot {
	slices.SortStableFunc(slots, func(a, b *schema.Slot) int { return slices.Compare(ranks(a), ranks(b)) })
	return slices.CompactFunc(slots, func(a, b *schema.Slot) bool { return a.Key() == b.Key() })
}

func ranks(slot *schema.Slot) []int {
	if slot.Parent == nil {
		return nil
	}
	siblings := slot.Parent.Children()
	rank := slices.IndexFunc(siblings, func(s *schema.Slot) bool { return s.Key() == slot.Key() })
	if rank < 0 {
		rank = len(siblings)
	}
	return append(ranks(slot.Parent), rank)
}

func contains(outer, inner *schema.Slot) bool { return strings.HasPrefix(inner.Key(), outer.Key()) }

// current finds a slot of an earlier version of the content, or gives nil.
// It goes by key, because emptying an attribute changes paths.
func (d *draft) current(earlier *schema.Slot) *schema.Slot {
	slot := d.root()
	for slot.Key() != earlier.Key() {
		children := slot.Children()
		at := slices.IndexFunc(children, func(child *schema.Slot) bool { return contains(child, earlier) })
		if at < 0 {
			return nil
		}
		slot = children[at]
	}
	return slot
}

func (d *draft) empty(slots []*schema.Slot) {
	for _, earlier := range slots {
		if slot := d.current(earlier); slot != nil {
			d.content = slot.Clear()
		}
	}
}

func (d *draft) pathsOf(slots []*schema.Slot) []record.Path {
	paths := make([]record.Path, len(slots))
	for i, slot := range slots {
		if now := d.current(slot); now != nil {
			slot = now
		}
		paths[i] = slot.ExactPath()
	}
	return paths
}

// prune drops the blanks that none of the paths leads through, and renumbers the paths to match.
func (d *draft) prune(paths []record.Path) []record.Path {
	for stray := d.strayBlank(paths); stray != nil; stray = d.strayBlank(paths) {
		d.content = stray.Remove()
		if stray.IsRepeat() {
			closeGap(paths, stray.ExactPath())
		}
	}
	for i, path := range paths {
		if slots, _ := d.root().Locate(path); len(slots) == 1 {
			paths[i] = slots[0].ExactPath()
		}
	}
	return paths
}

func (d *draft) strayBlank(paths []record.Path) *schema.Slot {
	for slot := range d.root().Walk() {
		if slot.Parent == nil || slot.Node == nil || !slot.Node.IsBlank() {
			continue
		}
		if here := slot.ExactPath(); !slices.ContainsFunc(paths, func(path record.Path) bool { return path.HasPrefix(here) }) {
			return slot
		}
	}
	return nil
}

// closeGap renumbers the paths that lead through later repeats than one that was removed.
func closeGap(paths []record.Path, removed record.Path) {
	last := len(removed) - 1
	gap, isNumbered := record.ParseIndex(removed[last])
	for _, path := range paths {
		if !isNumbered || len(path) <= last || !path.HasPrefix(removed[:last]) {
			continue
		}
		if position, _ := record.ParseIndex(path[last]); position > gap {
			path[last] = strconv.Itoa(position - 1)
		}
	}
}
