package recipe

import (
	"cmp"
	"slices"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/schema"
)

// watched is a condition, and what has been seen of whether its value can be meant.
type watched struct {
	*condition.Condition
	doubt *doubt
}

func parseConditions(written []string) ([]watched, error) {
	conditions := make([]watched, len(written))
	for i := range written {
		parsed, err := condition.Parse(written[i])
		if err != nil {
			return nil, err
		}
		conditions[i] = watched{parsed, &doubt{}}
	}
	return conditions, nil
}

func (c watched) holds(values []condition.Value) bool {
	for _, value := range values {
		c.doubt.weigh(c.Condition, value)
	}
	return c.Holds(values)
}

// judge tells for the slots of one record whether some conditions hold there.
type judge struct {
	conditions []watched
	stored     client.Record
	recordType *schema.Type
	root       *schema.Slot
	// verdicts spare a pass over one long list for each repeat of another.
	verdicts map[question]bool
}

// question is a condition, by its position, and the key of the repeat that it is asked in.
type question struct {
	condition int
	repeat    string
}

func (j *judge) allows(target *schema.Slot) bool {
	for at, c := range j.conditions {
		asked := question{at, repeatOnPath(target, slices.Concat(c.PathsIn(j.recordType)...))}
		holds, isKnown := j.verdicts[asked]
		if !isKnown {
			if j.verdicts == nil {
				j.verdicts = map[question]bool{}
			}
			holds = c.holds(c.ValuesIn(j.stored, j.recordType, func(path record.Path) []*schema.Slot { return beside(j.root, path, target) }))
			j.verdicts[asked] = holds
		}
		if !holds {
			return false
		}
	}
	return true
}

// repeatOnPath is the key of the innermost repeat around a slot that a path may lead into, or "".
func repeatOnPath(slot *schema.Slot, path record.Path) (key string) {
	for ; slot.Parent != nil; slot = slot.Parent {
		name := slot.Field.Name
		isNamed := func(segment string) bool { return segment == name || record.ParseSelector(segment).Name == name }
		switch {
		case slot.IsRepeat():
			key = cmp.Or(key, slot.Key())
		case name != "" && !slices.ContainsFunc(path, isNamed):
			key = ""
		}
	}
	return key
}

func valuesOf(slots []*schema.Slot) (values []*schema.Slot) {
	for _, slot := range slots {
		values = append(values, slot.Values()...)
	}
	return values
}

// beside finds the slots at a path that are in the same repeats as another, unless the path names a repeat itself.
func beside(root *schema.Slot, path record.Path, other *schema.Slot) []*schema.Slot {
	if slices.ContainsFunc(path, func(segment string) bool { _, isIndex := record.ParseIndex(segment); return isIndex }) {
		return root.Matching(path)
	}
	return root.MatchingBeside(path, other)
}
