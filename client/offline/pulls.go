package offline

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"kartotek/client"
)

// pulledQuery is the part of a query that a pull goes by. It is a stored format, as progress and listing are.
type pulledQuery struct {
	Text  string   `json:"text,omitempty"`
	Raw   bool     `json:"raw,omitempty"`
	Types []string `json:"types,omitempty"`
	Set   string   `json:"set,omitempty"`
	From  string   `json:"from,omitempty"`
	Until string   `json:"until,omitempty"`
	Where []string `json:"where,omitempty"`
}

func pulledQueryOf(query client.Query) pulledQuery {
	words := strings.TrimSpace(query.Text)
	types := slices.Compact(slices.Sorted(slices.Values(query.Types)))
	where := slices.Compact(slices.Sorted(slices.Values(query.Where)))
	return pulledQuery{words, query.Raw && words != "", types, query.Slice.Set, query.Slice.From, query.Slice.Until, where}
}

func (q pulledQuery) query() client.Query {
	return client.Query{Text: q.Text, Raw: q.Raw, Types: q.Types, Where: q.Where, Slice: client.Slice{Set: q.Set, From: q.From, Until: q.Until}}
}

func (q pulledQuery) String() string {
	encoded, _ := json.Marshal(q) // plain values always can be written
	return string(encoded)
}

func (q pulledQuery) isEverything() bool { return q.String() == "{}" }

// progress is how far the pulls of a query have come.
type progress struct {
	// Finished is when the last list that came to its end was begun, and Mark asks for what has changed since.
	Finished time.Time `json:"finished,omitzero"`
	Mark     string    `json:"mark,omitempty"`
	Listing  *listing  `json:"listing,omitempty"`
}

// listing is a list that is under way.
type listing struct {
	Started time.Time `json:"started"`
	Since   string    `json:"since,omitempty"`
	Resume  string    `json:"resume,omitempty"`
	Mark    string    `json:"mark,omitempty"`
	// IsPartial is set once a batch has said that the list holds only changes.
	IsPartial bool `json:"partial,omitempty"`
	// Total is what the first batch said, and HasShifted is set once a record has come twice.
	Total      int  `json:"total"`
	HasShifted bool `json:"shifted,omitempty"`
}

// pull is a query that has been pulled, and the records that it has found.
type pull struct {
	pulledQuery
	progress
	members, seen bitset
}

// renumber follows a record that has changed. If its type has, as when it is
// harvested in another format, a list of changes would not bring it back.
func (p *pull) renumber(old, number int, hasNewType bool) {
	if p.seen.remove(old) {
		p.seen.add(number)
	}
	if p.members.remove(old) {
		p.members.add(number)
		if hasNewType {
			p.Mark = ""
		}
	}
}

func (v *view) loadPulls(ctx context.Context) (pulls []*pull, err error) {
	err = v.Each(ctx, `SELECT query, progress, members, seen FROM pulls ORDER BY query`, nil, func(rows *sql.Rows) error {
		var query, progress, members, seen []byte
		if err := rows.Scan(&query, &progress, &members, &seen); err != nil {
			return err
		}
		var p pull
		var badMembers, badSeen error
		p.members, badMembers = unpackBitset(members)
		p.seen, badSeen = unpackBitset(seen)
		if errors.Join(badMembers, badSeen, json.Unmarshal(query, &p.pulledQuery), json.Unmarshal(progress, &p.progress)) != nil {
			return errDamaged
		}
		pulls = append(pulls, &p)
		return nil
	})
	return pulls, err
}

func (w *writer) writePulls(ctx context.Context) error {
	for _, p := range w.pulls {
		progress, err := json.Marshal(p.progress)
		if err == nil {
			err = w.Exec(ctx, `INSERT OR REPLACE INTO pulls VALUES (?, ?, coalesce(?, x''), coalesce(?, x''))`, p.String(), string(progress), p.members.pack(), p.seen.pack())
		}
		if err != nil {
			return err
		}
	}
	return w.markFormat(ctx)
}

// findPull gives one that has not begun if the query is new.
func findPull(pulls []*pull, query pulledQuery) (p *pull, isKnown bool) {
	if at := slices.IndexFunc(pulls, func(p *pull) bool { return p.String() == query.String() }); at >= 0 {
		return pulls[at], true
	}
	return &pull{pulledQuery: query}, false
}

// ageOf gives the time that nothing in the copy is older than, and its gaps.
func ageOf(pulls []*pull) (copied time.Time, gaps string) {
	gaps = "partial"
	for _, p := range pulls {
		at := p.Finished
		if p.isEverything() && !at.IsZero() {
			return at, ""
		}
		if at.IsZero() && p.Listing != nil {
			at, gaps = p.Listing.Started, "unfinished"
		}
		if copied.IsZero() || at.Before(copied) {
			copied = at
		}
	}
	return copied, gaps
}

// Queries implements client.Copy.
func (c *Copy) Queries(ctx context.Context) ([]client.Query, error) {
	pulls, err := read(ctx, c, func(v *view) ([]*pull, error) { return v.loadPulls(ctx) })
	queries := make([]client.Query, len(pulls))
	for i, p := range pulls {
		queries[i] = p.query()
	}
	return queries, err
}
