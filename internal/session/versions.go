package session

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/store"
	"kartotek/schema"
)

// TypesAfter takes the outcome of asking for the types, and falls back on those last seen if the server is out of reach.
func (s *Session) TypesAfter(ctx context.Context, types schema.Types, err error) (schema.Types, error) {
	if keeper, keeps := s.Repository.(client.TypeKeeper); keeps && errors.Is(err, client.ErrUnreachable) {
		if kept, found := keeper.KeptTypes(ctx); found {
			return kept, nil
		}
	}
	return types, err
}

// NoteHandedOut keeps the version of a record that a user gets as a file. A failure
// is not told, since reading must work without a store; `update` asks for --base then.
func (s *Session) NoteHandedOut(ctx context.Context, r client.Record) {
	types, err := s.typesAtHand(ctx, r)
	if recordType := r.TypeIn(types); err == nil && (s.Profile.URL != "" || recordType.VersionMark(r.Content) != "") {
		r.Content = recordType.WithoutSecrets(r.Content)
		_ = s.Store.NoteVersion(s.Profile.Name, r)
	}
}

// typesAtHand spares the requests for the types where those last seen have the record's.
func (s *Session) typesAtHand(ctx context.Context, r client.Record) (schema.Types, error) {
	if keeper, keeps := s.Repository.(client.TypeKeeper); keeps && r.Definition == nil {
		if kept, _ := keeper.KeptTypes(ctx); slices.Contains(kept.Names(), r.Type) {
			return kept, nil
		}
	}
	return s.Repository.Types(ctx)
}

// LastSeen stands in for reading a record while the server is out of reach.
func (s *Session) LastSeen(ctx context.Context, id string, unreachable error) (client.Record, *schema.Type, error) {
	versions := s.Store.Versions(s.Profile.Name, id)
	if len(versions) == 0 {
		return client.Record{}, nil, fmt.Errorf("%w. Nothing was queued: that takes a record that `kartotek get` has printed before", unreachable)
	}
	types, err := s.Repository.Types(ctx)
	types, err = s.TypesAfter(ctx, types, err)
	return versions[0], versions[0].TypeIn(types), err
}

// LastLeft is LastSeen with the saves that this machine has made or queued since, so that one more does not clash with them.
func (s *Session) LastLeft(ctx context.Context, id string, unreachable error) (client.Record, *schema.Type, error) {
	seen, recordType, err := s.LastSeen(ctx, id, unreachable)
	if err != nil {
		return seen, recordType, err
	}
	latest, err := s.latestEdit(ctx, seen)
	if latest.After != nil && latest.Type == seen.Type {
		seen.Content = latest.After
	}
	return seen, recordType, err
}

// latestEdit is the zero Edit if none is known to be later than the version seen.
func (s *Session) latestEdit(ctx context.Context, seen client.Record) (store.Edit, error) {
	entries, err := s.Store.Outbox(ctx, s.Profile.Name)
	if err != nil {
		return store.Edit{}, err
	}
	for _, entry := range slices.Backward(entries) {
		if entry.ID == seen.ID {
			return entry.Edit, nil
		}
	}
	changes, err := s.Store.History(ctx, s.Profile.Name, seen.ID, -1)
	if err != nil || !slices.ContainsFunc(changes, func(c store.Change) bool { return c.Version == seen.Version }) {
		return store.Edit{}, err
	}
	change, err := s.Store.Change(ctx, s.Profile.Name, changes[0].Number)
	return change.Edit, err
}

// VersionOf finds the version that a file was made from, by the mark in it.
// A file without one, or from another record, replaces the current.
func (s *Session) VersionOf(recordType *schema.Type, current client.Record, file *record.Node) (client.Record, bool) {
	mark := recordType.VersionMark(file)
	if mark == "" || mark == recordType.VersionMark(current.Content) || recordType.AreStrangers(file, current.Content) {
		return current, true
	}
	for _, version := range s.Store.Versions(s.Profile.Name, current.ID) {
		if recordType.VersionMark(version.Content) == mark {
			return version, true
		}
	}
	return current, false
}
