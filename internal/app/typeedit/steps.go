package typeedit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Verb is what a Step does, as its flag spells it.
type Verb string

// The verbs.
const (
	Rename     Verb = "rename"
	Relabel    Verb = "label"
	Add        Verb = "add"
	Remove     Verb = "remove"
	Require    Verb = "required"
	Repeat     Verb = "repeatable"
	MakeUnique Verb = "unique"
)

// Step is one change, as a command line gives it.
type Step struct {
	Do          Verb
	Path, Value string
}

// ParseStep reads PATH or PATH=VALUE.
func ParseStep(do Verb, written string) Step {
	path, value, _ := strings.Cut(written, "=")
	return Step{do, path, value}
}

// Apply makes the change.
func (s Step) Apply(fields Fields) (Fields, error) {
	if s.Do == Add {
		return s.add(fields)
	}
	place, err := fields.Find(s.Path)
	if err != nil {
		return nil, err
	}
	f := fields.At(place)
	switch s.Do {
	case Remove:
		return fields.Without(place), nil
	case Rename:
		if f.Name = s.Value; s.Value == "" {
			err = fmt.Errorf("the new name is missing; write %s=NAME", s.Path)
		}
	case Relabel:
		f.Label = s.Value
	case Require:
		f.Required, err = s.isOn()
	case Repeat:
		f.Repeatable, err = s.isOn()
	default:
		f.Unique, err = s.isOn()
	}
	return fields.With(place, f), err
}

func (s Step) isOn() (bool, error) {
	if !slices.Contains([]string{"", "yes", "true", "no", "false"}, s.Value) {
		return false, fmt.Errorf("%q is neither yes nor no", s.Value)
	}
	return s.Value != "no" && s.Value != "false", nil
}

func (s Step) add(fields Fields) (_ Fields, err error) {
	path, kind := record.ParsePath(s.Path), cmp.Or(Kind(s.Value), Text)
	if !slices.Contains(ValueKinds, kind) && kind != Group {
		return nil, fmt.Errorf("%q is no kind of field; choose text, long text, whole number, number, date, yes or no, link or group", s.Value)
	}
	if len(path) == 0 {
		return nil, errNoPath
	}
	var group Place
	if outer := path[:len(path)-1]; len(outer) > 0 {
		if group, err = fields.Find(outer.String()); err != nil {
			return nil, err
		}
		if fields.At(group).Kind != Group {
			return nil, fmt.Errorf("%s is no group, and so has no fields", outer)
		}
	}
	return fields.Insert(group.Child(len(fields.In(group))), Field{Name: path[len(path)-1], Kind: kind}), nil
}
