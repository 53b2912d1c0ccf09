package record

import (
	"slices"
	"strconv"
	"testing"
)

func TestAWideContainerAnswersAlikeWithItsLookupAndWithout(t *testing.T) {
	var children []*Node
	for i := range 2 * wide {
		child := NewString(strconv.Itoa(i)).Named(strconv.Itoa(i % 7))
		if i%3 == 0 {
			child = child.WithAttr("b", strconv.Itoa(i%2)).WithAttr("a", "x")
		}
		children = append(children, child)
	}
	for _, made := range []*Node{NewObject(children...), NewGroup(children...)} {
		for _, n := range []*Node{made, made.Without(0), made.Swap(0, 8), made.Insert(1, children[3]), made.WithoutMember("2")} {
			plain := n.clone()
			plain.lookup = nil
			for i, child := range slices.Concat(children, n.children) {
				at := i % n.Len()
				for _, selector := range []Selector{{child.name, child.attrs}, ParseSelector(child.name + "[b=1]"), ParseSelector(child.name + "[b=1][a=x]")} {
					if n.IndexOf(child.name) != plain.IndexOf(child.name) || !slices.Equal(n.StepTo(at), plain.StepTo(at)) ||
						n.kind == Group && !slices.Equal(selector.Select(n), selector.Select(plain)) {
						t.Fatalf("they differ on %s, or on child %d", selector, at)
					}
				}
			}
			if n.lookup.byName == nil {
				t.Fatal("the lookup was never built")
			}
		}
	}
}
