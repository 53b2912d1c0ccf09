// Package offline keeps a copy of any repository in one file, and searches it.
//
// Its index is our own, since FTS5 can neither take records as fast as a harvest brings them
// nor finish a common word among a million. A search works out all its hits as a set of bits,
// and then reads only the records of one page.
package offline

import (
	"context"
	"database/sql"
	_ "embed" // for the format
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/filelock"
	"kartotek/internal/hint"
	ordering "kartotek/internal/order"
	"kartotek/internal/sqlite"
)

//go:embed format.sql
var firstFormat string

var format = sqlite.Format{
	Name:          "offline copy",
	ApplicationID: 'k'<<24 | 'c'<<16 | 'p'<<8 | 'y',
	PageSize:      16 << 10,
	Migrations:    []string{firstFormat},
	Marked:        withConditions,
}

// Options say what a copy is of.
type Options struct {
	Path string
	// Server is asked nothing, except in a pull.
	Server client.Repository
	// Profile is for messages. A copy that was pulled from another URL is refused.
	Profile, URL string
	// Work may be nil.
	Work Work
}

// Copy is one profile's copy. Several processes may read it, while one pulls.
type Copy struct {
	Options
	mutex     sync.Mutex
	db        *sql.DB
	compiled  compiledTypes
	collation *ordering.Collation
}

var _ interface {
	client.Copy
	client.ReferrerCounter
	client.ReferrerLister
	client.Speller
	client.Translator
} = (*Copy)(nil)

// New does no I/O. The file is made by the first pull.
func New(options Options) *Copy { return &Copy{Options: options, collation: ordering.OfUser()} }

// about is what a copy knows of its repository and itself. It is a stored format.
type about struct {
	URL      string `json:"url"`
	Product  string `json:"product"`
	ReadOnly string `json:"read_only,omitempty"`
	// User is who pulled last, or "" for a guest.
	User  string       `json:"user,omitempty"`
	Types []typeHeader `json:"types"`
	// Defined is when the definitions were stored.
	Defined time.Time `json:"defined"`
	Copied  time.Time `json:"copied"`
	Gaps    string    `json:"gaps,omitempty"`
	// Next is the next record's number.
	Next int `json:"next"`
	// TakenIn is the last of the history's changes that the copy holds.
	TakenIn int64 `json:"taken_in"`
	// Terms is the index.Version that the records were indexed by. A release that does not know of it drops it.
	Terms int `json:"terms,omitempty"`
}

// sizeOf is how many numbers a segment has given out.
func (a about) sizeOf(segment int) int { return min(a.Next-segment*segmentSize, segmentSize) }

var errDamaged = errors.New("damaged")

func (c *Copy) explain(err error) error {
	if errors.Is(err, errDamaged) || errors.Is(sqlite.Explain(c.Path, err), sqlite.ErrDamaged) {
		return hint.With(fmt.Errorf("the offline copy %s is damaged", c.Path), "%s", c.startAfresh())
	}
	return sqlite.Explain(c.Path, err)
}

func (c *Copy) startAfresh() hint.Hint {
	return hint.New("remove it with %s, and pull again", hint.Command("pull --discard"))
}

func (c *Copy) missing() error {
	return hint.With(client.Errorf(client.ErrNoCopy, "the profile %s has no offline copy", c.Profile),
		"make one with %s while the server can be reached", hint.Command("pull"))
}

func (c *Copy) open(ctx context.Context, mayCreate bool) (db *sql.DB, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.db != nil {
		return c.db, nil
	}
	if _, err := os.Stat(c.Path); errors.Is(err, fs.ErrNotExist) && !mayCreate {
		return nil, c.missing()
	}
	c.db, err = sqlite.Open(ctx, c.Path, format)
	return c.db, c.explain(err)
}

// view is the copy as one transaction sees it.
type view struct {
	*sqlite.Statements
	about
	// made are columns that were missing, and are worth keeping.
	made []column
	// collatedPrefix starts the names of the collated columns that are still of use; it is "" if that is not known.
	collatedPrefix string
}

func (c *Copy) newView(ctx context.Context, tx *sql.Tx) (*view, error) {
	v := &view{Statements: sqlite.NewStatements(tx)}
	encoded, err := v.state(ctx, "about")
	switch {
	case err != nil:
		return v, err
	case encoded == nil:
		return v, c.missing()
	case json.Unmarshal(encoded, &v.about) != nil:
		return v, errDamaged
	case v.URL != c.URL:
		return v, hint.With(fmt.Errorf("the offline copy is of %s, which is no longer the profile's address", v.URL),
			"%s", c.startAfresh())
	}
	return v, nil
}

func (v *view) state(ctx context.Context, name string) ([]byte, error) {
	return sqlite.Value[[]byte](ctx, v, `SELECT value FROM state WHERE name = ?`, name)
}

func (v *view) live(ctx context.Context) (bitset, error) {
	packed, err := v.state(ctx, "live")
	if err != nil {
		return nil, err
	}
	return unpackBitset(packed)
}

func read[T any](ctx context.Context, c *Copy, work func(*view) (T, error)) (result T, err error) {
	db, err := c.open(ctx, false)
	if err != nil {
		return result, err
	}
	var v *view
	err = sqlite.Read(ctx, db, func(tx *sql.Tx) (err error) {
		if v, err = c.newView(ctx, tx); err == nil {
			result, err = work(v)
		}
		return err
	})
	if err == nil && len(v.made) > 0 {
		c.keepColumns(ctx, db, v)
	}
	return result, c.explain(err)
}

// Describe implements client.Repository.
func (c *Copy) Describe(ctx context.Context) (client.Facts, error) {
	return read(ctx, c, func(v *view) (client.Facts, error) {
		return client.Facts{Product: "the offline copy of " + v.Product, ReadOnly: v.ReadOnly, Copied: v.Copied, Gaps: v.Gaps}, nil
	})
}

// Count is the number of records.
func (c *Copy) Count(ctx context.Context) (int, error) {
	live, err := read(ctx, c, func(v *view) (bitset, error) { return v.live(ctx) })
	return live.count(), err
}

// Release closes the file, which is opened again if it is needed.
func (c *Copy) Release() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	db := c.db
	c.db = nil
	if db == nil {
		return nil
	}
	return c.explain(db.Close())
}

// Close implements client.Repository. It closes the server's client too, since the copy stands in its place.
func (c *Copy) Close() error { return errors.Join(c.Release(), c.Server.Close()) }

// lock makes this process the only one that writes.
func (c *Copy) lock(timeout time.Duration) (*os.File, error) {
	if err := sqlite.CheckWritable(c.Path); err != nil {
		return nil, err
	}
	lock, err := filelock.Take(c.Path+".lock", timeout)
	if errors.Is(err, filelock.ErrHeld) {
		err = client.Errorf(err, "the offline copy of %s is being pulled already; try again when that has finished", c.Profile)
	}
	return lock, err
}

// lockTimeout outlasts a search that stores what it has worked out.
const lockTimeout = 2 * time.Second

// Remove deletes the copy, whatever state it is in. It is no error if there is none.
func (c *Copy) Remove() error {
	if _, err := os.Stat(c.Path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	lock, err := c.lock(lockTimeout)
	if err != nil {
		return err
	}
	defer os.Remove(lock.Name()) //nolint:errcheck // an empty file does no harm
	defer lock.Close()
	return errors.Join(c.Release(), sqlite.Remove(c.Path))
}
