package starter

import (
	"slices"
	"testing"
)

func TestSetsAreSoundAndLinkOnlyToWhatIsThere(t *testing.T) {
	for _, set := range Sets() {
		var added []string
		for _, starter := range set.Types {
			added = append(added, starter.Name)
			if warnings := starter.Schema.Warnings(); len(warnings) > 0 {
				t.Errorf("%s: %q", starter.Name, warnings)
			}
			for _, entry := range starter.Schema.Type(starter.Name).Outline() {
				if link := entry.Field.Link; link != nil && slices.ContainsFunc(link.Types, func(name string) bool { return !slices.Contains(added, name) }) {
					t.Errorf("in %s, %s of %s links to %v, after only %v", set.Name, entry.Path, starter.Name, link.Types, added)
				}
			}
		}
	}
}

func TestUnitsMakeATree(t *testing.T) {
	definition := Sets()[0].Types[2].Schema
	unit := definition.Type("Unit")
	if code := unit.CodeField(); code == nil || !code.Unique || unit.ParentField() == nil {
		t.Errorf("the code is %v and the parent %v", code, unit.ParentField())
	}
}
