package jsonschema

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	library "github.com/santhosh-tekuri/jsonschema/v5"
	"golang.org/x/text/unicode/norm"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// reporter turns the library's tree of errors into problems, each on its own field.
type reporter struct {
	schema   *Schema
	root     *schema.Slot
	problems []schema.Problem
	// explained holds the failures that are told already; a remembered one is the cause of many.
	explained map[*library.ValidationError]bool
}

func (r *reporter) add(path record.Path, message string) {
	r.problems = append(r.problems, schema.Problem{Path: path, Message: message})
}

func (r *reporter) unchecked(path record.Path, message string) {
	r.problems = append(r.problems, schema.Problem{Path: path, Message: message, Severity: schema.Warning, IsUnchecked: true})
}

// explainUndecided finds the values and names that a pattern could not be matched against.
func (r *reporter) explainUndecided(node *record.Node, path record.Path, undecided map[string]bool) {
	if node.Kind() == record.String && undecided[node.Text()] || node.Name() != "" && undecided[node.Name()] {
		r.unchecked(path, "could not be checked, since its pattern takes too long to match; have the pattern simplified")
	}
	for i, child := range node.Children() {
		r.explainUndecided(child, path.Join(node.StepTo(i)...), undecided)
	}
}

func (r *reporter) explain(failure *library.ValidationError) {
	if r.explained[failure] {
		return
	}
	r.explained[failure] = true
	path := decodePointer(failure.InstanceLocation)
	holder, keyword := r.schema.documents.keywordAt(failure.AbsoluteKeywordLocation)
	name := ""
	if len(keyword) > 0 && failure.Message != "not allowed" {
		name = keyword[0]
	}
	switch {
	case (name == "oneOf" || name == "anyOf") && len(keyword) == 1 && strings.HasSuffix(failure.KeywordLocation, name):
		r.explainAlternatives(failure, path, holder.Member(name))
	case name == "minContains":
		r.add(path, "lacks an entry of the kind that it must have")
	case len(failure.Causes) > 0:
		for _, cause := range failure.Causes {
			r.explain(cause)
		}
	case strings.Contains(failure.KeywordLocation, "/propertyNames"):
		r.add(path, "has a name that is not allowed")
	case failure.Message == "not allowed":
		r.add(path, notAllowed)
	default:
		before := len(r.problems)
		r.explainKeyword(path, holder, keyword)
		if len(r.problems) == before {
			r.add(path, "is not valid: "+failure.Message)
		}
	}
}

const notAllowed = "is not allowed here; remove it"

// whyNotAllowed points out a member that another variant of its group has.
func whyNotAllowed(group *schema.Slot, name string) string {
	has := func(form *schema.Field, name string) bool {
		return form.Kind == schema.Group && slices.ContainsFunc(form.Members(), func(member *schema.Field) bool { return member.Name == name })
	}
	for _, form := range group.Forms() {
		var strangers []string
		for _, member := range group.Node.Members() {
			if !has(form, member.Name()) {
				strangers = append(strangers, member.Name())
			}
		}
		if has(form, name) && len(strangers) > 0 {
			return "belongs to another kind than " + text.List(strangers, 3) + "; remove the one or the other"
		}
	}
	return notAllowed
}

// explainAlternatives reports on the branch that the form shows.
func (r *reporter) explainAlternatives(failure *library.ValidationError, path record.Path, branches *record.Node) {
	value := r.root.Node.At(path)
	switch {
	case len(failure.Causes) == 0:
		r.add(path, "fits more than one of its alternatives, and must fit only one")
	case r.schema.constantOptions(branches) != nil:
		r.add(path, notListed(value, r.schema.constantOptions(branches)))
	default:
		r.explain(failure.Causes[min(r.schema.bestBranch(branches, value), len(failure.Causes)-1)])
	}
}

func (r *reporter) explainKeyword(path record.Path, holder *record.Node, keyword record.Path) {
	if len(keyword) == 0 || holder == nil {
		return
	}
	value, argument := r.root.Node.At(path), holder.At(keyword)
	switch keyword[0] {
	case "required":
		for _, name := range unique(texts(argument)) {
			if value.Member(name) == nil {
				r.add(path.Join(name), schema.RequiredMessage)
			}
		}
	case "dependencies", "dependentRequired":
		if len(keyword) > 1 {
			r.add(path.Join(argument.Text()), "is required when "+r.root.Nearest(path.Join(keyword[1])).Field.Label+" is filled in")
		}
	case "additionalProperties":
		for _, member := range value.Members() {
			if holder.Member("properties", member.Name()) == nil && matchingPattern(holder, member.Name()) == nil {
				r.add(path.Join(member.Name()), whyNotAllowed(r.root.Nearest(path), member.Name()))
			}
		}
	case "uniqueItems":
		r.explainDuplicates(path, value)
	case "enum":
		r.add(path, notListed(value, enumOptions(holder)))
	case "pattern":
		r.add(path, "must "+r.root.Nearest(path).Wants(patternOf(argument.Text()))+actual("pattern", value))
	case "format":
		r.add(path, "must be "+r.formatWithExample(path, argument.Text())+actual("format", value))
	default:
		if rule := describeRule(holder, keyword[0]); rule != "" {
			r.add(path, "must "+rule+actual(keyword[0], value))
		}
	}
}

// formatWithExample prefers the schema's own example to ours.
func (r *reporter) formatWithExample(path record.Path, format string) string {
	field := r.root.Nearest(path).Field
	at := slices.IndexFunc(field.Examples, field.Takes)
	if at < 0 {
		return formatName(format)
	}
	name, _, _ := strings.Cut(formatName(format), " such as ")
	return name + " such as " + field.Examples[at]
}

func (r *reporter) explainDuplicates(path record.Path, list *record.Node) {
	seen := map[record.Digest]bool{}
	for i, item := range list.Children() {
		digest := record.DigestOf(item)
		if seen[digest] {
			r.add(path.Join(strconv.Itoa(i)), "is in the list twice")
			return
		}
		seen[digest] = true
	}
}

func notListed(value *record.Node, options []schema.Option) string {
	labels := make([]string, len(options))
	for i, option := range options {
		labels[i] = option.Label
		if value.Kind() == record.String && option.Value.Kind() == record.String &&
			norm.NFC.String(value.Text()) == norm.NFC.String(option.Value.Text()) {
			return "has its accents encoded differently from " + option.Label + " in the list; pick it again"
		}
	}
	return "is " + text.Shorten(value.Compact(), 40) + ", which is not in the list: " + text.List(labels, 8)
}

func actual(keyword string, value *record.Node) string {
	switch {
	case keyword == "maxLength" || keyword == "minLength":
		return "; it has " + strconv.Itoa(len([]rune(value.Text())))
	case keyword == "format" && strings.Contains(value.Text(), "://"):
		if at := strings.IndexFunc(value.Text(), func(r rune) bool { return r == ' ' || r > unicode.MaxASCII }); at >= 0 {
			character, _ := utf8.DecodeRuneInString(value.Text()[at:])
			return fmt.Sprintf("; write %q as %s", string(character), url.PathEscape(string(character)))
		}
	case keyword == "pattern" && !norm.NFC.IsNormalString(value.Text()):
		return "; its accents are separate characters, so try typing them again"
	}
	return ""
}
