package session

import (
	"context"
	"errors"
	"path/filepath"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// DraftID is what drafts know a record by: its id, or a file's whole path.
func (s *Session) DraftID(id string) string {
	if absolute, err := filepath.Abs(id); s.Profile.Name == "" && err == nil {
		return absolute
	}
	return id
}

// Resumed is a draft that is ready for an editor.
type Resumed struct {
	Draft  store.Draft
	Keeper *store.Keeper
	Type   *schema.Type
	// Base is the version that the edits were made in; nil for a new record.
	Base    *client.Record
	Content *record.Node
	// HasSecrets is set when the record has a password field, whose typed value the draft lacks.
	HasSecrets bool
	// Types may be those last seen, if the server is out of reach.
	Types schema.Types
}

// Resume claims a draft. It opens although the server is out of reach or the record has changed or gone: saving deals with that.
func (s *Session) Resume(ctx context.Context, number int64) (Resumed, error) {
	types, err := s.Repository.Types(ctx)
	if types, err = s.TypesAfter(ctx, types, err); err != nil {
		return Resumed{}, err
	}
	draft, keeper, err := s.Store.OpenDraft(ctx, s.Scope(), number)
	if err != nil {
		return Resumed{}, err
	}
	if draft.Part != store.Content {
		return Resumed{Draft: draft, Keeper: keeper, Types: types}, nil
	}
	r := Resumed{Draft: draft, Keeper: keeper, Type: types.Of(draft.Type), Base: draft.Base(), Types: types}
	r.Content, r.HasSecrets = r.Type.AwaitingSecrets(draft.After, draft.Before)
	if r.Base == nil {
		return r, nil
	}
	r.Base.ID = s.Resolve(r.Base.ID)
	current, err := s.Repository.Get(ctx, r.Base.ID)
	switch {
	case errors.Is(err, client.ErrUnreachable), errors.Is(err, client.ErrNotFound), errors.Is(err, client.ErrForbidden):
		return r, nil
	case err != nil:
		_, _ = keeper.Close(ctx) // it has nothing to write
		return Resumed{}, err
	case current.Type == draft.Type:
		r.Type = current.TypeIn(types)
	}
	// The draft has no passwords, so those that the record shows are put back.
	if !record.Equal(current.Content, draft.Before) && record.Equal(r.Type.WithoutSecrets(current.Content), draft.Before) {
		r.Content, _ = r.Type.Merge(draft.Before, r.Content, current.Content, nil)
		r.Base = &current
	}
	r.Base.Definition = current.Definition
	return r, nil
}
