// Package infer makes a JSON Schema that a table's rows fit, with no value lost or changed.
package infer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/schema/jsonschema"
)

// MaxFields is the number of columns that a type is made of at most.
const MaxFields = 1000

// Options are to be those that the table is imported with.
type Options struct {
	// Decimal is the decimal sign, or 0 to tell it from each number.
	Decimal rune
	// Ignore are the headings or letters of columns to pass over.
	Ignore []string
	// AsTyped takes cells that look damaged, and rows that repeat the header.
	AsTyped bool
	// HeaderRow counts from 1, and is 0 to look for the header.
	HeaderRow int
}

// Inferred is a type, and how a table's columns go into it.
type Inferred struct {
	Schema *jsonschema.Schema
	// HeaderRow is a sheet.Row's Number.
	HeaderRow int
	// Columns are in the table's order. One with neither a heading nor values is left out.
	Columns []Column
	// Rows counts those below the header that hold a record.
	Rows int
	// Warnings tell of what is skipped, or will not import as it stands. The reader's Notes are not among them.
	Warnings []string
}

// Column is one column of the table.
type Column struct {
	// Position is an index of a sheet.Row's Cells.
	Position int
	Heading  string
	// Name is that of its field, or "" for a column that is ignored or is kartotek's own, such as _file.
	Name string
	// TakenFor is such as "whole number". Why is a clause, and may be "".
	TakenFor, Why string
}

// ErrNoHeader is a table with no row to take headings from.
var ErrNoHeader = errors.New("there is no header")

// Type reads the rows to their end, once. The name is the type's.
func Type(ctx context.Context, name string, rows sheet.Reader, options Options) (Inferred, error) {
	header, ahead, warnings, err := findHeader(rows, options.HeaderRow)
	if err != nil {
		return Inferred{}, err
	}
	t := &table{Options: options, headerRow: header.Number, warnings: warnings}
	if err := t.head(header); err != nil {
		return Inferred{}, err
	}
	for _, row := range ahead {
		t.add(row)
	}
	if err := t.addAll(ctx, rows); err != nil {
		return Inferred{}, err
	}
	return t.conclude(name)
}

type table struct {
	Options
	headerRow, headerWidth int
	columns                []*column // by position
	rows                   int
	bad                    tally
	warnings               []string
}

func (t *table) warn(format string, args ...any) {
	t.warnings = append(t.warnings, fmt.Sprintf(format, args...))
}

func (t *table) head(header sheet.Row) error {
	t.headerWidth = len(header.Cells)
	for _, cell := range header.Cells {
		t.addColumn(headingOf(cell))
	}
	if filledIn(header) > MaxFields {
		return errManyFields
	}
	return nil
}

var errManyFields = fmt.Errorf("the table has over %d columns, which is too many for a type; remove some", MaxFields)

func (t *table) addColumn(heading string) {
	c := newColumn(len(t.columns), heading)
	c.isIgnored = slices.ContainsFunc(t.Ignore, c.isCalled)
	t.columns = append(t.columns, c)
}

// checkEvery is how many rows go between two looks at the context and at the memory in use.
const checkEvery = 256

func (t *table) addAll(ctx context.Context, rows sheet.Reader) error {
	for read := 0; ; read++ {
		if read%checkEvery == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if len(t.fields()) > MaxFields {
				return errManyFields
			}
			client.Report(ctx, client.Progress{Doing: "Reading", Unit: "rows", Done: int64(t.rows)})
			t.keepWithinBudget()
		}
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		t.add(row)
	}
}

func (t *table) add(row sheet.Row) {
	if row.Err != nil {
		t.bad.note(row.Number, row.Err.Error())
		return
	}
	if !t.AsTyped && t.repeatsHeader(row) {
		return
	}
	isRecord := false
	for at, cell := range row.Cells {
		if isBlank(cell.Text) {
			continue
		}
		for len(t.columns) <= at {
			t.addColumn("")
		}
		if c := t.columns[at]; c.takesValues() {
			c.add(cell, place{t.rows, row.Number}, t.Decimal)
			isRecord = true
		}
	}
	if isRecord {
		t.rows++
	}
}

// repeatsHeader finds the rows that an import skips as the head of a new page.
func (t *table) repeatsHeader(row sheet.Row) bool {
	filled, naming := 0, 0
	for at, cell := range row.Cells[:min(len(row.Cells), t.headerWidth)] {
		if c := t.columns[at]; c.takesValues() && !isBlank(cell.Text) {
			filled++
			if strings.EqualFold(strings.TrimSpace(cell.Text), c.Heading) {
				naming++
			}
		}
	}
	return naming >= 2 && 2*naming > filled
}

// fields leaves out stray cells past the header's end: in a CSV they come of a separator in a value, and an import refuses their rows.
func (t *table) fields() (fields []*column) {
	for _, c := range t.columns {
		isStray := c.Position >= t.headerWidth && 2*c.filled <= t.rows
		if c.takesValues() && (c.Heading != "" || c.filled > 0) && !isStray {
			fields = append(fields, c)
		}
	}
	return fields
}

func (t *table) conclude(name string) (Inferred, error) {
	fields := t.fields()
	if len(fields) > MaxFields {
		return Inferred{}, errManyFields
	}
	if len(fields) == 0 {
		return Inferred{}, fmt.Errorf("row %d has no heading to make a field of", t.headerRow)
	}
	nameFields(fields)
	for _, c := range fields {
		c.decide()
	}
	t.giveRoles(fields)
	inferred := Inferred{Schema: t.schemaOf(name, fields), HeaderRow: t.headerRow, Rows: t.rows}
	for _, c := range t.columns {
		t.warnOf(c)
		if c.Name != "" || c.Heading != "" {
			inferred.Columns = append(inferred.Columns, c.described())
		}
	}
	if t.bad.count > 0 {
		t.warn("row %d cannot be read%s: %s", t.bad.row, t.bad.others(), t.bad.text)
	}
	inferred.Warnings = t.warnings
	return inferred, inferred.Schema.Err()
}

func (t *table) warnOf(c *column) {
	letter := sheet.ColumnName(c.Position)
	switch {
	case c.Heading == "" && c.Name != "":
		t.warn("column %s has no heading, so its field is called %s", letter, c.label)
	case c.Heading == "" && c.filled > 0:
		t.warn("column %s has a value in row %d but no heading, and gets no field; give it one, or put quotes around a value that has the separator in it", letter, c.firstRow)
	}
	damaged := c.damaged
	if damaged.count == 0 && c.kind.isText() {
		damaged = c.doubtful
	}
	if damaged.count > 0 && !t.AsTyped && c.Name != "" {
		t.warn("an import will refuse %s%d%s, which %s", letter, damaged.row, damaged.others(), damaged.text)
	}
}

func isBlank(s string) bool { return strings.TrimSpace(s) == "" }
