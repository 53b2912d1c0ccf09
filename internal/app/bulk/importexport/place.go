package importexport

import (
	"cmp"
	"errors"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// place is what a column's path leads to in one record.
type place struct {
	slot *schema.Slot
	// values are the slot itself, or the repeats of a plain list.
	values []*schema.Slot
	isList bool
}

func locate(root *schema.Slot, path record.Path) (place, error) {
	if p := placeAt(root, path); p.slot != nil {
		return p, nil
	}
	if _, err := root.Locate(path); err != nil {
		return place{}, err
	}
	return place{}, &schema.PathError{Path: path, Hint: "say which repeat, as in " + path.FirstRepeats().String()}
}

// placeAt has no slot where a path does not lead to just one.
func placeAt(root *schema.Slot, path record.Path) place {
	slots, _ := root.Find(path)
	if len(slots) != 1 {
		return place{}
	}
	p := place{slot: slots[0]}
	if p.slot.Field.IsLeaf() {
		p.values = slots
	} else if holdsPlain(p.slot) {
		if repeats, found := root.Find(path.Join(record.Every)); found && arePlain(repeats) {
			p.values, p.isList = repeats, true
		}
	}
	return p
}

// holdsPlain reports whether a slot is a list whose next repeat can be a single value.
func holdsPlain(slot *schema.Slot) bool {
	if slot.Field.Kind != schema.List {
		return false
	}
	next := slot.Repeat(slot.Len())
	return next.Field.IsLeaf() || slices.ContainsFunc(next.Forms(), (*schema.Field).IsLeaf)
}

// fittedTo is the place in the variant that a cell is written for: a list for several values, and else one that takes the text.
func (p place) fittedTo(cell string) place {
	if p.isList || p.slot.Forms() == nil {
		return p
	}
	taking := p.slot.Taking(cell)
	if list := p.slot.As(schema.List); holdsPlain(list) && list.Len() == 0 && (hasSeveral(cell) || !taking.Field.Takes(cell)) {
		return place{slot: list, isList: true}
	}
	// A value that has a bar of its own was exported with it bare.
	if list := p.slot.AsList(); holdsPlain(list) && list.Len() == 1 && p.slot.Field.IsLeaf() && hasSeveral(cell) && !hasSeveral(p.text()) {
		return place{slot: list, values: list.Children(), isList: true}
	}
	p.slot = taking
	return p
}

// fitsCell is false for a group, and for a list of groups.
func (p place) fitsCell() bool { return p.isList || len(p.values) == 1 }

func (p place) text() string {
	switch {
	case p.isList:
		return joinList(textsOf(p.values))
	case p.fitsCell():
		return textOf(p.slot)
	}
	return ""
}

// heading is the one that an export of all the fields gives the place.
func (p place) heading() string {
	if p.isList && len(p.values) > 0 {
		return headingOf(listPath(p.values[0]))
	}
	return headingOf(p.slot.Path())
}

// setList makes a plain list hold some values. A repeat that stays keeps its bytes and its repeat id, wherever it moves.
func setList(batch *schema.Batch, p place, path record.Path, wanted []string, assign func(*schema.Slot, string) (*record.Node, error)) error {
	edit := func(repeat *schema.Slot, edit func(*schema.Slot) (*record.Node, error)) error {
		return batch.Edit(func(root *schema.Slot) (*schema.Slot, error) { return repeat.In(root), nil }, edit)
	}
	// goals has, for each repeat, where it is to be; or -1 if it is to go.
	goals, unplaced := pair(textsOf(p.values), wanted)
	for at := 0; len(unplaced) > 0; at++ {
		var err error
		fill := func(repeat *schema.Slot) (*record.Node, error) { return assign(repeat, wanted[unplaced[0]]) }
		switch {
		case at == len(goals):
			goals, err = append(goals, -1), batch.AppendBy(p.slot, fill)
		case goals[at] < 0:
			err = edit(p.values[at], fill)
		default:
			continue
		}
		goals[at], unplaced = unplaced[0], unplaced[1:]
		if err != nil {
			return err
		}
	}
	for at, goal := range slices.Backward(goals) {
		if goal >= 0 {
			continue
		}
		if err := edit(p.values[at], func(repeat *schema.Slot) (*record.Node, error) { return repeat.Discard(), repeat.Refusal() }); err != nil {
			return err
		}
	}
	if len(goals) > len(wanted) {
		batch.Root() // later cells count the repeats that are left
	}
	return arrange(batch, path, slices.DeleteFunc(goals, func(goal int) bool { return goal < 0 }))
}

// arrange moves each repeat of a list to its goal.
func arrange(batch *schema.Batch, path record.Path, goals []int) error {
	if slices.IsSorted(goals) {
		return nil
	}
	repeats, err := batch.Root().Locate(path.Join(record.Every))
	if err != nil || len(repeats) != len(goals) {
		return cmp.Or(err, errors.New("its values cannot be put in that order; change the order in the editor"))
	}
	for at, goal := range goals {
		batch.Move(repeats[at], repeats[goal])
	}
	return nil
}

func pair(had, wanted []string) (goals, unplaced []int) {
	goals = slices.Repeat([]int{-1}, len(had))
	free := map[string][]int{}
	for at, text := range had {
		free[withPlainLineEnds(text)] = append(free[withPlainLineEnds(text)], at)
	}
	for goal, text := range wanted {
		text = withPlainLineEnds(text)
		if len(free[text]) == 0 {
			unplaced = append(unplaced, goal)
		} else {
			goals[free[text][0]], free[text] = goal, free[text][1:]
		}
	}
	return goals, unplaced
}
