package cora

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/text"
)

// A search is paged by offset and has no order of its own. Among hits of equal score a saved record
// moves to the end and the others keep their order, so that they can only slip towards the start.
// Windows therefore overlap: a record that is met again, unchanged, shows that none was passed on
// the way. Where none is met, the windows before are read again, backwards, until one is.
//
// That proves nothing if hits are ranked, since a save may then lift a record into what has been
// read. Such a reading counts if it has as many old records as there were hits, or is like the one before.
const (
	// overlapShare is what part of a window is read again with the next.
	overlapShare = 10
	maxReadings  = 4
	// maxEffort is how many times over one reading may go through its hits.
	maxEffort = 10
	// recentSaves is how long a record counts as just saved, since the server's clock and index may be behind.
	recentSaves = time.Minute
)

// List implements client.Lister.
func (c *Client) List(ctx context.Context, harvest client.Harvest, take func(client.Batch) error) error {
	query := harvest.Query
	query.Limit = cmp.Or(c.listRows, paging.Rows)
	return c.hunting(ctx, query, func(h hunt) error {
		named, isWhole := h.namedRecord(ctx)
		if named != nil && isWhole {
			return take(client.Batch{Records: []client.Record{c.toRecord(h.outlook.definitions, *named)}, Total: 1, IsWhole: true})
		}
		sources, err := h.findSources(ctx)
		if err != nil {
			return err
		}
		h.sources = sources
		w := &walk{hunt: h, seen: harvest.Seen, take: take, began: time.Now()}
		return w.run(ctx, harvest.Resume, named)
	})
}

// bookmark is a list's Resume. One that cannot be read, such as a cursor, starts the list again.
type bookmark struct {
	// Sources names the searches, in case the definitions change meanwhile.
	Sources string `json:"sources"`
	Source  int    `json:"source"`
	Total   int    `json:"total"`
	// Start and Anchor are set only while the reading proves itself.
	Start  int    `json:"start,omitempty"`
	Anchor anchor `json:"anchor,omitzero"`
}

// anchor is a version of a record. All that come before it have been listed.
type anchor struct {
	ID      string `json:"id"`
	Version string `json:"version"`
	// Latest is the last place that it may have had. Unreadable hits hide the exact one.
	Latest int `json:"latest"`
}

// walk is one call of List.
type walk struct {
	hunt
	seen map[string]bool
	take func(client.Batch) error
	at   bookmark
	// firsts are the first windows that were fetched to count the hits, until they are read.
	firsts []*window
	began  time.Time
}

func (w *walk) run(ctx context.Context, resume string, named *envelope) error {
	sources := fmt.Sprint(w.sources)
	w.firsts = make([]*window, len(w.sources))
	err := json.Unmarshal([]byte(resume), &w.at)
	if err != nil || w.at.Sources != sources || w.at.Source < 0 {
		if err := w.fetchFirsts(ctx, w.firsts); err != nil {
			return err
		}
		w.at = bookmark{Sources: sources, Total: w.sum(w.firsts, named)}
	}
	if named != nil {
		if err := w.give([]envelope{*named}); err != nil {
			return err
		}
	}
	var cut error
	for w.at.Source < len(w.sources) {
		err := w.readSource(ctx)
		if errors.Is(err, errCut) {
			cut = err
		} else if err != nil {
			return err
		}
		if cut != nil {
			w.at.Sources = "" // no list may go on from beyond a gap
		}
		w.at.Source, w.at.Start, w.at.Anchor = w.at.Source+1, 0, anchor{}
	}
	return cut
}

func (w *walk) give(hits []envelope) error {
	resume, _ := json.Marshal(w.at) // plain values always can be written
	batch := client.Batch{Total: w.at.Total, Resume: string(resume), IsWhole: true}
	for _, hit := range hits {
		if !w.seen[hit.id()] {
			batch.Records = append(batch.Records, w.toRecord(w.outlook.definitions, hit))
		}
	}
	return w.take(batch)
}

var errCut = errors.New("the search cannot be paged to its end")

func (w *walk) readSource(ctx context.Context) error {
	from := w.sources[w.at.Source]
	var before []byte
	began := w.began
	for range maxReadings {
		r := &reading{
			walk: w, from: from, rows: w.query.Limit, oldBefore: began.Add(-recentSaves),
			anchors: map[string]anchor{}, old: map[string]bool{}, digest: sha256.New(),
		}
		hasEnded, err := r.read(ctx)
		if err != nil {
			return err
		}
		digest := r.digest.Sum(nil)
		if hasEnded && (r.isProved() || slices.Equal(digest, before)) {
			return nil
		}
		before, began = digest, time.Now()
		w.at.Start, w.at.Anchor = 0, anchor{}
	}
	return client.Errorf(client.ErrIncomplete, "the list may lack records, because the hits of the search %s moved each of the %d times that they were read; "+
		"try again when fewer are being saved, or search without words", text.Visible(from.search), maxReadings)
}

// reading is one pass over a search's hits.
type reading struct {
	*walk
	from source
	// rows is the size of a window that the records' size allows.
	rows    int
	anchors map[string]anchor
	// kept counts the versions that have become anchors.
	kept int
	// old are the hits that have not been saved since before the reading, which began with total of them.
	old       map[string]bool
	oldBefore time.Time
	total     int
	// digest is of all that the server has answered.
	digest hash.Hash
	// windows counts the requests, and covered the places that they asked for.
	windows, covered int
	// isUnordered is set if a record may have jumped into what had been read.
	isUnordered, isResumed bool
}

func (r *reading) isProved() bool {
	return !r.isUnordered || !r.isResumed && (r.windows == 1 || len(r.old) == r.total)
}

// read reports whether it came to the end of the hits.
func (r *reading) read(ctx context.Context) (bool, error) {
	start := max(r.at.Start, 1)
	if start > 1 {
		r.anchors[r.at.Anchor.ID], r.isResumed = r.at.Anchor, true
	}
	for wasLast := false; r.covered <= maxEffort*(r.total+r.query.Limit+defaultRows); {
		current, err := r.fetch(ctx, start, r.rows)
		if err != nil {
			return false, err
		}
		isLast, found, kept := current.next == 0, anchorsIn(current), r.kept
		isJoined, err := r.accept(current)
		// Unreadable hits can be no anchors, so a run of them is checked only at its end.
		if err == nil && !isJoined && (isLast || len(found) > 0) {
			err = r.readBack(ctx, start, current.rows)
		}
		if err != nil {
			return false, err
		}
		r.keep(found)
		switch {
		case current.unreachable:
			return false, client.Errorf(errors.Join(client.ErrIncomplete, errCut),
				"the search %s cannot be paged through all its %d hits; take them in parts, by narrower searches", text.Visible(r.from.search), current.total)
		case isLast && (isJoined || wasLast && r.kept == kept):
			return true, nil
		case isLast:
			// While the windows before were read, a record may have moved from them to the end.
			start = max(current.total-current.rows+1+current.rows/overlapShare, 1)
		default:
			start = current.next - overlap(current.rows)
		}
		wasLast = isLast
		if len(found) > 0 {
			r.at.Start, r.at.Anchor = start, found[len(found)-1]
		}
	}
	return false, nil
}

// overlap leaves a step forward even in the smallest window.
func overlap(rows int) int { return min(max(rows/overlapShare, 1), rows-1) }

// readBack reads what lies before a place, until it meets an anchor. Going backwards, no record can slip past.
func (r *reading) readBack(ctx context.Context, end, rows int) error {
	var found []anchor
	for isJoined := false; !isJoined; {
		earlier, err := r.fetch(ctx, max(end-rows, 1), rows)
		if err != nil {
			return err
		}
		rows = earlier.rows
		if earlier.start+rows < end {
			continue // it is smaller than was asked for, and leaves a gap
		}
		if isJoined, err = r.accept(earlier); err != nil {
			return err
		}
		end, found = earlier.start, append(found, anchorsIn(earlier)...)
	}
	r.keep(found)
	return nil
}

func (r *reading) fetch(ctx context.Context, start, rows int) (got *window, err error) {
	got, r.firsts[r.at.Source] = r.firsts[r.at.Source], nil
	if got == nil {
		if got, err = r.hunt.fetch(ctx, r.from, start, rows); err != nil {
			return nil, err
		}
	}
	if r.windows == 0 {
		r.total = got.total
	}
	r.windows++
	r.covered += got.rows
	r.isUnordered = r.isUnordered || got.isRanked
	r.rows = paging.Grow(got.rows, got.bytes, r.query.Limit)
	fmt.Fprintln(r.digest, start, got.rows, got.total)
	for _, hit := range got.hits {
		fmt.Fprintln(r.digest, hit.id(), hit.info.Updated)
		if saved := parseTime(hit.info.Updated); r.windows == 1 || !saved.IsZero() && saved.Before(r.oldBefore) {
			r.old[hit.id()] = true
		}
	}
	return got, nil
}

// accept lists a window, and reports whether all that comes before it has been listed.
func (r *reading) accept(w *window) (isJoined bool, err error) {
	isJoined = w.start == 1
	for i, hit := range w.hits {
		if known, ok := r.anchors[hit.id()]; ok && known.Version == hit.info.Updated {
			isJoined = true
			// Solr has merged its segments, or the record has been indexed again.
			r.isUnordered = r.isUnordered || w.start+i > known.Latest
		}
	}
	if r.isUnordered {
		r.at.Start, r.at.Anchor = 0, anchor{}
	}
	return isJoined, r.give(r.wanted(w, cursor{source: r.at.Source}))
}

func anchorsIn(w *window) []anchor {
	unreadable := max(min(w.rows, w.total-w.start+1)-len(w.hits), 0)
	found := make([]anchor, len(w.hits))
	for i, hit := range w.hits {
		found[i] = anchor{hit.id(), strings.Clone(hit.info.Updated), w.start + i + unreadable}
	}
	return found
}

func (r *reading) keep(found []anchor) {
	for _, each := range found {
		if known, ok := r.anchors[each.ID]; !ok || known.Version != each.Version {
			r.kept++
		}
		r.anchors[each.ID] = each
	}
}
