package save

import (
	"cmp"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Merge is a plan that has met a newer version of its record. It does no I/O.
type Merge struct {
	Mine    Plan
	Theirs  client.Record
	Type    *schema.Type
	Clashes []schema.Clash
}

// NewMerge finds the clashes between a plan and a newer version.
func NewMerge(mine Plan, theirs client.Record) Merge {
	m := Merge{Mine: mine, Theirs: theirs, Type: mine.Type}
	if mine.Type.Name == mine.Base.Type {
		m.Type = cmp.Or(theirs.Definition, mine.Type)
	}
	_, m.Clashes = m.Type.Merge(mine.Base.Content, mine.Content, theirs.Content, nil)
	return m
}

// Content is both sides together. The picks settle the clashes in their order, and any left are mine.
func (m Merge) Content(picks []record.Side) *record.Node {
	merged, _ := m.Type.Merge(m.Mine.Base.Content, m.Mine.Content, m.Theirs.Content, picks)
	return merged
}

// Plan is the saving of Content over the newer version.
func (m Merge) Plan(picks []record.Side) Plan { return Prepare(m.Type, &m.Theirs, m.Content(picks)) }

// TheirChanges lists what others changed and is kept whatever is picked.
func (m Merge) TheirChanges() []schema.Change {
	return alterations(m.Type, m.Mine.Content, m.Content(nil))
}

// MyChanges lists what the plan changes whatever is picked.
func (m Merge) MyChanges() []schema.Change {
	return alterations(m.Type, m.Theirs.Content, m.Content(slices.Repeat([]record.Side{record.Theirs}, len(m.Clashes))))
}

// PathOf is where a clash is in Content(picks).
func (m Merge) PathOf(clash int, picks []record.Side) record.Path {
	others := slices.Clone(picks)
	others[clash] = record.Mine + record.Theirs - picks[clash]
	if changes := record.Diff(m.Content(others), m.Content(picks)); len(changes) > 0 {
		return changes[0].Path()
	}
	return m.Clashes[clash].Slot().Path()
}

// cleanPlan is the merged plan if nobody has to choose: nothing clashes, and the two sides fit together.
func (m Merge) cleanPlan(force bool) (Plan, error) {
	plan := m.Plan(nil)
	var paths []string
	for _, clash := range m.Clashes {
		paths = append(paths, cmp.Or(clash.Slot().Path().String(), "/"))
	}
	if objection := plan.Objection(force); len(paths) == 0 && objection != nil {
		// It is a clash only if the others' changes have a part in it.
		if len(m.TheirChanges()) == 0 {
			return plan, objection
		}
		for _, problem := range plan.Blocking {
			paths = append(paths, fmt.Sprintf("%s (%s)", problem.Path, problem))
		}
	}
	if len(paths) > 0 {
		return plan, &ClashError{m, slices.Compact(paths)}
	}
	return plan, nil
}

// ClashError is a conflict that a person has to settle. Nothing was stored.
type ClashError struct {
	Merge Merge
	Paths []string
}

func (e *ClashError) Error() string {
	who := ""
	if by := e.Merge.Theirs.Modified.By; by != "" {
		who = " by " + by
	}
	return fmt.Sprintf("%s was changed%s meanwhile, so nothing was saved; the changes clash at %s", e.Merge.Theirs.ID, who, text.List(e.Paths, 50))
}

func (e *ClashError) Unwrap() error {
	return &client.ConflictError{Base: *e.Merge.Mine.Base, Theirs: e.Merge.Theirs}
}
