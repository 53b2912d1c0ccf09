package reconcile

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/biblio"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Choice is an identifier that someone has accepted for a name.
type Choice struct {
	Mention
	Scheme biblio.Scheme `json:"scheme,omitempty"`
	Value  string        `json:"value,omitempty"`
}

// Accept makes a choice of one of the candidates.
func (c Case) Accept(candidate Candidate) Choice {
	return Choice{c.Mention, candidate.Identifier.Scheme, candidate.Identifier.Value}
}

// ReadChoices reads a Choice a line. It passes over a name with no value, and refuses one with two.
func ReadChoices(input io.Reader, name string) (choices []Choice, err error) {
	lines := map[Mention]int{}
	var refusal error
	err = fsutil.EachLine(input, name, func(number int, line string) bool {
		var c Choice
		switch err := json.Unmarshal([]byte(line), &c); {
		case err != nil || c.ID == "" || c.Field == "" || c.Name == "" || c.Value != "" && c.Scheme == "":
			refusal = hint.With(session.Usagef("%s, line %d, is not a candidate", name, number), "hand back whole lines of what --json printed")
		case c.Value == "":
		case lines[c.Mention] != 0:
			refusal = hint.With(session.Usagef("%s has two candidates for %s in %s, on lines %d and %d", name, text.Shorten(c.Name, 60), c.ID, lines[c.Mention], number),
				"keep only the one that is right")
		default:
			lines[c.Mention], choices = number, append(choices, c)
		}
		return refusal == nil
	})
	if refusal != nil {
		return nil, refusal
	}
	return choices, err
}

// Summary names the run that writes some choices.
func Summary(choices []Choice) string { return "reconcile " + text.Count(len(choices), "name") }

// Propose writes the choices in the records as they are now. It asks no service anything.
func Propose(e *bulk.Engine, choices []Choice, force bool) bulk.Proposals {
	selection, byRecord := bulk.Selection{IDs: []string{}}, map[string][]Choice{}
	for _, c := range choices {
		selection.IDs, byRecord[c.ID] = append(selection.IDs, c.ID), append(byRecord[c.ID], c)
	}
	return e.KeepingUnique(force, func(ctx context.Context, take func(store.Item) error) error {
		return bulk.Each(ctx, e, selection, "Reading", func(ctx context.Context, r bulk.Selected) (store.Item, error) {
			if r.Err != nil {
				return bulk.Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(r.Err)), nil
			}
			edited := r.Content
			for _, c := range byRecord[r.ID] {
				target := c.target(r.Type, edited)
				if now := target.Query().Text; now != c.Name {
					return bulk.Untouched(r.Type, r.Record, store.Conflict, fmt.Sprintf("%s is now %q, not %q; look it up again", c.Field, now, c.Name)), nil
				}
				written, err := target.Put([]biblio.Identifier{{Scheme: c.Scheme, Value: c.Value}}, false)
				if err != nil {
					return bulk.Untouched(r.Type, r.Record, store.Failed, e.Saver.Wording.Error(err)), nil
				}
				edited = written.Content
			}
			return e.Propose(ctx, r.Type, &r.Record, edited, force)
		}, take)
	})
}
