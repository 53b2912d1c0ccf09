package crosswalk

import (
	"cmp"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// isInternal holds for a note that is meant for the staff.
func isInternal(slot *schema.Slot) bool {
	if slot == nil || slot.Parent == nil {
		return false
	}
	isMarked := slices.ContainsFunc(slot.Node.Attrs(), func(attr record.Attr) bool { return attr.Value == "internal" })
	return isMarked || internalNames.hasField(slot.Field) || isInternal(slot.Parent)
}

func (s *Source) mayGoOut(leaf *schema.Slot) bool {
	return isFilled(leaf) && s.withheld(leaf) == "" && !isInternal(leaf)
}

// fieldLabel is a slot's label without the numbers of repeats.
func fieldLabel(slot *schema.Slot) string {
	switch {
	case slot.Parent == nil:
		return ""
	case slot.IsRepeat():
		return fieldLabel(slot.Parent)
	}
	return joinFilled(" › ", fieldLabel(slot.Parent), cmp.Or(slot.Field.Label, slot.Field.Name))
}

// uncarried lists the values whose keys are not in carried, the withheld ones last. It follows no link.
func (s *Source) uncarried(carried map[string]bool, reason string) []Leftover {
	var open, withheld []Leftover
	for _, leaf := range leaves(s.root()) {
		if carried[leaf.Key()] || leaf.Field.Fixed != nil {
			continue
		}
		left := Leftover{Label: fieldLabel(leaf), Path: leaf.Path().String(), Value: schema.Mask, Reason: s.withheld(leaf)}
		if !isSecret(leaf) {
			left.Value = cmp.Or(targetOf(leaf), leaf.Display(nil))
		}
		if left.Withheld = left.Reason != ""; left.Withheld {
			withheld = append(withheld, left)
			continue
		}
		left.Reason = reason
		if target, isAsked := s.linked[targetOf(leaf)]; isAsked && target == nil {
			left.Reason = "links to a record that cannot be read"
		} else if isInternal(leaf) {
			left.Reason = "is an internal note"
		}
		open = append(open, left)
	}
	return append(open, withheld...)
}

// OutsideDublinCore lists the values that none of the record's statements holds, as Describe does for a description.
func (s *Source) OutsideDublinCore() []Leftover {
	carried := map[string]bool{}
	for _, statement := range s.DublinCore() {
		for _, value := range statement.from {
			carried[value.Key()] = true
		}
	}
	return s.uncarried(carried, "has no place in Dublin Core")
}
