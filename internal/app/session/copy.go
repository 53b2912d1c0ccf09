package session

import (
	"context"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// offline is what a session that works from its copy remembers of the server.
type offline struct {
	server client.Repository
	// readOnly is the server's reason to take no saves, so that none is queued for it.
	readOnly string
}

// IsOffline reports whether the session's Repository is its copy.
func (s *Session) IsOffline() bool { return s.offline != nil }

// Offline is the same session, working from the copy.
func (s *Session) Offline(ctx context.Context) (*Session, error) {
	if s.IsOffline() || s.Copy == nil {
		return s, nil
	}
	facts, err := s.Copy.Describe(ctx)
	if err != nil {
		return nil, err
	}
	twin := *s
	twin.Repository, twin.offline = s.Copy, &offline{s.Repository, facts.ReadOnly}
	return &twin, nil
}

// Online is the same session, working with the server.
func (s *Session) Online() *Session {
	if !s.IsOffline() {
		return s
	}
	twin := *s
	twin.Repository, twin.offline = s.offline.server, nil
	return &twin
}

// CopyFacts reports whether there is a copy that can be used.
func (s *Session) CopyFacts(ctx context.Context) (client.Facts, bool) {
	if s.Copy == nil {
		return client.Facts{}, false
	}
	facts, err := s.Copy.Describe(ctx)
	return facts, err == nil
}

// DescribeCopy words a copy's age and gaps: "partial copy pulled 3 days ago".
func DescribeCopy(facts client.Facts) string {
	words := "copy pulled " + text.Age(time.Since(facts.Copied))
	if facts.Gaps != "" {
		return facts.Gaps + " " + words
	}
	return words
}

// ErrOffline is anything that needs the server, asked of a session that works from its copy.
var ErrOffline = client.Errorf(client.ErrUnreachable, "that needs the server, and you are working offline")

// unreachable is the copy as the save path sees it: a server that is down, but for its types and whole lists.
// Were a record read from the copy, a queued save would be taken for one that has arrived.
type unreachable struct{ client.Repository }

func (u unreachable) Harvest(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	return client.List(ctx, u.Repository, harvest, take)
}

func (unreachable) Describe(context.Context) (client.Facts, error) { return client.Facts{}, ErrOffline }

func (unreachable) Get(context.Context, string) (client.Record, error) {
	return client.Record{}, ErrOffline
}

func (unreachable) Search(context.Context, client.Query) (client.Page, error) {
	return client.Page{}, ErrOffline
}

func (unreachable) Create(context.Context, string, *record.Node, client.WriteOptions) (client.Record, error) {
	return client.Record{}, ErrOffline
}

func (unreachable) Update(context.Context, client.Record, *record.Node, client.WriteOptions) (client.Record, error) {
	return client.Record{}, ErrOffline
}

// Unsent gives the records as the outbox leaves them. A new one has its stand-in for an id.
func (s *Session) Unsent(ctx context.Context, types schema.Types) ([]client.Record, error) {
	entries, err := s.Store.Outbox(ctx, s.Scope())
	var records []client.Record
	for _, entry := range entries {
		r := client.Record{ID: entry.ID, Type: entry.Type, Content: entry.After}
		if r.ID == "" {
			r.ID = save.Plan{Type: types.Of(r.Type)}.IDMeanwhile(entry.StandIn)
		}
		// A delete or a create whose reply was lost may not have happened.
		if entry.Part == store.Content && entry.After != nil && (entry.ID != "" || entry.StandIn != "") {
			records = append(slices.DeleteFunc(records, func(earlier client.Record) bool { return earlier.ID == r.ID }), r)
		}
	}
	return records, err
}

// LatestChange is the number of the last change in the profile's history, or 0.
func (s *Session) LatestChange(ctx context.Context) (int64, error) {
	changes, err := s.Store.History(ctx, s.Scope(), "", 1)
	if len(changes) == 0 {
		return 0, err
	}
	return changes[0].Number, nil
}

// EachChanged visits the records that this machine has changed since a change, as it left them. A deleted one has no content.
func (s *Session) EachChanged(ctx context.Context, since, _ int64, visit func(client.Record) error) error {
	visited := map[string]bool{}
	return s.Store.EachChange(ctx, s.Scope(), "", func(head store.Change) error {
		if head.Number <= since {
			return store.Enough
		}
		if visited[head.ID] || head.Part != store.Content {
			return nil
		}
		visited[head.ID] = true
		change, err := s.Store.Change(ctx, s.Scope(), head.Number)
		if err != nil {
			return err
		}
		return visit(client.Record{ID: change.ID, Type: change.Type, Content: change.After, Modified: client.Stamp{By: change.User, At: change.At}})
	})
}
