package cora

import (
	"fmt"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
	"kartotek/schema/cora/javanumber"
)

func (v *validator) checkValue(m *metadata, at place, constrained bool) {
	value := at.node.Text()
	switch {
	case m.Kind == groupKind:
		v.checkGroup(m, at, constrained)
	case m.Kind == linkKind || m.Kind == anyLinkKind:
		v.checkLink(m, at)
	case m.Kind == resourceLinkKind:
		if !isResourceLink(at.node) {
			v.report(at, "must be a link to a file's content")
		}
	case at.node.IsContainer():
		v.report(at, "must be a value, not a group")
	case coradata.IsBlank(value):
		v.report(at, "is empty, and Cora takes no empty values; fill it in or remove it")
	case m.Kind == textKind:
		v.checkText(m, at, value)
	case m.Kind == numberKind:
		v.checkNumber(m.Number, at)
	case m.Kind == choiceKind:
		if message := v.choiceFault(m, value); message != "" {
			v.report(at, "%s", message)
		}
	}
}

func (v *validator) checkText(m *metadata, at place, value string) {
	if m.Final != "" {
		if value != m.Final {
			v.report(at, "must be %q", m.Final)
		}
		return
	}
	pattern := v.pool.pattern(m.Pattern)
	if pattern.err != nil {
		v.report(at, "cannot be filled in, because its pattern %s is broken; leave it out, and tell the administrator", m.Pattern)
		return
	}
	oneLine := strings.Join(strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune("\n\r\u0085\u2028\u2029", r) }), " ")
	switch matches, undecided := pattern.Matches(value); {
	case undecided != nil:
		v.problems = append(v.problems, schema.Problem{
			Path: at.path(), Message: "could not be checked against its pattern, and is left to the server", Severity: schema.Warning, IsUnchecked: true,
		})
	case matches:
	case oneLine != value && pattern.matches(oneLine):
		v.report(at, "must be on one line")
	case pattern.matches(strings.TrimSpace(value)):
		v.report(at, "must not start or end with a space")
	default:
		v.report(at, "must %s", v.form.Nearest(at.path()).Wants(v.patternOf(m)))
	}
}

// patternOf compiles nothing until a text is matched.
func (d *definition) patternOf(m *metadata) schema.Pattern {
	return schema.Pattern{Source: m.Pattern, IsWhole: true, Matches: func(value string) bool { return d.pool.pattern(m.Pattern).matches(value) }}
}

func (v *validator) choiceFault(m *metadata, value string) string {
	switch {
	case v.pool.allows(m, value):
		return ""
	case m.Final != "":
		return fmt.Sprintf("must be %q", m.Final)
	}
	var labels []string
	for _, option := range v.choices(m) {
		labels = append(labels, option.Label)
	}
	return fmt.Sprintf("is %q, which is not in the list: %s", text.Shorten(value, 40), text.List(labels, 8))
}

func (v *validator) checkNumber(limits *numberLimits, at place) {
	number, isNumber := javanumber.Parse(at.node.Text())
	// Written so that NaN passes, as it does in Cora.
	outside := func(least, most string) bool {
		low, hasLow := javanumber.Parse(least)
		high, hasHigh := javanumber.Parse(most)
		return hasLow && number < low || hasHigh && number > high
	}
	_, decimals, _ := strings.Cut(at.node.Text(), ".")
	switch {
	case !isNumber:
		v.report(at, "must be a number")
	case outside(limits.Min, limits.Max):
		v.report(at, "must be from %s to %s", limits.Min, limits.Max)
	case len(decimals) > limits.Decimals && limits.Decimals == 0:
		v.report(at, "must be a whole number")
	case len(decimals) > limits.Decimals:
		v.report(at, "must have at most %s", text.Count(limits.Decimals, "decimal"))
	case outside(limits.WarningMin, limits.WarningMax):
		v.warn(at, "is usually from %s to %s", limits.WarningMin, limits.WarningMax)
	}
}

// isResourceLink tells one as Cora's reader does: by its three children.
func isResourceLink(node *record.Node) bool {
	return node.Len() == 3 && node.Member(linkedType) != nil && node.Member(linkedID) != nil && node.Member("mimeType") != nil
}

func (v *validator) checkLink(m *metadata, at place) {
	link := at.node
	recordType, id, repeatID := link.Member(linkedType).Text(), link.Member(linkedID).Text(), link.Member(linkedRepeatID)
	switch {
	case link.Kind() != record.Group || isResourceLink(link) || recordType == "" || id == "":
		v.report(at, "must be a link with a record type and an id")
	case m.Kind == linkKind && recordType != m.Target:
		v.report(at, "must link to a record of the type %s, not %s", m.Target, recordType)
	case m.Final != "" && id != m.Final:
		v.report(at, "must link to %s", m.Final)
	case m.Final == "" && !v.fitsVariable("linkedRecordIdTextVar", id):
		v.report(at, "links to %q, which cannot be an id", text.Shorten(id, 40))
	case m.Kind == anyLinkKind:
	case link.Member("linkedPath") != nil:
		v.report(at, "must have no linkedPath")
	case !m.HasLinkedPath && repeatID != nil:
		v.report(at, "must have no linkedRepeatId")
	case m.HasLinkedPath && (repeatID.Text() == "" || !v.fitsVariable("linkedRepeatIdTextVar", repeatID.Text())):
		v.report(at, "needs the repeat id of the part that it links to")
	}
}

// fitsVariable checks by one of the text variables that Cora uses without any group naming them.
func (v *validator) fitsVariable(id, value string) bool {
	variable := v.pool.metadata(id)
	return variable.Kind != textKind || v.pool.pattern(variable.Pattern).matches(value)
}
