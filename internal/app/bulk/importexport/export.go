package importexport

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
)

// Export says how records are written.
type Export struct {
	Format Format
	// Columns are paths. Without any, a table has every field that a person fills in.
	Columns []string
	// Titles has a table show links by their titles and codes by their labels.
	Titles bool
	// Separator parts the cells of a CSV; 0 is a comma.
	Separator rune
	// Skip is told of each record that is left out, since it cannot be read or the format cannot hold it.
	Skip func(id string, why error)
	// Lost is told at the end of the fields that a format could not carry, if there are any. It may be nil.
	Lost func([]Loss)
	// Heading is that of a page, or "" for one that the records give. Language is that of the labels, or "" for English.
	Heading, Language string
}

// exported is one record, ready to be written.
type exported struct {
	id string
	// whole is for JSON Lines and XML, and row for tables.
	whole   string
	row     row
	skipped error
}

// Write streams a selection, and gives the number of records that the output holds.
func (x Export) Write(ctx context.Context, e *bulk.Engine, selection bulk.Selection, output io.Writer) (int, error) {
	if x.Format == XML && len(x.Columns) > 0 {
		return 0, errors.New("XML holds whole records; leave the columns out, or use another format")
	}
	if x.Format.isHandedOn() && x.Format != HTML && len(x.Columns) > 0 {
		return 0, session.Usagef("%s has fields of its own; leave the columns out, or use html or a table", x.Format)
	}
	if x.Titles && x.Format != HTML && !x.Format.IsTable() {
		return 0, errors.New("only a table can have titles in place of ids; use csv, tsv or xlsx")
	}
	buffered := bufio.NewWriterSize(output, 64<<10)
	write := x.writeWhole
	if x.Format.IsTable() {
		write = x.writeTable
	} else if x.Format.isHandedOn() {
		write = x.handOn
	}
	count, err := write(ctx, e, selection, buffered)
	return count, cmp.Or(err, buffered.Flush())
}

func (x Export) chosen() (paths []record.Path) {
	for _, column := range x.Columns {
		if !isOwnColumn(column) {
			paths = append(paths, record.ParsePath(column))
		}
	}
	return paths
}

// each encodes records on several goroutines, and hands them to take in order.
func (x Export) each(ctx context.Context, e *bulk.Engine, selection bulk.Selection, encode func(bulk.Selected) exported, take func(exported) error) error {
	fields := bulk.WatchFields(x.chosen())
	err := bulk.Each(ctx, e, selection, "Exporting", func(ctx context.Context, r bulk.Selected) (exported, error) {
		fields.Meet(r)
		if r.Err != nil {
			return exported{id: r.ID, skipped: r.Err}, nil
		}
		out := encode(r)
		var err error
		if x.Titles {
			out.row.named, err = nameCells(ctx, e, out.row.cells)
		}
		return out, err
	}, func(out exported) error {
		if out.skipped != nil {
			x.Skip(out.id, out.skipped)
			return nil
		}
		return take(out)
	})
	return cmp.Or(err, fields.Err())
}

func (x Export) writeWhole(ctx context.Context, e *bulk.Engine, selection bulk.Selection, output io.Writer) (count int, err error) {
	_, isWritable := e.Saver.Repository.(client.Updater)
	encode, start, end := func(r bulk.Selected) exported { return x.encodeLine(r, isWritable) }, "", ""
	if x.Format == XML {
		encode, start, end = encodeXML, xmlStart, xmlEnd
		if !slices.ContainsFunc(e.Types, hasXML) && !givesSource(e) {
			return 0, errors.New("only Cora and OAI-PMH records have an XML form; use jsonl, csv or xlsx")
		}
	}
	if _, err := io.WriteString(output, start); err != nil {
		return 0, err
	}
	err = x.each(ctx, e, selection, encode, func(out exported) error {
		count++
		_, err := io.WriteString(output, out.whole)
		return err
	})
	if err == nil {
		_, err = io.WriteString(output, end)
	}
	return count, err
}

func (x Export) sheetWriter(output io.Writer) sheet.Writer {
	switch x.Format {
	case XLSX:
		return sheet.NewXLSXWriter(output)
	case TSV:
		return sheet.NewCSVWriter(output, '\t')
	}
	return sheet.NewCSVWriter(output, x.Separator)
}
