package jsonschema

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// openAlternatives finds a oneOf or anyOf on which no branch has been chosen yet.
func (p parts) openAlternatives(decided []*record.Node) *record.Node {
	for _, branches := range append(p.all("oneOf"), p.all("anyOf")...) {
		if branches.Kind() == record.Array && branches.Len() > 0 && !slices.Contains(decided, branches) {
			return branches
		}
	}
	return nil
}

// constantOptions reads alternatives that are each a fixed value as a vocabulary.
func (s *Schema) constantOptions(branches *record.Node) []schema.Option {
	var options []schema.Option
	for _, branch := range branches.Children() {
		p := s.partsOf(branch)
		own := p.options()
		if len(own) == 0 && !slices.Equal(p.types(), []string{"null"}) {
			return nil
		}
		if title := p.keyword("title").Text(); len(own) == 1 && title != "" {
			own[0].Label = title
		}
		options = append(options, own...)
	}
	return options
}

// bestBranch picks the alternative that the user chose, or else the one that a value is meant as, valid or not.
func (s *Schema) bestBranch(branches, value *record.Node) int {
	best, bestScore := 0, 0
	for i, branch := range branches.Children() {
		score := s.likeness(branch, value, 0)
		if value.Hint() != "" && strings.Contains(value.Hint(), branchToken(branches, i)) && (isUnsettled(value) || score > wrongType/2) {
			return i
		}
		if i == 0 || score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// What counts for and against a branch.
const (
	wrongType      = -10_000
	wrongConstant  = -100
	rightConstant  = 100
	knownMember    = 2
	missingMember  = -1
	maxBranchDepth = 4
)

// sharedParts is partsOf for the few schemas that every value under a branch is weighed against. The caller must not change them.
func (s *Schema) sharedParts(nodes ...*record.Node) parts {
	if len(nodes) != 1 {
		return s.partsOf(nodes...)
	}
	return s.branchParts.get(nodes[0], func() parts { return s.partsOf(nodes[0]) })
}

func (s *Schema) likeness(branch, value *record.Node, depth int) int {
	p := s.sharedParts(branch)
	// A null is shown in the widget of a branch that can be typed in.
	if isUnsettled(value) && !value.IsContainer() || value.Kind() == record.Null {
		if slices.Equal(p.types(), []string{"null"}) {
			return wrongType
		}
		return 0
	}
	if _, fits := typeFor(p.types(), value); !fits {
		return wrongType
	}
	score := p.constantScore(value)
	if pattern := p.keyword("pattern"); pattern != nil && value.Kind() == record.String {
		if !mayMatch(pattern.Text(), value.Text()) {
			score += missingMember
		}
	}
	for _, member := range value.Members() {
		if definitions := p.all("properties", member.Name()); len(definitions) > 0 {
			score += knownMember + s.sharedParts(definitions...).memberScore(member)
		}
	}
	for _, name := range p.requiredNames() {
		if value.Kind() == record.Object && value.Member(name) == nil {
			score += missingMember
		}
	}
	if depth >= maxBranchDepth {
		return score
	}
	if items := p.keyword("items"); items.Kind() == record.Object && value.Len() > 0 {
		score += s.likeness(items, value.Children()[0], depth+1) / 2
	}
	if nested := p.openAlternatives(nil); nested != nil {
		best := wrongType
		for _, inner := range nested.Children() {
			best = max(best, s.likeness(inner, value, depth+1))
		}
		score += best
	}
	return score
}

// memberScore counts a constant, and else a type or a pattern, which may serve as one.
func (p parts) memberScore(value *record.Node) int {
	if score := p.constantScore(value); score != 0 || isUnsettled(value) {
		return score
	}
	_, fits := typeFor(p.types(), value)
	if pattern := p.keyword("pattern"); fits && pattern != nil && value.Kind() == record.String {
		fits = mayMatch(pattern.Text(), value.Text())
	}
	if !fits {
		return missingMember
	}
	return 0
}

func (p parts) constantScore(value *record.Node) int {
	allowed := p.holderOf("enum").Member("enum").Children()
	if constant := p.keyword("const"); constant != nil {
		allowed = []*record.Node{constant}
	}
	switch {
	case len(allowed) == 0:
		return 0
	case slices.ContainsFunc(allowed, func(constant *record.Node) bool { return record.Equal(constant, value) }):
		return rightConstant
	}
	return wrongConstant
}
