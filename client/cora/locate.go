package cora

import (
	"slices"
	"strings"

	"kartotek/internal/text"
	"kartotek/schema"
)

// fitting lists the slots that a complaint may be about. Where some have the name that
// it gives, or are what kartotek's own definition would object to, only those.
func (c complaint) fitting(slots []*schema.Slot) []*schema.Slot {
	if c.fits == nil {
		return nil
	}
	all := slices.DeleteFunc(slices.Clone(slots), func(slot *schema.Slot) bool { return !c.fits(slot, c.facts) })
	for _, isLikelier := range []func(*schema.Slot) bool{
		func(slot *schema.Slot) bool { return slot.Field.Name == c.facts["name"] },
		func(slot *schema.Slot) bool { return slot.Field.Undefined || breaksVocabulary(slot) },
	} {
		if slices.ContainsFunc(all, isLikelier) {
			all = slices.DeleteFunc(all, func(slot *schema.Slot) bool { return !isLikelier(slot) })
		}
	}
	return all
}

func breaksVocabulary(slot *schema.Slot) bool {
	if fixed := slot.Field.Fixed; fixed != nil {
		return valueOf(slot) != fixed.Text()+linkedID(fixed)
	}
	return slot.Field.Kind == schema.Choice &&
		!slices.ContainsFunc(slot.Field.Choices, func(option schema.Option) bool { return option.Value.Text() == slot.Node.Text() })
}

// valueOf is a text, or the id in a link.
func valueOf(slot *schema.Slot) string { return slot.Node.Text() + linkedID(slot.Node) }

func isNamed(slot *schema.Slot, facts map[string]string) bool {
	return slot.Node != nil && slot.Field.Name == facts["name"]
}

func isInGroup(slot *schema.Slot, facts map[string]string) bool {
	return slot.Field.Name == facts["name"] && slot.Parent.Node.Name() == facts["group"] && !slot.IsEmpty()
}

func lacksRepeats(slot *schema.Slot, facts map[string]string) bool {
	isShort := slot.IsEmpty() || slot.Field.Kind == schema.List && slot.Len() < slot.Field.MinItems
	return slot.Field.ID == facts["id"] && isShort
}

func hasExtraRepeats(slot *schema.Slot, facts map[string]string) bool {
	return slot.Field.ID == facts["id"] && !slot.IsRepeat() && !slot.IsEmpty()
}

func isStray(slot *schema.Slot, facts map[string]string) bool {
	if !isNamed(slot, facts) || slot.IsAttribute() {
		return false
	}
	for _, attr := range slot.Node.Attrs() {
		if !slices.Contains(strings.Split(facts["attributes"], ", "), attr.Name+":"+attr.Value) {
			return false
		}
	}
	return true
}

func hasValue(slot *schema.Slot, facts map[string]string) bool {
	return slot.Node != nil && valueOf(slot) == facts["value"]
}

func hasChoice(slot *schema.Slot, facts map[string]string) bool {
	return slot.Field.Kind == schema.Choice && hasValue(slot, facts)
}

// holdsValue is for a unique rule, whose key need not be the field's name.
func holdsValue(slot *schema.Slot, facts map[string]string) bool {
	return hasValue(slot, facts) || strings.Replace(targetOf(slot.Node), "/", "_", 1) == facts["value"] && slot.Node != nil
}

var notDigits = text.Pattern(`\D`)

// hasNumber compares digits, because the server formats numbers by its locale.
func hasNumber(slot *schema.Slot, facts map[string]string) bool {
	digits := func(number string) string { return strings.Trim(notDigits().ReplaceAllString(number, ""), "0") }
	said, held := digits(facts["number"]), digits(slot.Node.Text())
	return isNamed(slot, facts) && strings.HasPrefix(held, said[:max(0, len(said)-1)])
}

func linksElsewhere(slot *schema.Slot, facts map[string]string) bool {
	return isNamed(slot, facts) && targetOf(slot.Node) != "" && recordTypeOf(targetOf(slot.Node)) != facts["type"]
}

func linksTo(slot *schema.Slot, facts map[string]string) bool {
	return targetOf(slot.Node) == facts["type"]+"/"+facts["id"]
}
