package ops

import (
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Impact is what a change of type does to the stored records. A fault that a record has already is not counted.
type Impact struct {
	Stored int
	// Moved have values that follow their fields.
	Moved int
	// Broken would turn invalid, Unplaced would hold a value with no field, and Stuck have a value that cannot move.
	Broken, Unplaced, Stuck Affected
}

// Affected counts some records, and has a line for each of the first few.
type Affected struct {
	Count    int
	Examples []string
}

// MaxExamples is how many an Affected keeps.
const MaxExamples = 10

func (a *Affected) add(stored client.Record, fault string) {
	a.Count++
	if len(a.Examples) < MaxExamples {
		a.Examples = append(a.Examples, stored.ID+": "+fault)
	}
}

// IsHarmless reports whether every record would be as sound as it is.
func (i *Impact) IsHarmless() bool { return i.Broken.Count+i.Unplaced.Count+i.Stuck.Count == 0 }

// Lines words the impact, with up to some examples of each count.
func (i *Impact) Lines(examples int) (lines []string) {
	note := func(a Affected, line string) {
		lines = append(lines, line)
		for _, example := range a.Examples[:min(len(a.Examples), examples)] {
			lines = append(lines, "  "+example)
		}
	}
	note(i.Broken, fmt.Sprintf("%d of the %s would turn invalid", i.Broken.Count, text.Count(i.Stored, "stored record")))
	note(i.Unplaced, fmt.Sprintf("%d would hold a value with no field", i.Unplaced.Count))
	if i.Moved > 0 {
		lines = append(lines, fmt.Sprintf("%d would have values moved", i.Moved))
	}
	if i.Stuck.Count > 0 {
		note(i.Stuck, fmt.Sprintf("%d would be left as they are", i.Stuck.Count))
	}
	return lines
}

// Mover gives a record's content as it is to be under a changed type.
type Mover func(content *record.Node) (*record.Node, error)

// ImpactOf goes through the records of a type, each as move leaves it. move may be nil.
func ImpactOf(ctx context.Context, s *session.Session, change TypeChange, move Mover) (*Impact, error) {
	a := assessor{TypeChange: change, move: move, unique: change.New.UniqueFields(), taken: map[record.Digest]struct{}{}}
	// Only where types are records can records outlast their type.
	if _, outlast := s.Repository.(client.SchemaRecorder); change.Old == nil && !outlast {
		return &a.impact, nil
	}
	err := client.List(ctx, s.Repository, client.Harvest{Query: client.Query{Types: []string{change.Name}}}, func(batch client.Batch) error {
		if err := s.Complete(ctx, batch.Records, nil); err != nil {
			return err
		}
		for _, stored := range batch.Records {
			if stored.Type == change.Name { // the search ignores case
				a.add(stored)
			}
		}
		client.Report(ctx, client.Progress{Doing: "Checking", Done: int64(a.impact.Stored), Total: int64(max(batch.Total, 0)), Unit: "records"})
		return nil
	})
	return &a.impact, err
}

type assessor struct {
	TypeChange
	move   Mover
	unique []*schema.Field
	// taken has the values met so far in the unique fields.
	taken  map[record.Digest]struct{}
	impact Impact
}

func (a *assessor) add(stored client.Record) {
	a.impact.Stored++
	content := stored.Content
	if a.move != nil {
		if moved, err := a.move(content); err != nil {
			a.impact.Stuck.add(stored, err.Error())
		} else if moved != content {
			a.impact.Moved++
			content = moved
		}
	}
	problems := append(faults(a.New, content), a.repeated(content)...)
	if len(problems) > 0 && (a.Old == nil || len(faults(a.Old, stored.Content)) == 0) {
		a.impact.Broken.add(stored, problems[0].WithPath())
	}
	unplaced := strays(a.New, content)
	if len(unplaced) > 0 && a.Old != nil {
		for _, old := range strays(a.Old, stored.Content) {
			unplaced = slices.DeleteFunc(unplaced, func(s *schema.Slot) bool { return s.Node == old.Node })
		}
	}
	if len(unplaced) > 0 {
		a.impact.Unplaced.add(stored, unplaced[0].Path().String()+" is "+text.Shorten(unplaced[0].Node.Compact(), 50))
	}
}

// repeated finds the values of unique fields that an earlier record has too.
func (a *assessor) repeated(content *record.Node) (problems []schema.Problem) {
	for _, field := range a.unique {
		value := content.Member(field.Name)
		if value.Text() == "" || value.Kind() == record.Null {
			continue
		}
		key := record.DigestOfText(field.Name, value.Text())
		if _, isTaken := a.taken[key]; isTaken {
			problems = append(problems, schema.Problem{Path: record.Path{field.Name}, Label: field.Label, Message: "is the same in another record"})
		}
		a.taken[key] = struct{}{}
	}
	return problems
}

func faults(recordType *schema.Type, content *record.Node) []schema.Problem {
	return slices.DeleteFunc(recordType.Check(content), func(p schema.Problem) bool { return p.Severity == schema.Warning })
}

// strays are the outermost values that have no field.
func strays(recordType *schema.Type, content *record.Node) (found []*schema.Slot) {
	for slot := range recordType.Bind(content).Walk() {
		if slot.Field.Undefined && slot.Node != nil && slot.Parent != nil && !slot.Parent.Field.Undefined {
			found = append(found, slot)
		}
	}
	return found
}
