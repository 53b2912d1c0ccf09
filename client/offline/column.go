package offline

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
)

// column is a row of that table.
type column struct {
	segment int
	name    string
	size    int
	packed  []byte
}

func (c column) write(ctx context.Context, statements *sqlite.Statements) error {
	return statements.Exec(ctx, `INSERT OR REPLACE INTO columns VALUES (?, ?, ?, coalesce(?, x''))`, c.segment, c.name, c.size, c.packed)
}

// fewHits is the most that are simply read when a column is missing, rather than all the records beside them.
const fewHits = 1000

// columnOf reads a column, or builds one that covers at least the hits.
func (v *view) columnOf(ctx context.Context, name string, segment int, hits bitset, build func(among bitset) ([]byte, error)) (string, error) {
	// As text it is copied once, not twice.
	stored, err := sqlite.Column[string](ctx, v, `SELECT CAST(packed AS TEXT) FROM columns WHERE segment = ? AND name = ? AND size = ?`, segment, name, v.sizeOf(segment))
	if len(stored) > 0 || err != nil {
		return append(stored, "")[0], err
	}
	if at := slices.IndexFunc(v.made, func(c column) bool { return c.segment == segment && c.name == name }); at >= 0 {
		return string(v.made[at].packed), nil
	}
	if hits.count() <= fewHits {
		packed, err := build(hits.segment(segment))
		return string(packed), err
	}
	client.Report(ctx, client.Progress{Doing: "Indexing the field", Done: int64(segment * segmentSize), Total: int64(v.Next), Unit: "records"})
	live, err := v.live(ctx)
	if err != nil {
		return "", err
	}
	packed, err := build(live.segment(segment))
	v.made = append(v.made, column{segment, name, v.sizeOf(segment), packed})
	return string(packed), err
}

// keepColumns may fail unnoticed, as when a pull is at work: they are then built again.
func (c *Copy) keepColumns(ctx context.Context, db *sql.DB, v *view) {
	lock, err := c.lock(0)
	if err != nil {
		return
	}
	defer lock.Close()
	_ = sqlite.Write(ctx, db, func(tx *sql.Tx) error {
		statements := sqlite.NewStatements(tx)
		for _, made := range v.made {
			if err := made.write(ctx, statements); err != nil {
				return err
			}
		}
		if v.collatedPrefix == "" {
			return nil
		}
		return statements.Exec(ctx, `DELETE FROM columns WHERE name GLOB ? AND name NOT GLOB ?`, collated+"*", v.collatedPrefix+"*")
	})
}

// eachValue visits the values at a path in a segment, in order, for as long as visit says so.
func (v *view) eachValue(ctx context.Context, path record.Path, segment int, hits bitset, visit func(value string, found postings) bool) error {
	if len(path) == 0 {
		return v.eachTerm(ctx, segment, ofType, func(text string, found postings) bool { return visit(text[len(ofType):], found) })
	}
	block, err := v.columnOf(ctx, "values "+path.Pointer(), segment, hits, func(among bitset) (block []byte, err error) {
		having := map[string][]uint16{}
		err = v.eachIn(ctx, selectRows, segment, among, func(r row) {
			for _, value := range facets.Values(r.Record, path) {
				having[value] = append(having[value], uint16(r.number%segmentSize))
			}
		})
		for _, value := range slices.Sorted(maps.Keys(having)) {
			block = term{value, having[value]}.append(block)
		}
		return block, err
	})
	if err == nil {
		err = eachInBlock(block, visit)
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// keepValues narrows hits to the records that have a wanted value at a path.
func (v *view) keepValues(ctx context.Context, hits bitset, path record.Path, wanted map[string]bool) error {
	return keep(hits, func(segment int, _, having bitset) error {
		return v.eachValue(ctx, path, segment, hits, func(value string, found postings) bool {
			if wanted[value] {
				found.addTo(having)
			}
			return true
		})
	})
}

// Facets implements client.Faceter. Queued saves do not count.
func (c *Copy) Facets(ctx context.Context, query client.Query, paths []record.Path) ([]client.Facet, error) {
	return readByWords(ctx, c, query, func(v *view, _ ownWork) ([]client.Facet, error) {
		hits, _, err := v.hits(ctx, query)
		if err != nil {
			return nil, err
		}
		tallies := facets.NewTallies(paths)
		for _, tally := range tallies {
			for segment, among := range hits.segments() {
				filled := make(bitset, segmentWords)
				err := v.eachValue(ctx, tally.Path, segment, hits, func(value string, found postings) bool {
					if count := found.countIn(among); count > 0 {
						tally.Counts[value] += count
						found.addTo(filled)
					}
					return true
				})
				if err != nil {
					return nil, err
				}
				tally.Counts[""] += slices.Clone(among).without(filled).count()
			}
		}
		return tallies.Facets(0), nil
	})
}
