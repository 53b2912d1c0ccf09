package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"kartotek/internal/app/bulk/infer"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// UnknownColumnsError is a table none of whose first rows names a field.
type UnknownColumnsError struct {
	Name string
	// Type is the one that was asked for, or "".
	Type string
	// Fields are the labels of that type's.
	Fields []string
}

func (e *UnknownColumnsError) Error() string {
	return fmt.Sprintf("%s has no header that fits %s: none of its first rows names a field or has a column headed id", e.Name, cmp.Or(e.Type, "a type here"))
}

// Hint implements hint.Hinter.
func (e *UnknownColumnsError) Hint() hint.Hint {
	if len(e.Fields) > 0 {
		return hint.New("head the columns with its fields (%s), or have --new-type %s make a type of them", text.List(e.Fields, 15), e.TypeName())
	}
	return hint.New("--new-type %s makes a type of its columns. For a type that is there, start from the header of an export of it", e.TypeName())
}

// TypeName is one to suggest.
func (e *UnknownColumnsError) TypeName() string { return infer.TypeName(filepath.Base(e.Name)) }

func (im *importer) openSheet(file *os.File, name string) (sheet.Reader, error) {
	options := im.Sheet
	if im.Format == TSV {
		options.Separator = cmp.Or(options.Separator, '\t')
	}
	return sheet.Open(file, name, options)
}

// proposeWithType makes a type of a table's columns, and then proposes its rows.
func (im *importer) proposeWithType(ctx context.Context, file *os.File, name string, take func(store.Item) error) error {
	if old, exists := im.Types.Find(im.NewType); exists {
		return session.Usagef("there is a type %s already; import into it with --type %[1]s, or choose another name", old.Name)
	}
	if format := im.formatOf(file, name); !format.IsTable() {
		return session.Usagef("a type can be made only of a spreadsheet, and %s is %s", name, format)
	}
	rows, err := im.openSheet(file, name)
	if err != nil {
		return err
	}
	inferred, err := infer.Type(ctx, im.NewType, rows, infer.Options{Decimal: im.Decimal, Ignore: im.Ignore, AsTyped: im.AsTyped, HeaderRow: im.HeaderRow})
	if err := errors.Join(err, rows.Close()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, warning := range inferred.Warnings {
		im.Warn(warning)
	}
	change, err := im.PlanType(ctx, im.NewType, inferred.Schema)
	if err != nil {
		return err
	}
	im.Type, im.inferred = change.Name, &inferred
	return im.ProposeTypes([]ops.TypeChange{change}, func(ctx context.Context, _ func(store.Item) error) error {
		return im.proposeRows(ctx, file, name, take)
	})(ctx, func(item store.Item) error {
		item.Differences = describeColumns(inferred.Columns)
		return take(item)
	})
}

// describeColumns shows a new type as its fields, which says more than its definition.
func describeColumns(columns []infer.Column) (fields []store.Difference) {
	for _, c := range columns {
		if c.Name != "" {
			fields = append(fields, store.Difference{Path: c.Name, Label: cmp.Or(c.Heading, c.Name), New: c.TakenFor + text.If(c.Why != "", " ("+c.Why+")")})
		}
	}
	return fields
}

// skipToHeader is findHeader where the row is known. The columns of a new type go by their places, whatever they are headed.
func (im *importer) skipToHeader(rows sheet.Reader, name string) (h header, _ []sheet.Row, err error) {
	number := im.HeaderRow
	if im.inferred != nil {
		number = im.inferred.HeaderRow
	}
	var row sheet.Row
	for row.Number < number && err == nil {
		row, err = rows.Next()
	}
	if errors.Is(err, io.EOF) || err == nil && row.Number != number {
		return h, nil, fmt.Errorf("%s has nothing in row %d; give the number of the row with the headings", name, number)
	}
	types, typeErr := im.typesOfHeader()
	if err := cmp.Or(err, row.Err, typeErr); err != nil {
		return h, nil, err
	}
	if im.inferred != nil {
		row.Cells = im.inferredHeadings(types[0], row.Cells)
	}
	h, err = im.headerOf(row, types)
	return h, nil, err
}

func (im *importer) inferredHeadings(recordType *schema.Type, cells []sheet.Cell) []sheet.Cell {
	cells = slices.Clone(cells)
	for _, c := range im.inferred.Columns {
		if c.Name == "" {
			continue
		}
		for len(cells) <= c.Position {
			cells = append(cells, sheet.Cell{})
		}
		path := record.Path{c.Name}
		heading := strings.TrimSpace(recordType.Bind(nil).Nearest(path).Field.Label)
		if isOwnColumn(heading) || strings.EqualFold(heading, "type") || strings.HasPrefix(heading, "/") || heading == "" {
			heading = "/" + c.Name
		}
		cells[c.Position].Text = heading
		im.headings.fix(recordType, heading, meaning{path: path, isDefined: true})
	}
	return cells
}
