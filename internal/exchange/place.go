package exchange

import (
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
	slots, err := root.Locate(path)
	if err != nil {
		return place{}, err
	}
	if len(slots) != 1 {
		return place{}, &schema.PathError{Path: path, Hint: "say which repeat, as in " + path.FirstRepeats().String()}
	}
	p := place{slot: slots[0]}
	if p.slot.Field.IsLeaf() {
		p.values = slots
	} else if p.slot.Field.Kind == schema.List && p.slot.Repeat(p.slot.Len()).Field.IsLeaf() {
		if repeats, err := root.Locate(path.Join(record.Every)); err == nil && arePlain(repeats) {
			p.values, p.isList = repeats, true
		}
	}
	return p, nil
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
func setList(recordType *schema.Type, content *record.Node, path record.Path, wanted []string) (_ *record.Node, err error) {
	repeats := func() []*schema.Slot {
		found, _ := recordType.Bind(content).Locate(path.Join(record.Every)) // the list has been located
		return found
	}
	had := textsOf(repeats())
	// goals has, for each repeat, where it is to be; or -1 if it is to go.
	goals, unplaced := pair(had, wanted)
	for _, goal := range unplaced {
		at := slices.Index(goals, -1)
		if at < 0 {
			at, goals = len(goals), append(goals, -1)
		}
		goals[at] = goal
		if content, err = recordType.Assign(content, path.Join(record.Index(at)), wanted[goal]); err != nil {
			return nil, err
		}
	}
	for at := len(goals) - 1; at >= 0; at-- {
		if goals[at] < 0 {
			repeat := repeats()[at]
			if err := repeat.Refusal(); err != nil {
				return nil, err
			}
			content, goals = repeat.Discard(), slices.Delete(goals, at, at+1)
		}
	}
	for at := range goals {
		if from := slices.Index(goals, at); from != at {
			now := repeats()
			content, goals[at], goals[from] = now[at].MoveRepeat(now[from].Position), at, goals[at]
		}
	}
	return content, nil
}

func pair(had, wanted []string) (goals, unplaced []int) {
	goals = slices.Repeat([]int{-1}, len(had))
	free := map[string][]int{}
	for at, text := range had {
		free[withPlainLineEnds(text)] = append(free[withPlainLineEnds(text)], at)
	}
	for goal, text := range wanted {
		if text = withPlainLineEnds(text); len(free[text]) == 0 {
			unplaced = append(unplaced, goal)
		} else {
			goals[free[text][0]], free[text] = goal, free[text][1:]
		}
	}
	return goals, unplaced
}
