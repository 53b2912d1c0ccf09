package session

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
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
// is not told, since reading must work without a store.
func (s *Session) NoteHandedOut(ctx context.Context, r client.Record) {
	if s.Profile.Name == "" {
		return
	}
	// Without the types its secrets cannot be left out, so only its version is kept.
	if types, err := s.typesAtHand(ctx, r); err != nil {
		r.Content = record.NewNull()
	} else {
		r.Content = r.TypeIn(types).WithoutSecrets(r.Content)
	}
	_ = s.Store.NoteVersion(s.Scope(), r)
}

func lacksContent(version client.Record) bool { return version.Content.Kind() == record.Null }

// NoteShown is NoteHandedOut for a record that went to the screen or nowhere. That is less likely to
// be what a file was made from, so it takes the place of no version which only the order tells from it.
func (s *Session) NoteShown(ctx context.Context, r client.Record) {
	types, err := s.typesAtHand(ctx, r)
	if err != nil {
		return
	}
	if r.TypeIn(types).VersionMark(r.Content) != "" || len(s.Store.Versions(s.Scope(), r.ID)) == 0 {
		s.NoteHandedOut(ctx, r)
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
	versions := slices.DeleteFunc(s.Store.Versions(s.Scope(), id), lacksContent)
	if len(versions) == 0 {
		return client.Record{}, nil, hint.With(unreachable, "nothing was queued, since that takes a record that %s has printed before", hint.Command("get"))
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
	entries, err := s.Store.Outbox(ctx, s.Scope())
	if err != nil {
		return store.Edit{}, err
	}
	for _, entry := range slices.Backward(entries) {
		if entry.ID == seen.ID && entry.Part == store.Content {
			return entry.Edit, nil
		}
	}
	changes, err := s.changesSince(ctx, seen)
	if len(changes) == 0 {
		return store.Edit{}, err
	}
	change, err := s.Store.Change(ctx, s.Scope(), changes[len(changes)-1].Number)
	return change.Edit, err
}

// changesSince lists this machine's changes to a record from the one that was made on a version, in order and without their content.
func (s *Session) changesSince(ctx context.Context, seen client.Record) ([]store.Change, error) {
	changes, err := s.Store.History(ctx, s.Scope(), seen.ID, -1)
	changes = slices.DeleteFunc(changes, func(c store.Change) bool { return c.Part != store.Content })
	slices.Reverse(changes)
	first := slices.IndexFunc(changes, func(c store.Change) bool { return c.Version == seen.Version })
	if first < 0 {
		return nil, err
	}
	return changes[first:], err
}

// VersionOf finds the version that a file was made from: by the mark in it, or else by what `get` printed last.
// A file with no `get` behind it, or from another record, replaces the current.
func (s *Session) VersionOf(ctx context.Context, recordType *schema.Type, current client.Record, file *record.Node) (base client.Record, isKnown bool) {
	mark, printed := recordType.VersionMark(file), s.Store.Versions(s.Scope(), current.ID)
	switch {
	case recordType.AreStrangers(file, current.Content), mark == "" && len(printed) == 0:
		return current, true
	case mark == "" && lacksContent(printed[0]):
		return current, printed[0].Version == current.Version
	case mark == "":
		return withSecretsOf(recordType, current, s.afterOwnChanges(ctx, recordType, printed[0])), true
	}
	for _, version := range printed {
		if recordType.VersionMark(version.Content) == mark {
			return withSecretsOf(recordType, current, version), true
		}
	}
	return current, mark == recordType.VersionMark(current.Content)
}

// IsLikeEarlierVersion reports whether a file without a mark may be of an earlier `get` than the last, with a colleague's save between them.
func (s *Session) IsLikeEarlierVersion(ctx context.Context, recordType *schema.Type, id string, file *record.Node) bool {
	printed := slices.DeleteFunc(s.Store.Versions(s.Scope(), id), lacksContent)
	if len(printed) < 2 || recordType.VersionMark(file) != "" {
		return false
	}
	distanceTo := func(version client.Record) int {
		return len(recordType.Changes(s.afterOwnChanges(ctx, recordType, version).Content, file))
	}
	return distanceTo(printed[1]) < distanceTo(printed[0])
}

// afterOwnChanges makes this machine's later changes in a printed version, and leaves everybody else's out. The file replaces those.
func (s *Session) afterOwnChanges(ctx context.Context, recordType *schema.Type, version client.Record) client.Record {
	heads, _ := s.Store.History(ctx, s.Scope(), version.ID, -1) // without them there is only more to merge
	printed, isLater := version, false
	for _, head := range slices.Backward(heads) {
		isLater = isLater || head.Version == printed.Version || head.At.After(printed.Modified.At)
		if !isLater || head.Part != store.Content {
			continue
		}
		change, err := s.Store.Change(ctx, s.Scope(), head.Number)
		if err != nil || change.After == nil || change.Before == nil {
			break
		}
		if change.Version == version.Version || save.AreAlike(recordType, change.Before, version.Content) {
			version.Type, version.Content, version.Version = change.Type, change.After, change.NewVersion
			continue
		}
		merged, clashes := recordType.Merge(change.Before, change.After, version.Content, nil)
		if len(clashes) > 0 {
			break
		}
		// No stored version has this content.
		version.Content, version.Version = merged, ""
	}
	return version
}

// withSecretsOf puts back the passwords that a record shows, which the stored versions lack.
func withSecretsOf(recordType *schema.Type, current, version client.Record) client.Record {
	blanked := recordType.WithoutSecrets(current.Content)
	if version.Type == current.Type && record.Equal(version.Content, blanked) {
		return current
	}
	version.Content = recordType.MapValues(version.Content, func(slot *schema.Slot) *record.Node {
		if !slot.Field.IsConfidential() {
			return slot.Node
		}
		return cmp.Or(current.Content.At(slot.Path()), slot.Node)
	})
	version.ReadOnly = current.ReadOnly
	return version
}
