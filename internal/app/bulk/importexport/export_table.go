package importexport

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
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
	exact      string
	cells      []cell
	// chosenBy has, for each cell, the number of the chosen column that asked for it.
	chosenBy []int
	named    []namedCell
}

func rowOf(r bulk.Selected, chosen []record.Path, takesAll bool) row {
	out, root := row{recordType: r.Type}, r.Type.Bind(r.Content)
	if takesAll {
		out.cells = appendCells(nil, root)
		out.exact = exactOf(root, len(out.cells) > 0)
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

func hasHeadings(root *schema.Slot) bool {
	return root.Field.Kind == schema.Group || root.Field.Kind == schema.List && !arePlain(root.Children()) || root.Node.Kind() == record.Object && root.Node.Len() == 0
}

// chosenCells keeps the user's own spelling as the heading, if that names just one cell.
func chosenCells(root *schema.Slot, path record.Path) (cells []cell) {
	if p := placeAt(root, path); p.fitsCell() && !slices.Contains(path, record.Every) {
		if p.text() == "" || p.slot.Field.IsConfidential() {
			return nil
		}
		return []cell{{headingOf(path), p.text(), p.values[0], p.values, p.isList}}
	}
	for _, slot := range root.Matching(path) {
		cells = appendCells(cells, slot)
	}
	return cells
}

// spooledRow waits on disk for the header.
type spooledRow struct {
	ID, Type, Exact, Version string
	Columns                  []int
	Texts                    []string
	Named                    []namedCell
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
	encoder, columns, isFilled := gob.NewEncoder(buffered), newLayout(), make([]bool, len(chosen))
	for _, name := range selection.Query.Types {
		if recordType, isType := e.Types.Find(name); isType && takesAll {
			columns.meet(recordType)
		}
	}
	err := x.each(ctx, e, selection, func(r bulk.Selected) exported {
		out := exported{id: r.ID, row: rowOf(r, chosen, takesAll)}
		if takesAll && !hasHeadings(r.Type.Bind(r.Content)) {
			out.skipped = errors.New("it is one value or a plain list, with no fields to make columns of; jsonl can hold it")
		}
		return out
	}, func(out exported) error {
		spooled, group := spooledRow{ID: out.id, Type: out.row.recordType.Name, Exact: out.row.exact, Version: out.row.version}, 0
		columns.hasExact = columns.hasExact || spooled.Exact != ""
		spooled.Named = out.row.named
		columns.namesakes.meet(spooled.Named)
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
		if columns.hasExact {
			cells[len(cells)-2] = spooled.Exact
		}
		if columns.hasTitles() {
			cells[2+len(positions)] = columns.namesakes.rename(spooled.Texts, spooled.Named)
		}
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
