package ops

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Bounds on the search for an identifier, whose words may be common ones such as "Box 7".
const (
	holderPageSize        = 100
	maxHolderPages        = 5
	maxPartialHolders     = 10
	maxCheckedIdentifiers = 20
	identifierTimeout     = 15 * time.Second
	// counterTimeout is short, since a form waits for it.
	counterTimeout = 2 * time.Second
)

// TakenIdentifiers warns of each shelf mark or identifier that a save brings in, and that another record has.
// It finds only what the repository's search does. With an error it gives the warnings so far.
func TakenIdentifiers(ctx context.Context, s *session.Session, plan save.Plan) ([]schema.Problem, error) {
	ctx, cancel := context.WithTimeout(ctx, identifierTimeout)
	defer cancel()
	var ownID string
	var seen []schema.Identifier
	if plan.Base != nil {
		ownID, seen = plan.Base.ID, identifiersIn(plan.Type, plan.Base.Content)
	}
	var warnings []schema.Problem
	checked := 0
	for slot := range plan.Form().Bind(plan.Content).Walk() {
		wanted, identifies := slot.Identifier()
		if !identifies || slices.ContainsFunc(seen, wanted.Is) || checked == maxCheckedIdentifiers {
			continue
		}
		seen = append(seen, wanted)
		checked++
		holders, err := holdersOf(ctx, s, plan.Type, wanted, ownID)
		if err != nil {
			return warnings, err
		}
		if len(holders) > 0 {
			names := make([]string, len(holders))
			for i, holder := range holders {
				names[i] = schema.NameLink(holder.Definition.Title(holder.Content), holder.ID)
			}
			message := fmt.Sprintf("is %s, as in %s", slot.Node.Text(), text.List(names, 3))
			warnings = append(warnings, schema.Problem{Path: slot.Path(), Label: slot.Label(), Message: message, Severity: schema.Warning})
		}
	}
	return warnings, nil
}

func identifiersIn(recordType *schema.Type, content *record.Node) []schema.Identifier {
	var all []schema.Identifier
	for slot := range recordType.Bind(content).Walk() {
		if found, identifies := slot.Identifier(); identifies {
			all = append(all, found)
		}
	}
	return all
}

// HoldersOf finds the records that have the first identifier of some content.
func HoldersOf(ctx context.Context, s *session.Session, recordType *schema.Type, content *record.Node, ownID string) ([]client.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, identifierTimeout)
	defer cancel()
	if wanted := identifiersIn(recordType.Creating(), content); len(wanted) > 0 {
		return holdersOf(ctx, s, recordType, wanted[0], ownID)
	}
	return nil, nil
}

// holdersOf finds the records that have an identifier. Other types count only for a shelf mark, since they share the shelves.
func holdersOf(ctx context.Context, s *session.Session, recordType *schema.Type, wanted schema.Identifier, ownID string) ([]client.Record, error) {
	scopes := [][]string{{recordType.LinkName()}}
	if wanted.Kind == schema.ShelfMark {
		scopes = append(scopes, nil)
	}
	for _, types := range scopes {
		for _, spelling := range slices.Compact(slices.Clone(wanted.Spellings)) {
			hits, err := firstHits(ctx, s, client.Query{Text: spelling, Types: types, Limit: holderPageSize})
			if err != nil {
				return nil, err
			}
			hits = slices.DeleteFunc(hits, func(hit client.Record) bool { return hit.ID == ownID })
			if holders, err := holdersAmong(ctx, s, hits, wanted); err != nil || len(holders) > 0 {
				return holders, err
			}
		}
	}
	return nil, nil
}

func firstHits(ctx context.Context, s *session.Session, query client.Query) ([]client.Record, error) {
	var hits []client.Record
	for range maxHolderPages {
		page, err := s.Repository.Search(ctx, query)
		if err != nil {
			return nil, err
		}
		hits = append(hits, page.Hits...)
		if query.After = page.Next; query.After == "" {
			break
		}
	}
	return hits, nil
}

func holdersAmong(ctx context.Context, s *session.Session, hits []client.Record, wanted schema.Identifier) ([]client.Record, error) {
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return nil, err
	}
	var holders []client.Record
	for i, hit := range hits {
		if hit.Partial && i < maxPartialHolders {
			if hit, err = s.Repository.Get(ctx, hit.ID); errors.Is(err, client.ErrNotFound) {
				continue
			} else if err != nil {
				return nil, err
			}
		}
		hitType := hit.TypeIn(types)
		if !hitType.Status(hit.Content).Trashed && slices.ContainsFunc(identifiersIn(hitType, hit.Content), wanted.Is) {
			hit.Definition = hitType
			holders = append(holders, hit)
		}
	}
	return holders, nil
}

// SkipTaken moves a template's counters past the shelf marks and identifiers that records have already,
// as far as it gets in a moment. If it stops short, TakenIdentifiers still tells.
func SkipTaken(ctx context.Context, s *session.Session, recordType *schema.Type, from template.Template) template.Template {
	ctx, cancel := context.WithTimeout(ctx, counterTimeout)
	defer cancel()
	isTaken := func(path record.Path) bool {
		wanted, identifies := recordType.Creating().Bind(from.Content).Nearest(path).Identifier()
		if !identifies || ctx.Err() != nil {
			return false
		}
		holders, _ := holdersOf(ctx, s, recordType, wanted, "")
		return len(holders) > 0
	}
	for _, path := range from.Counters {
		for isTaken(path) {
			from = from.Skip(path)
		}
	}
	return from
}
