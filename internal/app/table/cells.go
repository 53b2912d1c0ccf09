package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Shape is how a cell can be edited.
type Shape uint8

// The shapes.
const (
	// Single is one value, filled or not.
	Single Shape = iota
	// Plain is a list of values that are typed with bars between them.
	Plain
	// Deep is several values in several groups, or a group, which takes the whole form.
	Deep
)

// ErrStamp is a column that cannot be edited.
var ErrStamp = errors.New("this column is filled in by the repository")

// Locate gives the one place in a row that a column stands for. In a list of groups that is the only repeat, or a first one.
func (r *Row) Locate(column string) (record.Path, Shape, error) {
	path, root := PathOf(column, r.Type), r.Type.Bind(r.Content)
	if path == nil {
		return nil, Deep, ErrStamp
	}
	slots := root.Matching(path)
	if len(slots) == 0 {
		if err := r.Type.Defines(path); err != nil {
			return nil, Deep, err
		}
		slots = []*schema.Slot{firstAt(root, path)}
	}
	slot := slots[0]
	switch {
	case slot.Locked() != "":
		return nil, Deep, slot.Refusal()
	case len(slots) > 1 || slot.Field.IsConfidential():
		return slot.Path(), Deep, nil
	case slot.Field.IsLeaf():
		return slot.Path(), Single, nil
	case importexport.FitsCell(r.Type, r.Content, slot.Path()):
		return slot.Path(), Plain, nil
	}
	return slot.Path(), Deep, nil
}

// firstAt follows a path through the first repeat of each list on the way.
func firstAt(slot *schema.Slot, path record.Path) *schema.Slot {
	for _, segment := range path.WithoutRepeats() {
		if slot.Field.Kind == schema.List {
			slot = slot.Repeat(0)
		}
		slot = slot.Nearest(record.Path{segment})
	}
	return slot
}

// ErrDeep is a cell that text cannot be put in.
var ErrDeep = errors.New("it holds several values, which only the form can change")

// locateText is Locate for a cell that is read or written as text.
func (r *Row) locateText(column string) (record.Path, error) {
	path, shape, err := r.Locate(column)
	if err == nil && shape == Deep {
		err = ErrDeep
	}
	return path, err
}

// Typed is a cell as text that Put reads back.
func (r *Row) Typed(column string) (string, error) {
	path, err := r.locateText(column)
	if err != nil {
		return "", err
	}
	return importexport.CellText(r.Type, r.Content, path), nil
}

// Put gives a cell the value that it would get from a spreadsheet. links may be nil if only ids are typed.
func (r *Row) Put(column, typed string, links importexport.LinkFinder) (*Row, error) {
	path, err := r.locateText(column)
	if err != nil {
		return r, err
	}
	content, err := importexport.PutCell(r.Type, r.Content, path, typed, links)
	if err != nil || content == r.Content {
		return r, err
	}
	return r.With(content), nil
}

// Reverted has a cell as it is stored.
func (r *Row) Reverted(column string) (*Row, error) {
	stored := r.With(r.Base.Content)
	typed, err := stored.Typed(column)
	if err != nil {
		return r, err
	}
	path, shape, err := r.Locate(column)
	if old := r.Type.Bind(r.Base.Content).Nearest(path); err == nil && shape == Single && old.Node != nil && slices.Equal(old.Path(), path) {
		return r.With(r.Type.Bind(r.Content).Nearest(path).Set(old.Node)), nil
	}
	return r.Put(column, typed, nil)
}

// ReadBlock splits what a spreadsheet puts on the clipboard. That has quotes only around a cell with a line break or a tab.
func ReadBlock(pasted string) (rows [][]string) {
	// tmux turns the LF of a CR LF into a second CR. An empty row would have tabs, or stand at the end only by chance.
	if halved := strings.ReplaceAll(pasted, "\r\r", "\n"); !strings.Contains(halved, "\r") && (strings.HasSuffix(pasted, "\r\r") || strings.Contains(pasted, "\t")) {
		pasted = halved
	}
	pasted = strings.TrimSuffix(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(pasted), "\n")
	isCutOff := func(cell string) bool { return strings.HasPrefix(cell, `"`) && strings.Count(cell, `"`)%2 == 1 }
	hasQuotes := false
	for line := range strings.SplitSeq(pasted, "\n") {
		cells := strings.Split(line, "\t")
		rows, hasQuotes = append(rows, cells), hasQuotes || slices.ContainsFunc(cells, isCutOff)
	}
	if !hasQuotes {
		return rows
	}
	if quoted, err := readQuoted(pasted); err == nil {
		return quoted
	}
	return rows
}

// readQuoted keeps the empty lines, which the library skips: each is a row.
func readQuoted(pasted string) (rows [][]string, err error) {
	reader := csv.NewReader(strings.NewReader(pasted))
	reader.Comma, reader.FieldsPerRecord = '\t', -1
	for next, last := 1, strings.Count(pasted, "\n")+1; next <= last; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return append(rows, slices.Repeat([][]string{{""}}, last-next+1)...), nil
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		rows = append(append(rows, slices.Repeat([][]string{{""}}, line-next)...), cells)
		next = line + strings.Count(strings.Join(cells, ""), "\n") + 1
	}
	return rows, nil
}
