package metadata

import (
	"fmt"

	"kartotek/internal/testing/standin/cora/data"
)

func (d *Definition) checkFinal(value string) string {
	if value == d.finalValue {
		return ""
	}
	return fmt.Sprintf("Value:%s is not finalValue:%s", value, d.finalValue)
}

func (d *Definition) checkChoice(value string) string {
	if d.finalValue != "" {
		return d.checkFinal(value)
	}
	if d.Item(value) != nil {
		return ""
	}
	collection := d
	if d.collection != nil {
		collection = d.collection
	}
	return fmt.Sprintf("Data value:%s NOT found in collection:%s", value, collection.Name)
}

func (v *validation) text(d *Definition, value string) {
	if d == nil {
		return
	}
	if d.finalValue != "" {
		v.sayIfAny(d.checkFinal(value))
		return
	}
	matches := false
	pattern, err := d.pattern()
	if err == nil {
		matches, err = pattern.Matches(value)
	}
	switch source := d.source.Text("regEx"); {
	case err != nil:
		v.passes(data.Messagef("Error while validating data using regular expression: %s . %v", source, err))
	case !matches:
		v.say("TextVariable with nameInData:%s is NOT valid, regular expression(%s) does not match:%s", d.Name, source, value)
	}
}

func (v *validation) link(d *Definition, n *data.Node) {
	complain := func(fault string) { v.say("DataRecordLink with nameInData:%s %s", n.Name, fault) }
	target := n.Target()
	switch wanted := d.source.Target("linkedRecordType").ID; {
	case target.Type == "":
		complain("must have an nonempty recordType as child.")
	case d.kind == "recordLink" && target.Type != wanted:
		complain("must have an recordType:" + wanted)
	}
	switch {
	case target.ID == "":
		complain("must have an nonempty recordId as child.")
	case d.finalValue != "":
		v.sayIfAny(d.checkFinal(target.ID))
	default:
		v.text(v.need("linkedRecordIdTextVar"), target.ID)
	}
	if d.kind != "recordLink" {
		return
	}
	if n.Child("linkedPath") != nil {
		complain("should not have a linkedPath")
	}
	switch repeat, wanted := n.Child("linkedRepeatId"), d.source.Child("linkedPath") != nil; {
	case wanted && repeat == nil:
		complain("should have a linkedRepeatId")
	case wanted:
		v.text(v.need("linkedRepeatIdTextVar"), repeat.Value)
	case repeat != nil:
		complain("should not have a linkedRepeatId")
	}
}
