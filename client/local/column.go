package local

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"kartotek/client"
	"kartotek/schema"
)

// columnsVersion changes whenever the cells of a record do, so that stored ones are made again.
const columnsVersion = 1

const (
	// fewRecords is the most that are simply read, rather than all those beside them for a column.
	fewRecords = 300
	// worthStoring is how many new cells take longer to make again than to store.
	worthStoring = 50
	// maxLoadedColumns is how many columns stay in memory between searches.
	maxLoadedColumns = 8
	// maxDrift is how far the clock may go before a column in memory is distrusted.
	// A restore moves it further, and may bring other records under the same revisions.
	maxDrift = 2000
)

// field is what a search needs of each record: its cell.
type field struct {
	// name has all that a cell depends on, beside the record and the types.
	name string
	// Without needsContent, cell gets neither content nor a type.
	needsContent bool
	cell         func(r row, recordType *schema.Type) string
}

// column is the cells of a field, as far as they are in memory. It is a cache, as is the table of columns.
type column struct {
	name string

	mutex  sync.Mutex
	chunks map[int64]chunk
	// seen is the catalogue's revision when the column was last used.
	seen int64
}

// isOfHistory reports whether the column is of the catalogue that is now at a revision, and notes the revision if so.
func (c *column) isOfHistory(now int64) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if max(now-c.seen, c.seen-now) > maxDrift {
		return false
	}
	c.seen = now
	return true
}

func (c *column) chunk(number int64) (chunk, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	found, isLoaded := c.chunks[number]
	return found, isLoaded
}

func (c *column) put(made chunk) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.chunks[made.number] = made
}

func (c *column) loaded() []chunk {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return slices.Collect(maps.Values(c.chunks))
}

// loadedColumns has the one that was used last at the end.
type loadedColumns struct {
	mutex   sync.Mutex
	columns []*column
}

func (l *loadedColumns) named(name string, now int64) *column {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	found := &column{name: name, chunks: map[int64]chunk{}, seen: now}
	if at := slices.IndexFunc(l.columns, func(c *column) bool { return c.name == name }); at >= 0 {
		if l.columns[at].isOfHistory(now) {
			found = l.columns[at]
		}
		l.columns = slices.Delete(l.columns, at, at+1)
	}
	if len(l.columns) == maxLoadedColumns {
		l.columns = slices.Delete(l.columns, 0, 1)
	}
	l.columns = append(l.columns, found)
	return found
}

// usedColumns are those of one search, through all its transactions.
type usedColumns struct {
	byName map[string]*column
	// isMade has the fields that the search has already stopped for.
	isMade map[string]bool
}

func (v *view) column(ctx context.Context, f field) (*column, error) {
	now, err := v.revision(ctx)
	if err != nil {
		return nil, err
	}
	types, err := v.storedTypes(ctx)
	if err != nil {
		return nil, err
	}
	basis := sha256.Sum256(fmt.Appendf(nil, "%d %v", columnsVersion, types))
	name := fmt.Sprintf("%x %s", basis[:8], f.name)
	if used := v.used.byName[name]; used == nil || !used.isOfHistory(now) {
		v.used.byName[name] = v.catalogue.columns.named(name, now)
	}
	return v.used.byName[name], nil
}

func (v *view) chunk(ctx context.Context, of *column, number int64) (chunk, error) {
	if found, isLoaded := of.chunk(number); isLoaded {
		return found, nil
	}
	found, err := v.storedChunk(ctx, of.name, number)
	if err == nil {
		of.put(found)
	}
	return found, err
}

// wholeChunk is chunk, brought up to a revision.
func (v *view) wholeChunk(ctx context.Context, f field, of *column, revision int64) (chunk, error) {
	found, err := v.chunk(ctx, of, revision/chunkSize)
	if err != nil || revision < found.next() {
		return found, err
	}
	if found, err = v.extend(ctx, f, found); err == nil {
		of.put(found)
	}
	return found, err
}

// unmadeError ends a search's transaction, since a column lacks more than can be made in one.
type unmadeError struct {
	field    field
	labelsIn string
	// lacking has the revisions without a cell, by chunk.
	lacking [][]int64
	count   int
}

func (e *unmadeError) Error() string { return "the column " + e.field.name + " has not been made" }

// readColumns is read for work that asks for cells. It runs work again after making each column that is missing.
func readColumns[T any](ctx context.Context, c *Catalogue, work func(*view) (T, error)) (T, error) {
	used := usedColumns{map[string]*column{}, map[string]bool{}}
	for {
		result, err := read(ctx, c, func(v *view) (T, error) {
			v.used = used
			return work(v)
		})
		unmade, isUnmade := errors.AsType[*unmadeError](err)
		if !isUnmade {
			c.storeColumns(ctx, used)
			return result, err
		}
		used.isMade[unmade.field.name] = true
		if err := c.makeColumn(ctx, used, unmade); err != nil {
			return result, err
		}
	}
}

// makeColumn stores each chunk as it is made, so that a search that is cancelled leaves less to the next.
func (c *Catalogue) makeColumn(ctx context.Context, used usedColumns, unmade *unmadeError) error {
	progress := client.Progress{Doing: "Indexing the field", Total: int64(unmade.count), Unit: "records"}
	for _, revisions := range unmade.lacking {
		client.Report(ctx, progress)
		var of *column
		made, err := read(ctx, c, func(v *view) (_ chunk, err error) {
			v.used, v.labelsIn = used, unmade.labelsIn
			if of, err = v.column(ctx, unmade.field); err != nil {
				return chunk{}, err
			}
			return v.wholeChunk(ctx, unmade.field, of, revisions[len(revisions)-1])
		})
		if err != nil {
			return err
		}
		c.keepChunk(ctx, of, made)
		progress.Done += int64(len(revisions))
	}
	return nil
}

func (c *Catalogue) keepChunk(ctx context.Context, of *column, made chunk) (isStored bool) {
	if !c.storeChunk(ctx, of, made) {
		return false
	}
	made.unsaved = 0
	of.put(made)
	return true
}

func (c *Catalogue) storeColumns(ctx context.Context, used usedColumns) {
	for _, of := range used.byName {
		for _, made := range of.loaded() {
			if made.unsaved >= worthStoring && !c.keepChunk(ctx, of, made) {
				return
			}
		}
	}
}

// cells gives the cell of each of some records, whose revisions are in order.
func (v *view) cells(ctx context.Context, f field, revisions []int64) ([]string, error) {
	cells := make([]string, len(revisions))
	if len(revisions) <= v.catalogue.fewRecords {
		return cells, v.readCells(ctx, f, revisions, revisions, cells)
	}
	of, err := v.column(ctx, f)
	if err != nil {
		return nil, err
	}
	parts := inChunks(revisions)
	if err := v.checkMade(ctx, f, of, parts); err != nil {
		return nil, err
	}
	var unkept []int64
	done := 0
	for _, part := range parts {
		found, err := v.wholeChunk(ctx, f, of, part[len(part)-1])
		if err != nil {
			return nil, err
		}
		at := 0
		for _, revision := range part {
			offset := uint16(revision % chunkSize)
			for at < len(found.offsets) && found.offsets[at] < offset {
				at++
			}
			if at < len(found.offsets) && found.offsets[at] == offset {
				cells[done] = found.cells[at]
			} else {
				unkept = append(unkept, revision)
			}
			done++
		}
	}
	return cells, v.readCells(ctx, f, unkept, revisions, cells)
}

// checkMade fails with an unmadeError if bringing a column up to date would be slow.
func (v *view) checkMade(ctx context.Context, f field, of *column, parts [][]int64) error {
	unmade, unread := &unmadeError{field: f, labelsIn: v.labelsIn}, int64(0)
	for _, part := range parts {
		found, err := v.chunk(ctx, of, part[0]/chunkSize)
		if err != nil {
			return err
		}
		if covered, _ := slices.BinarySearch(part, found.next()); covered < len(part) {
			unmade.lacking = append(unmade.lacking, part[covered:])
			unmade.count += len(part) - covered
			unread += part[len(part)-1] + 1 - found.next()
		}
	}
	if unread > int64(v.catalogue.fewRecords) && !v.used.isMade[f.name] {
		return unmade
	}
	return nil
}

// readCells reads the wanted records, and puts each one's cell at its place in all.
func (v *view) readCells(ctx context.Context, f field, wanted, all []int64, cells []string) error {
	if len(wanted) == 0 {
		return nil
	}
	return v.eachStored(ctx, f.needsContent, amongRevisions, []any{jsonList(wanted)}, func(r storedRow) (err error) {
		at, _ := slices.BinarySearch(all, r.revision)
		cells[at], err = v.cellOf(ctx, f, r)
		return err
	})
}

func (v *view) cellOf(ctx context.Context, f field, stored storedRow) (string, error) {
	if !f.needsContent {
		return f.cell(stored.row, nil), nil
	}
	r, recordType, err := v.decode(ctx, stored)
	if err != nil {
		return "", err
	}
	return f.cell(r, recordType), nil
}
