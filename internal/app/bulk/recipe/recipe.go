// Package recipe is a change that can be made to any number of records. It does no I/O but for its own file.
package recipe

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Verb is what a Step does.
type Verb string

// The verbs. Recipe files hold them.
const (
	Set       Verb = "set"
	Add       Verb = "add"
	Unset     Verb = "unset"
	Replace   Verb = "replace"
	Move      Verb = "move"
	Copy      Verb = "copy"
	Trim      Verb = "trim"
	Normalise Verb = "normalise"
	Relink    Verb = "relink"
)

// Verbs lists them all.
var Verbs = []Verb{Replace, Set, Add, Unset, Move, Copy, Trim, Normalise, Relink}

// Everywhere is the path of all the fields of a record.
const Everywhere = "*"

// Step is one change, as the user wrote it.
type Step struct {
	Do   Verb
	Path string
	// Value is for Set and Add.
	Value string
	// Replace puts With in place of Find wherever that is in a value, or in place of any of the whole Variants.
	Find     string
	IsRegex  bool
	Variants []string
	With     *string
	// From is the id that Relink takes links away from. To is their new target, or the path that Move and Copy lead to.
	From, To string
	// If are conditions on the record as the earlier steps have left it.
	If []string
}

// Recipe is steps in their order.
type Recipe struct {
	// Where are conditions for all the steps, on the record as it was before any.
	Where []string
	Steps []Step
}

// WithIDs has the records that Relink steps name by their ids, where they were named by a URL or the like.
func (r Recipe) WithIDs(resolve func(string) string) Recipe {
	r.Steps = slices.Clone(r.Steps)
	for i, s := range r.Steps {
		if s.Do == Relink {
			r.Steps[i].From, r.Steps[i].To = resolve(s.From), resolve(s.To)
		}
	}
	return r
}

// Fix is a Recipe that has been checked, and can be applied from several goroutines.
type Fix struct {
	where []watched
	steps []step
}

type step struct {
	Step
	path, to   record.Path
	pattern    *regexp.Regexp
	conditions []watched
}

// Compile says what is wrong with a recipe, whatever the records.
func (r Recipe) Compile() (*Fix, error) {
	if len(r.Steps) == 0 {
		return nil, errors.New("there is no step, so nothing would change")
	}
	where, err := parseConditions(r.Where)
	if err != nil {
		return nil, err
	}
	fix := &Fix{where: where}
	for i, written := range r.Steps {
		compiled, err := written.compile()
		if err != nil && len(r.Steps) > 1 {
			err = fmt.Errorf("step %d: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
		fix.steps = append(fix.steps, compiled)
	}
	return fix, nil
}

func (s Step) compile() (compiled step, err error) {
	if fault := s.fault(); fault != "" {
		return compiled, errors.New(fault)
	}
	compiled.Step = s
	if s.Path != Everywhere {
		compiled.path = record.ParsePath(s.Path)
	}
	if s.Do == Move || s.Do == Copy {
		compiled.to = record.ParsePath(s.To)
	}
	if s.IsRegex {
		if compiled.pattern, err = condition.CompilePattern(s.Find); err != nil {
			return compiled, err
		}
		if err := checkGroups(compiled.pattern, *s.With); err != nil {
			return compiled, err
		}
	}
	compiled.conditions, err = parseConditions(s.If)
	return compiled, err
}

func (s Step) fault() string {
	takesAll := slices.Contains([]Verb{Replace, Trim, Normalise, Relink}, s.Do)
	switch {
	case !slices.Contains(Verbs, s.Do):
		return fmt.Sprintf("%q is not something that a step can do; use one of %v", s.Do, Verbs)
	case s.Path == "" && s.Do != Relink, s.Path == Everywhere && !takesAll:
		return fmt.Sprintf("%s needs the path of a field", s.Do)
	case s.Do == Replace && (s.Find == "") == (len(s.Variants) == 0):
		return "replace needs either a text to find, or the whole values to replace"
	case s.Do == Replace && s.With == nil:
		return `replace needs a text to replace with; give "" to put nothing there`
	case s.Do != Replace && (s.Find != "" || s.With != nil || len(s.Variants) > 0), s.IsRegex && s.Find == "":
		return "find, with, regex and variant go with replace"
	case (s.Do == Set || s.Do == Add) && s.Value == "":
		return fmt.Sprintf("%s needs a value; to remove one, use unset", s.Do)
	case (s.Do == Move || s.Do == Copy) && (s.To == "" || s.To == s.Path):
		return fmt.Sprintf("%s needs another path to %[1]s the value to", s.Do)
	case s.Do == Relink && (s.From == "" || s.To == ""):
		return "relink needs the id that links point at now, and the id that they should point at"
	}
	return ""
}

var groupReference = text.Pattern(`\$\$|\$\{?(\w+)\}?|\\\d`)

// checkGroups refuses what Go would silently replace by nothing, or take literally.
func checkGroups(pattern *regexp.Regexp, with string) error {
	for _, match := range groupReference().FindAllStringSubmatch(with, -1) {
		number, isNumber := record.ParseIndex(match[1])
		if match[0] != "$$" && (!isNumber || number > pattern.NumSubexp()) && pattern.SubexpIndex(match[1]) < 0 {
			return fmt.Errorf("%s is no group of the pattern, which has %s; write the first as ${1}, and a dollar sign as $$",
				match[0], text.Count(pattern.NumSubexp(), "group"))
		}
	}
	return nil
}

func (f *Fix) conditions() []watched {
	conditions := slices.Clone(f.where)
	for _, s := range f.steps {
		conditions = append(conditions, s.conditions...)
	}
	return conditions
}

// Paths lists the fields that the fix names, but for the stamps, and the labels that one of some types has.
func (f *Fix) Paths(types schema.Types) []record.Path {
	var paths []record.Path
	for _, s := range f.steps {
		paths = append(paths, s.path, s.to)
	}
	for _, c := range f.conditions() {
		path := record.ParsePath(c.Name)
		isLabel := func(t *schema.Type) bool { return c.IsDefinedIn(t) && t.Defines(path) != nil }
		if !slices.ContainsFunc(types, isLabel) {
			paths = append(paths, path)
		}
	}
	return slices.DeleteFunc(paths, func(path record.Path) bool { return len(path) == 0 })
}

// Apply makes the changes. A step whose field the record cannot have does nothing.
func (f *Fix) Apply(recordType *schema.Type, stored client.Record) (_ *record.Node, err error) {
	content := stored.Content
	where := judge{conditions: f.where, stored: stored, recordType: recordType, root: recordType.Bind(content)}
	for _, s := range f.steps {
		batch := recordType.Batch(content)
		e := &editing{step: s, root: batch.Root(), batch: batch}
		own := judge{conditions: s.conditions, stored: stored, recordType: recordType, root: e.root}
		e.allows = func(target *schema.Slot) bool { return where.allows(target) && own.allows(target) }
		if err := e.run(); err != nil {
			return nil, err
		}
		content = record.Prune(batch.Root().Node)
	}
	return content, nil
}

// String words the step for people.
func (s Step) String() string {
	where := s.Path
	if where == Everywhere || where == "" {
		where = "every field"
	}
	words := fmt.Sprintf("%s %s", s.Do, where)
	switch s.Do {
	case Set:
		words += fmt.Sprintf(" to %q", s.Value)
	case Add:
		words = fmt.Sprintf("add %q to %s", s.Value, where)
	case Replace:
		words = fmt.Sprintf("replace %s with %q in %s", s.sought(), *s.With, where)
	case Move, Copy:
		words += " to " + s.To
	case Relink:
		words = fmt.Sprintf("re-point links from %s to %s in %s", s.From, s.To, where)
	case Unset, Trim, Normalise:
	}
	return words + conditionsInWords(" if ", s.If)
}

func (s Step) sought() string {
	switch {
	case s.IsRegex:
		return "/" + s.Find + "/"
	case len(s.Variants) > 1:
		return text.Count(len(s.Variants), "variant")
	}
	return fmt.Sprintf("%q", s.Find+strings.Join(s.Variants, ""))
}

func conditionsInWords(lead string, conditions []string) string {
	if len(conditions) == 0 {
		return ""
	}
	return lead + strings.Join(conditions, " and ")
}

func (r Recipe) String() string {
	steps := make([]string, len(r.Steps))
	for i, s := range r.Steps {
		steps[i] = s.String()
	}
	return strings.Join(steps, "; ") + conditionsInWords("; only where ", r.Where)
}
