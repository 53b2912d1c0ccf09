package offline

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/condition"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// source is the server, as a pull finds it.
type source struct {
	*Copy
	facts       client.Facts
	user        string
	types       schema.Types
	definitions []byte
	warn        func(string)
	where       condition.All
}

func (c *Copy) reach(ctx context.Context, options client.PullOptions) (s source, err error) {
	s = source{Copy: c, warn: func(string) {}}
	if options.Warn != nil {
		s.warn = options.Warn
	}
	if s.facts, err = c.Server.Describe(ctx); err != nil {
		return s, err
	}
	if _, updates := c.Server.(client.Updater); !updates {
		s.facts.ReadOnly = cmp.Or(s.facts.ReadOnly, s.facts.Product+" cannot change records")
	}
	if authenticator, hasUsers := c.Server.(client.Authenticator); hasUsers {
		identity, err := authenticator.Whoami(ctx)
		s.user = cmp.Or(identity.Name, identity.UserID)
		if err != nil {
			return s, err
		}
	}
	definer, defines := c.Server.(client.Definer)
	if !defines || options.DryRun {
		s.types, err = c.Server.Types(ctx)
	} else if s.definitions, err = definer.Definitions(ctx); err == nil {
		s.types, err = definer.TypesFrom(s.definitions)
	}
	return s, err
}

// describeIn stores what is known of the server.
func (s source) describeIn(ctx context.Context, w *writer) error {
	if w.User != "" && s.user == "" {
		return hint.With(client.Errorf(client.ErrSignIn, "the offline copy was pulled as %s, and as a guest you would lose what only they may read", w.User),
			"run %s, or %s", hint.Command("login"), s.startAfresh())
	}
	// Another user sees other records, and other definitions give other terms, so changes alone will not do.
	old, err := w.state(ctx, "definitions")
	if err != nil {
		return err
	}
	if w.User != s.user || !bytes.Equal(old, s.definitions) {
		for _, p := range w.pulls {
			p.Mark = ""
		}
	}
	w.URL, w.Product, w.ReadOnly, w.User, w.Defined = s.URL, s.facts.Product, s.facts.ReadOnly, s.user, time.Now()
	for _, t := range s.types {
		if at := w.header(t.Name); at >= 0 {
			w.Types[at] = headerOf(t)
		} else {
			w.Types = append(w.Types, headerOf(t))
		}
	}
	return w.setState(ctx, "definitions", s.definitions)
}

// part is a batch whose records are ready to be stored.
type part struct {
	client.Batch
	entries []entry
	// failing are the ids of the records that do not meet the conditions.
	failing []string
}

func (s source) prepare(ctx context.Context, batch client.Batch) (part, error) {
	if err := s.complete(ctx, batch.Records); err != nil {
		return part{}, err
	}
	ready := part{Batch: batch, entries: make([]entry, 0, len(batch.Records))}
	var terms index.Terms
	for _, r := range batch.Records {
		switch {
		case r.Partial || r.ID == "" || r.Content == nil:
			ready.Warnings = append(ready.Warnings, fmt.Sprintf("%q is listed but cannot be read, so it was left out", r.ID))
		case !s.admits(r):
			ready.failing = append(ready.failing, r.ID)
		default:
			ready.entries = append(ready.entries, s.entryOf(r, &terms))
		}
	}
	ready.Records = nil
	return ready, nil
}

// entryOf goes by the definitions that the copy will have.
func (s source) entryOf(r client.Record, terms *index.Terms) entry {
	recordType, isDefined := s.types.Find(r.Type)
	if !isDefined {
		recordType = r.TypeIn(nil)
	}
	return newEntry(r, recordType, terms)
}

const parallelReads = 4

// complete reads the records that are Partial, unless the copy has that version. One that is gone or closed to the user stays so.
func (s source) complete(ctx context.Context, records []client.Record) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	for i, hit := range records {
		if !hit.Partial {
			continue
		}
		group.Go(func() error {
			if hit.Version != "" {
				held, err := read(ctx, s.Copy, func(v *view) (row, error) { return v.identified(ctx, selectRows, hit.ID) })
				if err == nil && held.Version == hit.Version {
					records[i] = held.Record
					return nil
				}
			}
			whole, err := s.Server.Get(ctx, hit.ID)
			if err == nil {
				records[i] = whole
			} else if s.isGone(err) {
				return nil
			}
			return err
		})
	}
	return group.Wait()
}

func (s source) isGone(err error) bool {
	return errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrForbidden) || s.user == "" && errors.Is(err, client.ErrSignIn)
}
