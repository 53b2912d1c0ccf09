// Package reconcile finds identifiers for the names in many records, and proposes the accepted ones as a run.
package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/authority"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/service"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

const candidatesForEach = 5

// Job is which names to look up, and where.
type Job struct {
	Selection bulk.Selection
	Service   service.Service
	// Into is nil for the field that the record has for such an identifier.
	Names, Into record.Path
}

// Mention is a name at one place in one record.
type Mention struct {
	ID    string `json:"id"`
	Field string `json:"field"`
	Into  string `json:"into,omitempty"`
	Name  string `json:"name"`
}

func (m Mention) target(t *schema.Type, content *record.Node) authority.Target {
	if m.Into == "" {
		return authority.At(t, content, record.ParsePath(m.Field))
	}
	return authority.Into(t, content, record.ParsePath(m.Field), record.ParsePath(m.Into))
}

// Candidate is a hit, and the identifier that accepting it would write.
type Candidate struct {
	authority.Hit
	Identifier biblio.Identifier
}

// Case is a name to decide on.
type Case struct {
	Mention
	// Facts are what the record says besides, to compare the candidates with.
	Facts      string
	Candidates []Candidate

	query  authority.Query
	target authority.Target
}

// Tally counts names.
type Tally struct{ Found, NotFound, Skipped, Unasked int }

func (t Tally) String() string {
	return text.Count(t.Found, "name") + " with candidates" +
		text.If(t.NotFound > 0, fmt.Sprintf(", %d without", t.NotFound)) +
		text.If(t.Skipped > 0, fmt.Sprintf(", %d with an identifier already", t.Skipped)) +
		text.If(t.Unasked > 0, fmt.Sprintf(", %d not looked up", t.Unasked))
}

// Find asks about each name that has no identifier, in batches, and hands on the cases in order. It writes nothing.
func (j Job) Find(ctx context.Context, e *bulk.Engine, take func(Case) error) (tally Tally, err error) {
	remote, err := authority.Open(j.Service)
	if err != nil {
		return tally, err
	}
	defer remote.Close()
	offer, err := remote.Describe(ctx)
	if err != nil {
		return tally, err
	}
	cases, err := j.read(ctx, e, offer, &tally)
	if err != nil {
		return tally, err
	}
	tally.Unasked = len(cases)
	known := answers{}
	for at, c := range cases {
		client.Report(ctx, client.Progress{Doing: "Asking " + j.Service.Title, Unit: "names", Done: int64(at), Total: int64(len(cases))})
		if err := known.learn(ctx, remote, cases[at:], offer.BatchSize); err != nil {
			return tally, err
		}
		for _, hit := range known[keyOf(c.query)] {
			if id, err := c.target.Choose(hit.Identifiers); err == nil {
				c.Candidates = append(c.Candidates, Candidate{hit, id})
			}
		}
		if tally.Unasked--; len(c.Candidates) > 0 {
			tally.Found++
		} else {
			tally.NotFound++
		}
		c.target, cases[at] = authority.Target{}, Case{} // it holds the whole record
		if err := take(c); err != nil {
			return tally, err
		}
	}
	return tally, nil
}

// answers spare the service a name that it has been asked already.
type answers map[string][]authority.Hit

func keyOf(q authority.Query) string { return fmt.Sprint(q.Entity, q.Wanted, q.Text) }

// learn makes sure of the first case, and fills its batch with those that follow.
func (known answers) learn(ctx context.Context, remote authority.Client, cases []Case, size int) error {
	if _, has := known[keyOf(cases[0].query)]; has {
		return nil
	}
	var batch []authority.Query
	for _, c := range cases {
		if _, has := known[keyOf(c.query)]; !has {
			known[keyOf(c.query)], batch = nil, append(batch, c.query)
		}
		if len(batch) == size {
			break
		}
	}
	hits, err := remote.SearchAll(ctx, batch)
	for at := range hits {
		known[keyOf(batch[at])] = hits[at]
	}
	return err
}

// read is done before any name is sent, so that a slow service holds no search of the repository open.
func (j Job) read(ctx context.Context, e *bulk.Engine, offer authority.Offer, tally *Tally) (cases []Case, err error) {
	fields := bulk.WatchFields(slices.DeleteFunc([]record.Path{j.Names, j.Into}, func(p record.Path) bool { return p == nil }))
	var noPlace error
	err = bulk.Each(ctx, e, j.Selection, "Reading", func(_ context.Context, r bulk.Selected) ([]Case, error) {
		fields.Meet(r)
		if r.Err != nil {
			return nil, r.Err
		}
		return j.casesIn(r)
	}, func(ofRecord []Case) error {
		for _, c := range ofRecord {
			switch err := c.target.Takes(offer.Schemes); {
			case err != nil:
				noPlace = cmp.Or(noPlace, err)
			case c.target.Has(offer.Schemes):
				tally.Skipped++
			default:
				cases = append(cases, c)
			}
		}
		return nil
	})
	if len(cases)+tally.Skipped == 0 {
		return nil, cmp.Or(err, fields.Err(), noPlace)
	}
	if noPlace != nil {
		e.Warn("some names are left out: " + noPlace.Error())
	}
	return cases, cmp.Or(err, fields.Err())
}

func (j Job) casesIn(r bulk.Selected) (cases []Case, err error) {
	if j.Into != nil && r.Type.Defines(j.Into) != nil {
		return nil, nil
	}
	for _, named := range r.Type.Bind(r.Content).Matching(j.Names) {
		slots := []*schema.Slot{named}
		if named.Field.Kind == schema.List {
			slots = named.Children()
		}
		for _, slot := range slots {
			if slot.Field.Kind == schema.Link {
				return nil, hint.With(session.Usagef("%s is a link, not a name", j.Names), "reconcile the records that it links to")
			}
			c := Case{Mention: Mention{ID: r.ID, Field: slot.Path().String(), Into: beside(slot.Path(), j.Into).String()}}
			c.target = c.Mention.target(r.Type, r.Content)
			c.query = c.target.Query()
			c.Name, c.query.Limit = c.query.Text, candidatesForEach
			if strings.TrimSpace(c.Name) != "" && !slot.IsEmpty() {
				c.Facts = factsOf(r, c.Name)
				cases = append(cases, c)
			}
		}
	}
	return cases, nil
}

// beside keeps a path to the repeats that a name is in: authors/orcid beside authors/2/name is authors/2/orcid.
func beside(name, path record.Path) record.Path {
	rest := slices.DeleteFunc(slices.Clone(path), func(segment string) bool { return segment == record.Every })
	shared := 0
	for ; shared < len(name) && len(rest) > 0; shared++ {
		_, isRepeat := record.ParseIndex(name[shared])
		_, namesRepeat := record.ParseIndex(rest[0])
		if name[shared] == rest[0] {
			rest = rest[1:]
		} else if !isRepeat || namesRepeat {
			break
		}
	}
	return slices.Concat(name[:shared], rest)
}

func factsOf(r bulk.Selected, name string) string {
	facts := []string{r.Type.Title(r.Content)}
	for _, slot := range r.Type.Previews(r.Content) {
		if slot.Target() == "" {
			facts = append(facts, slot.Brief(nil))
		}
	}
	return strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" || fact == name }), " · ")
}
