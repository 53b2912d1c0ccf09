package recipe

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/record"
	"kartotek/schema"
)

// ConditionForms lists the ways to write a condition, for help texts.
const ConditionForms = "PATH=VALUE, PATH!=VALUE, PATH~=REGEX, PATH!~=REGEX, PATH<VALUE, PATH>VALUE, PATH= (empty), PATH (filled)"

type condition struct {
	path record.Path
	// matches is asked of each value at the path; one is enough, unless the condition is negated.
	matches   func(*schema.Slot) bool
	isNegated bool
	// doubt is nil for a condition that suits any field.
	doubt *doubt
}

// operators has the longer before those that they start or end with.
var operators = []string{"!~=", "!=", "~=", "<=", ">=", "==", "<", ">", "="}

func parseConditions(written []string) ([]condition, error) {
	conditions := make([]condition, len(written))
	for i := range written {
		var err error
		if conditions[i], err = parseCondition(written[i]); err != nil {
			return nil, err
		}
	}
	return conditions, nil
}

func parseCondition(written string) (condition, error) {
	path, operator, value := record.CutAfterPath(written, operators...)
	if strings.HasSuffix(path, " ") {
		value = strings.TrimPrefix(value, " ")
	}
	c := condition{path: record.ParsePath(strings.TrimSpace(path)), isNegated: strings.HasPrefix(operator, "!")}
	value = norm.NFC.String(value)
	switch {
	case len(c.path) == 0:
		return c, fmt.Errorf("%q is not a condition; write one as %s", written, ConditionForms)
	case value == "":
		c.matches, c.isNegated = func(slot *schema.Slot) bool { return slot.EditText() != "" }, operator != "" && !c.isNegated
	case strings.Contains(operator, "~"):
		pattern, err := compilePattern(value)
		c.matches = matching(pattern)
		return c, err
	case strings.ContainsAny(operator, "<>"):
		c.doubt = &doubt{written: written, value: value, isOrder: true}
		c.matches = func(slot *schema.Slot) bool {
			c.doubt.weigh(slot, false)
			return strings.Contains(operator, string("<=>"[compare(slot.EditText(), value)+1]))
		}
	default:
		c.doubt = &doubt{written: written, value: value}
		c.matches = func(slot *schema.Slot) bool {
			isSame := norm.NFC.String(slot.EditText()) == value || norm.NFC.String(slot.Display(nil)) == value
			if kind := slot.Field.Kind; !isSame && (kind == schema.Choice || kind == schema.Boolean) {
				parsed, err := slot.Field.Parse(value)
				isSame = err == nil && slot.Holds(parsed)
			}
			isSame = isSame || slot.Node.Kind() == record.Number && isSameNumber(slot.Node.Text(), value)
			c.doubt.weigh(slot, isSame)
			return isSame
		}
	}
	return c, nil
}

func matching(pattern *regexp.Regexp) func(*schema.Slot) bool {
	return func(slot *schema.Slot) bool { return pattern.MatchString(norm.NFC.String(slot.EditText())) }
}

// isSameNumber keeps more digits than a float64, for the sake of long identifiers.
func isSameNumber(a, b string) bool {
	const bits = 256
	x, _, errA := big.ParseFloat(a, 10, bits, big.ToNearestEven)
	y, _, errB := big.ParseFloat(b, 10, bits, big.ToNearestEven)
	return errA == nil && errB == nil && x.Cmp(y) == 0
}

// compare goes by size if both are numbers, and else by text, which also orders ISO dates.
func compare(a, b string) int {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	if errA != nil || errB != nil {
		return strings.Compare(a, b)
	}
	return cmp.Compare(x, y)
}

// judge tells for the slots of one record whether some conditions hold there.
type judge struct {
	conditions []condition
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
		asked := question{at, repeatOnPath(target, c.path)}
		holds, isKnown := j.verdicts[asked]
		if !isKnown {
			if j.verdicts == nil {
				j.verdicts = map[question]bool{}
			}
			holds = slices.ContainsFunc(valuesOf(beside(j.root, c.path, target)), c.matches) != c.isNegated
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
