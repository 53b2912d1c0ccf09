package importexport

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/schema"
)

// row is a record as cells.
type row struct {
	recordType *schema.Type
	version    string
	cells      []cell
	// chosenBy has, for each cell, the number of the chosen column that asked for it.
	chosenBy []int
}

func rowOf(r bulk.Selected, chosen []record.Path, takesAll bool) row {
	out, root := row{recordType: r.Type}, r.Type.Bind(r.Content)
	if takesAll {
		out.cells = appendCells(nil, root)
	}
	isTaken := map[string]bool{}
	for i := 0; len(chosen) > 0 && i < len(out.cells); i++ {
		isTaken[out.cells[i].heading] = true
	}
	for number, path := range chosen {
		for _, c := range chosenCells(root, path) {
			if !isTaken[c.heading] {
				isTaken[c.heading] = true
				out.cells, out.chosenBy = append(out.cells, c), append(out.chosenBy, number)
			}
		}
	}
	out.version = stampOfRow(r.ID, r.Content, out.cells).String()
	return out
}

// chosenCells keeps the user's own spelling as the heading, if that names just one cell.
func chosenCells(root *schema.Slot, path record.Path) (cells []cell) {
	if p, err := locate(root, path); err == nil && p.fitsCell() && !slices.Contains(path, record.Every) {
		if p.text() == "" || p.slot.Field.IsConfidential() {
			return nil
		}
		return []cell{{headingOf(path), p.text(), p.values[0]}}
	}
	for _, slot := range root.Matching(path) {
		cells = appendCells(cells, slot)
	}
	return cells
}

// layout gathers the columns, which are known only when the last record has been read.
type layout struct {
	columns map[string]tableColumn
	types   []string
}

type tableColumn struct {
	number int
	// order is the chosen column or the type that brought it, and then its place in the form.
	order []int
}

func (l *layout) numberOf(heading string, group int, slot *schema.Slot) int {
	column, isKnown := l.columns[heading]
	if !isKnown {
		column = tableColumn{number: len(l.columns), order: []int{group}}
		if slot != nil {
			column.order = append(column.order, slot.Order()...)
		}
		l.columns[heading] = column
	}
	return column.number
}

// maxBlankColumns is the size of the largest type whose every field gets a column, filled or not.
const maxBlankColumns = 60

// meet gives a type's place among those in the table.
func (l *layout) meet(recordType *schema.Type) int {
	if at := slices.Index(l.types, recordType.Name); at >= 0 {
		return at
	}
	l.types = append(l.types, recordType.Name)
	if blanks := appendBlanks(nil, recordType.Bind(nil), 0); !recordType.Root.Element && len(blanks) <= maxBlankColumns {
		for _, slot := range blanks {
			l.numberOf(headingOf(slot.Path()), len(l.types)-1, slot)
		}
	}
	return len(l.types) - 1
}

func appendBlanks(blanks []*schema.Slot, slot *schema.Slot, depth int) []*schema.Slot {
	const maxDepth = 6
	switch field := slot.Field; {
	case len(blanks) > maxBlankColumns || depth > maxDepth || isRoutine(field) || field.IsConfidential() || field.Element:
	case field.IsLeaf() && depth > 0, field.Kind == schema.List && slot.Repeat(0).Field.IsLeaf():
		blanks = append(blanks, slot)
	case field.Kind == schema.List:
		blanks = appendBlanks(blanks, slot.Repeat(0), depth+1)
	default:
		for _, child := range slot.Children() {
			blanks = appendBlanks(blanks, child, depth+1)
		}
	}
	return blanks
}

// header gives the headings in order, and where among them each numbered column stands.
func (l *layout) header() (headings []string, positions []int) {
	headings = append([]string{idColumn, typeColumn}, slices.SortedFunc(maps.Keys(l.columns), func(a, b string) int {
		return cmp.Or(slices.Compare(l.columns[a].order, l.columns[b].order), cmp.Compare(a, b))
	})...)
	positions = make([]int, len(l.columns))
	for at := 2; at < len(headings); at++ {
		positions[l.columns[headings[at]].number] = at
	}
	return append(headings, versionColumn), positions
}

// spooledRow waits on disk for the header.
type spooledRow struct {
	ID, Type, Version string
	Columns           []int
	Texts             []string
}

func (x Export) writeTable(ctx context.Context, e *bulk.Engine, selection bulk.Selection, output io.Writer) (int, error) {
	spool, remove, err := fsutil.Scratch()
	if err != nil {
		return 0, err
	}
	defer remove()
	columns, err := x.spoolRows(ctx, e, selection, spool)
	if err == nil {
		_, err = spool.Seek(0, io.SeekStart)
	}
	if err != nil {
		return 0, err
	}
	return x.writeRows(ctx, columns, gob.NewDecoder(spool), x.sheetWriter(output))
}

func (x Export) spoolRows(ctx context.Context, e *bulk.Engine, selection bulk.Selection, spool *os.File) (*layout, error) {
	buffered, chosen, takesAll := bufio.NewWriter(spool), x.chosen(), len(x.Columns) == 0
	encoder, columns, isFilled := gob.NewEncoder(buffered), &layout{columns: map[string]tableColumn{}}, make([]bool, len(chosen))
	for _, name := range selection.Query.Types {
		if recordType, isType := e.Types.Find(name); isType && takesAll {
			columns.meet(recordType)
		}
	}
	err := x.each(ctx, e, selection, func(r bulk.Selected) exported {
		return exported{id: r.ID, row: rowOf(r, chosen, takesAll)}
	}, func(out exported) error {
		spooled, group := spooledRow{ID: out.id, Type: out.row.recordType.Name, Version: out.row.version}, 0
		if takesAll {
			group = columns.meet(out.row.recordType)
		}
		for i, c := range out.row.cells {
			if !takesAll {
				group = out.row.chosenBy[i]
				isFilled[group] = true
			}
			spooled.Columns, spooled.Texts = append(spooled.Columns, columns.numberOf(c.heading, group, c.slot)), append(spooled.Texts, c.text)
		}
		return fsutil.ScratchError(encoder.Encode(spooled))
	})
	for number, path := range chosen {
		if !isFilled[number] {
			columns.numberOf(headingOf(path.FirstRepeats()), number, nil)
		}
	}
	return columns, cmp.Or(err, fsutil.ScratchError(buffered.Flush()))
}

func (x Export) writeRows(ctx context.Context, columns *layout, spool *gob.Decoder, table sheet.Writer) (count int, err error) {
	headings, positions := columns.header()
	if err := table.Write(headings); err != nil {
		return 0, err
	}
	for cells := make([]string, len(headings)); ctx.Err() == nil; clear(cells) {
		var spooled spooledRow
		if err := spool.Decode(&spooled); errors.Is(err, io.EOF) {
			return count, table.Close()
		} else if err != nil {
			return count, err
		}
		cells[0], cells[1], cells[len(cells)-1] = spooled.ID, spooled.Type, spooled.Version
		for i, number := range spooled.Columns {
			cells[positions[number]] = spooled.Texts[i]
		}
		err := table.Write(cells)
		if limit, isLimit := errors.AsType[*sheet.LimitError](err); isLimit && limit.Row <= sheet.MaxXLSXRows {
			x.Skip(spooled.ID, fmt.Errorf("%s %s", headings[limit.Column], limit.Reason))
		} else if count++; err != nil {
			return count, err
		}
	}
	return count, ctx.Err()
}
