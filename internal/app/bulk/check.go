package bulk

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// FindingKind is what sort of thing a check has found.
type FindingKind string

// The kinds. Scripts read them.
const (
	Invalid    FindingKind = "invalid"
	BrokenLink FindingKind = "link"
	Duplicate  FindingKind = "duplicate"
	Unreadable FindingKind = "unreadable"
)

// Finding is one thing to look into.
type Finding struct {
	ID, Type, Title string
	Kind            FindingKind
	Path            record.Path
	Message         string
	// Other is the record that a Duplicate is like.
	Other string
}

type audit struct {
	findings []Finding
	likeness likeness
}

// Check audits a selection, and gives the number of records that it looked at.
func (e *Engine) Check(ctx context.Context, selection Selection, take func(Finding) error) (checked int, err error) {
	namesakes := map[record.Digest][]likeness{}
	cycles := e.newCycleFinder()
	err = Each(ctx, e, selection, "Checking", cycles.audit, func(a audit) error {
		checked++
		if a.likeness.name != 0 {
			earlier := namesakes[a.likeness.name]
			if at := slices.IndexFunc(earlier, a.likeness.agreesWith); at >= 0 {
				a.findings = append(a.findings, a.likeness.duplicateOf(earlier[at].ID))
			} else if len(earlier) < maxNamesakes {
				namesakes[a.likeness.name] = append(earlier, likeness{Finding: Finding{ID: strings.Clone(a.likeness.ID)}, details: a.likeness.details})
			}
		}
		for _, finding := range a.findings {
			if err := take(finding); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		err = cycles.report(ctx, take)
	}
	return checked, err
}

func (e *Engine) audit(ctx context.Context, r Selected) (a audit, err error) {
	about := Finding{ID: strings.Clone(r.ID), Type: r.Type.Name}
	if r.Err != nil {
		about.Kind, about.Message = Unreadable, e.Saver.Wording.Error(r.Err)
		return audit{findings: []Finding{about}}, nil
	}
	about.Title = strings.Clone(r.Type.Title(r.Content))
	broken, err := e.brokenLinks(ctx, r.Type.Links(r.Content))
	if err == nil {
		a.findings, err = e.damagedFiles(ctx, about)
	}
	add := func(kind FindingKind, problems []schema.Problem) {
		for _, problem := range problems {
			if finding := about; problem.Severity != schema.Warning {
				finding.Kind, finding.Path, finding.Message = kind, problem.Path, problem.String()
				a.findings = append(a.findings, finding)
			}
		}
	}
	add(Invalid, r.Type.Check(r.Content))
	add(BrokenLink, broken)
	if !r.Type.Status(r.Content).Trashed {
		a.likeness = likenessOfRecord(r, about)
	}
	return a, err
}

// maxNamesakes bounds the records that one is compared with, where thousands are called "Untitled".
const maxNamesakes = 200

// likeness is what tells a record from others.
type likeness struct {
	Finding
	// name is of its family and the words of its title, in any order; 0 if it has no title.
	name record.Digest
	// details are the fields that lists show beside the title.
	details []detail
}

type detail struct{ field, value record.Digest }

func likenessOfRecord(r Selected, about Finding) likeness {
	words := text.Words(about.Title)
	if len(words) == 0 {
		return likeness{}
	}
	slices.Sort(words)
	l := likeness{Finding: about, name: record.DigestOfText(append(words, r.Type.LinkName())...)}
	for _, slot := range r.Type.Previews(r.Content) {
		if !slot.IsGenerated() {
			l.details = append(l.details, detail{record.DigestOfText(slot.Path().String()), record.DigestOfText(Likeness(slot.Display(nil)))})
		}
	}
	return l
}

// agreesWith is true unless a detail that both have differs, as the dates of two namesakes do.
func (l likeness) agreesWith(other likeness) bool {
	return l.ID != other.ID && !slices.ContainsFunc(l.details, func(mine detail) bool {
		return slices.ContainsFunc(other.details, func(theirs detail) bool { return mine.field == theirs.field && mine.value != theirs.value })
	})
}

func (l likeness) duplicateOf(id string) Finding {
	finding := l.Finding
	finding.Kind, finding.Other, finding.Message = Duplicate, id, fmt.Sprintf("It looks like a duplicate of %s", id)
	return finding
}
