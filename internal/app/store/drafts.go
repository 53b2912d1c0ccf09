package store

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"slices"
	"sync"

	"kartotek/internal/record"
)

var drafts = ledger{table: "draft", noun: "draft", columns: "focus, template, chosen_id, leftovers", listedBy: "drafts"}

// notBeingSaved hides a draft whose save is in the outbox, lest it be saved twice. It returns if that save is refused.
const notBeingSaved = ` AND number NOT IN (SELECT draft FROM outbox)`

// Draft is the unsaved state of an editor. Its Scope is "" for a file on disk.
type Draft struct {
	Edit
	// Focus is the field that the cursor was on.
	Focus    record.Path
	Template string
	// ChosenID is the whole id that a new record is to have, or "". ID stays "", since there is no such record yet.
	ChosenID  string
	Leftovers Leftovers
	// IsOpen is set when an editor has it now, in this process or another.
	IsOpen bool
}

// Leftovers are what has no place in the draft's content yet: values of a copied record, and files.
type Leftovers struct {
	Source string     `json:"source,omitempty"`
	Values []Leftover `json:"values,omitempty"`
	// Files are the paths of those that wait for a new record to be saved.
	Files []string `json:"files,omitempty"`
}

// Leftover is a crosswalk.Leftover as it is stored.
type Leftover struct {
	Label    string `json:"label"`
	Path     string `json:"path"`
	Value    string `json:"value"`
	Reason   string `json:"reason"`
	Withheld bool   `json:"withheld"`
}

func (d *Draft) own() []any {
	return []any{asJSON(&d.Focus), &d.Template, &d.ChosenID, asJSON(&d.Leftovers)}
}

func scanDraft(rows *sql.Rows, d *Draft) error { return d.scan(rows, d.own()...) }

// Drafts lists a profile's drafts without their content, the latest first.
func (s *Store) Drafts(ctx context.Context, scope Scope) ([]Draft, error) {
	found, err := list(ctx, s, scanDraft, drafts.selectHeads()+`profile = ?`+notBeingSaved+` ORDER BY at DESC`, scope)
	found = slices.DeleteFunc(found, func(d Draft) bool { return s.isSpent(ctx, d) })
	for i := range found {
		found[i].IsOpen = s.isClaimed(drafts, found[i].Number)
	}
	return found, err
}

// Draft reads a draft of a profile, or of a file.
func (s *Store) Draft(ctx context.Context, scope Scope, number int64) (Draft, error) {
	found, err := list(ctx, s, scanDraft, drafts.selectWhole()+`profile IN (?, '') AND number = ?`+notBeingSaved, scope, number)
	return one(drafts, number, slices.DeleteFunc(found, func(d Draft) bool { return s.isSpent(ctx, d) }), err)
}

// spentPath marks a draft that was saved or discarded when a full disk kept its row from going. Renaming its lock takes no space.
func (s *Store) spentPath(number int64) string { return s.lockPath(drafts, number) + ".spent" }

// isSpent also has another try at removing such a row.
func (s *Store) isSpent(ctx context.Context, d Draft) bool {
	if _, err := os.Stat(s.spentPath(d.Number)); err != nil {
		return false
	}
	if s.exec(ctx, `DELETE FROM draft WHERE number = ?`, d.Number) == nil {
		_ = os.Remove(s.spentPath(d.Number)) // it marks nothing now
	}
	return true
}

// Keeper holds one editor's draft. It may be used from several goroutines.
type Keeper struct {
	store *Store

	waiting sync.Mutex
	latest  func() *Draft

	writing  sync.Mutex
	number   int64
	claim    claim
	isClosed bool
	// before is written with each key but seldom changes, so its snapshot is kept.
	before         *record.Node
	beforeSnapshot []byte
}

// NewKeeper stores nothing until it is given a draft.
func (s *Store) NewKeeper() *Keeper { return &Keeper{store: s} }

// OpenDraft claims a draft. It gives ErrInUse if an editor has it already.
func (s *Store) OpenDraft(ctx context.Context, scope Scope, number int64) (Draft, *Keeper, error) {
	draft, held, err := claimRow(s, drafts, number, func() (Draft, error) { return s.Draft(ctx, scope, number) })
	if err != nil {
		return Draft{}, nil, err
	}
	return draft, &Keeper{store: s, number: number, claim: held}, nil
}

// DiscardDraft removes a draft that no editor has.
func (s *Store) DiscardDraft(ctx context.Context, scope Scope, number int64) error {
	_, keeper, err := s.OpenDraft(ctx, scope, number)
	if err != nil {
		return err
	}
	return keeper.Discard(ctx)
}

// Offer notes what the next Flush is to write, and does no I/O. If draft gives nil there is nothing to keep.
func (k *Keeper) Offer(draft func() *Draft) {
	k.waiting.Lock()
	defer k.waiting.Unlock()
	k.latest = draft
}

// Flush writes the latest offer, unless that has been done. It returns the draft's number, or 0 if there is none.
func (k *Keeper) Flush(ctx context.Context) (int64, error) {
	k.writing.Lock()
	defer k.writing.Unlock()
	k.waiting.Lock()
	offer := k.latest
	k.latest = nil
	k.waiting.Unlock()
	if offer == nil || k.isClosed {
		return k.number, nil
	}
	var err error
	if d := offer(); d == nil {
		err = k.remove(ctx)
	} else {
		err = k.put(ctx, d)
	}
	k.waiting.Lock()
	defer k.waiting.Unlock()
	if err != nil && k.latest == nil {
		k.latest = offer
	}
	return k.number, err
}

func (k *Keeper) put(ctx context.Context, d *Draft) error {
	if d.Before != k.before {
		k.before, k.beforeSnapshot = d.Before, record.Snapshot(d.Before)
	}
	columns := d.columns(d.own()...)
	columns[beforeColumn] = k.beforeSnapshot
	return k.store.putClaimed(ctx, drafts, &k.number, &k.claim, columns)
}

func (k *Keeper) remove(ctx context.Context) error {
	if k.number == 0 {
		return nil
	}
	if err := k.store.exec(ctx, `DELETE FROM draft WHERE number = ?`, k.number); err != nil {
		if !k.isClosed {
			return err
		}
		k.claim.release()
		if os.Rename(k.store.lockPath(drafts, k.number), k.store.spentPath(k.number)) != nil {
			return fmt.Errorf("draft %d is done with, but could not be removed; discard it later: %w", k.number, err)
		}
	}
	k.claim.release()
	k.store.forget(drafts, k.number)
	k.number, k.claim = 0, claim{}
	return nil
}

// Discard removes the draft, and keeps nothing more.
func (k *Keeper) Discard(ctx context.Context) error {
	k.writing.Lock()
	defer k.writing.Unlock()
	k.isClosed = true
	defer func() { k.claim.release() }()
	return k.remove(ctx)
}

// Close writes what is left, and leaves the draft for any editor to resume.
func (k *Keeper) Close(ctx context.Context) (int64, error) {
	number, err := k.Flush(ctx)
	k.writing.Lock()
	defer k.writing.Unlock()
	k.isClosed = true
	k.claim.release()
	return number, err
}
