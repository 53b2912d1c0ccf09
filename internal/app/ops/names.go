package ops

import (
	"cmp"
	"context"
	"errors"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
)

// Names are a courtesy, so a slow server or a long listing goes on with ids alone.
const (
	nameTimeout    = 3 * time.Second
	maxNameLookups = 200
)

// Names looks up the titles of records and users, each once. It is for one goroutine.
type Names struct {
	session    *session.Session
	known      map[string]string
	hasGivenUp bool
}

// NewNames does no I/O.
func NewNames(s *session.Session) *Names { return &Names{session: s, known: map[string]string{}} }

// Title is "" if it cannot be had.
func (n *Names) Title(ctx context.Context, id string) string {
	title, isKnown := n.known[id]
	if isKnown || n.hasGivenUp || len(n.known) >= maxNameLookups || id == "" || client.StandInOf(id) != "" {
		return title
	}
	ctx, cancel := context.WithTimeout(ctx, nameTimeout)
	defer cancel()
	found, recordType, err := save.Saver{Repository: n.session.Repository}.Read(ctx, id)
	if err == nil {
		title = recordType.Title(found.Content)
	}
	n.known[id] = title
	n.hasGivenUp = ctx.Err() != nil || errors.Is(err, client.ErrUnreachable)
	return title
}

// User names whom a client.Stamp is by, or gives that as it is.
func (n *Names) User(ctx context.Context, by string) string {
	return cmp.Or(n.Title(ctx, n.session.UserRecord(by)), by)
}

// PutInto names the records and the user that a refused save speaks of.
func (n *Names) PutInto(ctx context.Context, refusal error) {
	if invalid, isInvalid := errors.AsType[*client.InvalidError](refusal); isInvalid {
		for i, problem := range invalid.Problems {
			invalid.Problems[i] = problem.WithTitles(func(id string) string { return n.Title(ctx, id) })
		}
	}
	if clash, isClash := errors.AsType[*save.ClashError](refusal); isClash {
		changed := &clash.Merge.Theirs.Modified
		changed.By = n.User(ctx, changed.By)
	} else if conflict, isConflict := errors.AsType[*client.ConflictError](refusal); isConflict {
		changed := &conflict.Theirs.Modified
		changed.By = n.User(ctx, changed.By)
	}
}
