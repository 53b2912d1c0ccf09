package metadata

import (
	"slices"

	"kartotek/internal/testing/standin/cora/data"
)

// Guard takes the constrained parts that are barred out of group, and puts last in
// their place those of stored, which may be nil. Only the top level and groups that
// do not repeat are guarded, and a part is lost with its parent.
func (d *Definition) Guard(group, stored *data.Node, barred func(Reference) bool) {
	if d == nil {
		return
	}
	for _, reference := range d.children {
		switch {
		case reference.Constraint != "" && barred(reference):
			group.Children = slices.DeleteFunc(group.Children, reference.fits)
			for _, kept := range reference.matches(stored) {
				group.Children = append(group.Children, kept.Clone())
			}
		case reference.isGroup() && reference.max == 1:
			var before *data.Node
			if found := reference.matches(stored); found != nil {
				before = found[0]
			}
			for _, child := range reference.matches(group) {
				reference.Guard(child, before, barred)
			}
		}
	}
}
