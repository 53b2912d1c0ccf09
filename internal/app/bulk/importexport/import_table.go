package importexport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
	"kartotek/schema"
)

// maxRowsAbove is how many rows of titles and remarks may stand above the header.
const maxRowsAbove = 20

func (im *importer) readTable(file *os.File, name string, give func(entry) error) error {
	rows, err := im.openSheet(file, name)
	if err != nil {
		return err
	}
	defer rows.Close() //nolint:errcheck // it has only been read
	defer func() {
		for _, note := range rows.Notes() {
			im.Warn(note)
		}
	}()
	findHeader := im.findHeader
	if im.inferred != nil || im.HeaderRow > 0 {
		findHeader = im.skipToHeader
	}
	h, ahead, err := findHeader(rows, name)
	if err != nil {
		return err
	}
	var sums totals
	labelled := h.types
	for {
		var next sheet.Row
		if len(ahead) > 0 {
			next, ahead = ahead[0], ahead[1:]
		} else if next, err = rows.Next(); err != nil {
			break
		}
		read, isEmpty := h.entryOf(next)
		switch {
		case isEmpty:
			continue
		case !im.AsTyped && !strings.HasPrefix(read.version, stampPrefix) && im.repeatsHeader(read, labelled):
			im.Warn(fmt.Sprintf("row %d only names the columns again, and is skipped; use --as-typed if it is a record", read.row))
			continue
		}
		labelled = nil
		read.isTotal = read.version == "" && sums.take(read.cells)
		if err := give(read); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// typesOfHeader are those whose fields the headings may name.
func (im *importer) typesOfHeader() (schema.Types, error) {
	if im.Type == "" {
		return im.Types, nil
	}
	only, err := im.typeOfNew("")
	return schema.Types{only}, err
}

// findHeader takes the row that names the most fields, and gives the rows that it has read past that.
func (im *importer) findHeader(rows sheet.Reader, name string) (h header, ahead []sheet.Row, err error) {
	types, err := im.typesOfHeader()
	if err != nil {
		return h, nil, err
	}
	best, bestScore := 0, 0
	for len(ahead) <= maxRowsAbove {
		next, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return h, nil, err
		}
		score, isSure := im.scoreAsHeader(next, types)
		ahead = append(ahead, next)
		if score > bestScore {
			best, bestScore = len(ahead)-1, score
		}
		if isSure {
			break
		}
	}
	if len(ahead) == 0 {
		return h, nil, fmt.Errorf("%s is empty", name)
	}
	if at := slices.IndexFunc(ahead, func(r sheet.Row) bool { return r.Err != nil }); bestScore == 0 && at >= 0 {
		return h, nil, fmt.Errorf("%s, row %d: %w", name, ahead[at].Number, ahead[at].Err)
	}
	if bestScore == 0 || len(types) == 0 {
		unknown := &UnknownColumnsError{Name: name, Type: im.Type}
		if im.Type != "" {
			for _, slot := range types[0].Bind(types[0].New()).Children() {
				unknown.Fields = append(unknown.Fields, slot.Field.Label)
			}
		}
		return h, nil, unknown
	}
	if best > 0 {
		im.Warn(fmt.Sprintf("row %d is taken as the header, and the rows above it are skipped", ahead[best].Number))
	}
	if h, err = im.headerOf(ahead[best], types); err != nil {
		err = fmt.Errorf("%s, row %d: %w", name, ahead[best].Number, err)
	}
	return h, ahead[best+1:], err
}

// maxTypesTried bounds the search for labels where a repository has hundreds of large types, and none is named.
const maxTypesTried = 30

func (im *importer) scoreAsHeader(r sheet.Row, types schema.Types) (score int, isSure bool) {
	own := 0
	for _, c := range r.Cells {
		if heading := strings.TrimSpace(c.Text); isOwnColumn(heading) || heading == fileColumn {
			own++
		}
	}
	if own > 0 && len(r.Cells) > 1 {
		return sheet.MaxColumns + 1, true
	}
	filled := 0
	for _, c := range r.Cells {
		if isBlank(c.Text) {
			continue
		}
		filled++
		if len(types) <= maxTypesTried && slices.ContainsFunc(types, func(t *schema.Type) bool { return im.headings.of(t, c.Text).isDefined }) {
			score++
		}
	}
	return score + own, score > 1 && score == filled
}

// header has the headings by column, and "" for a column that is ignored.
type header struct {
	headings, names                                []string
	ignored                                        []bool
	id, typeName, exact, titles, versionPos, files int
	// types are those in which labels are looked up.
	types schema.Types
}

func (im *importer) headerOf(r sheet.Row, types schema.Types) (header, error) {
	var h header
	if len(types) <= maxTypesTried {
		h.types = types
	}
	columns, unused := map[string]int{}, slices.Clone(im.Ignore)
	for at, c := range r.Cells {
		heading, name := c.Text, sheet.ColumnName(at)
		if !strings.HasPrefix(heading, "/") {
			heading = strings.TrimSpace(heading)
		}
		isIgnored := func(ignored string) bool { return text.Fold(ignored) == text.Fold(heading) || ignored == name }
		h.headings, h.names, h.ignored = append(h.headings, heading), append(h.names, name), append(h.ignored, slices.ContainsFunc(im.Ignore, isIgnored))
		unused = slices.DeleteFunc(unused, isIgnored)
		if h.ignored[at] || heading == "" {
			continue
		}
		if isOwnColumn(heading) {
			heading = strings.ToLower(heading)
		}
		if first, isRepeated := columns[heading]; isRepeated {
			return h, fmt.Errorf("the columns %s and %s are both headed %s; rename one, or pass it over with --ignore %[2]s", h.names[first], name, heading)
		}
		columns[heading] = at
	}
	unused = slices.DeleteFunc(unused, isOwnColumn)
	if len(unused) > 0 {
		return h, fmt.Errorf("there is no column %s to ignore; did you mean %s?", unused[0], text.Nearest(unused[0], h.headings))
	}
	position := func(headings ...string) int {
		for _, heading := range headings {
			if at, found := columns[heading]; found {
				h.ignored[at] = true
				return at
			}
		}
		return -1
	}
	h.id, h.typeName, h.exact, h.versionPos = position(idColumn), position(typeColumn), position(exactColumn), position(versionColumn)
	h.titles, h.files = position(titlesColumn), -1
	if !slices.ContainsFunc(h.types, func(t *schema.Type) bool { return t.Defines([]string{fileColumn}) == nil }) {
		h.files = position(fileColumn, strings.ToUpper(fileColumn), "_File")
	}
	if h.typeName < 0 && !slices.ContainsFunc(types, func(t *schema.Type) bool { return t.Defines([]string{"type"}) == nil }) {
		h.typeName = position("type", "Type", "TYPE")
	}
	return h, nil
}

// entryOf has a cell for each column, also where a row stops short, since programs leave out the empty cells at the end.
func (h header) entryOf(r sheet.Row) (read entry, isEmpty bool) {
	at := func(column int) sheet.Cell {
		if column < 0 || column >= len(r.Cells) {
			return sheet.Cell{}
		}
		return r.Cells[column]
	}
	read = entry{row: r.Number, id: at(h.id).Text, typeName: at(h.typeName).Text, exact: at(h.exact).Text, version: at(h.versionPos).Text, err: r.Err}
	read.files = at(h.files).Text
	read.cells, isEmpty = make([]typedCell, 0, len(h.headings)), r.Err == nil && isBlank(read.id) && isBlank(read.exact) && isBlank(read.files)
	for column := range max(len(r.Cells), len(h.headings)) {
		c := at(column)
		switch {
		case column < len(h.headings) && h.ignored[column]:
			continue
		case column < len(h.headings) && h.headings[column] != "":
			read.cells = append(read.cells, typedCell{h.headings[column], c.Text, h.names[column], c.Kind, c.Shown, c.Doubt})
		case !isBlank(c.Text):
			read.err = cmp.Or(read.err, fmt.Errorf("column %s holds %q but has no heading; give it one, or put quotes around a value that has the separator in it",
				sheet.ColumnName(column), text.Shorten(c.Text, 40)))
		}
		isEmpty = isEmpty && isBlank(c.Text)
	}
	if h.versionPos >= len(r.Cells) && len(r.Cells) > 0 && strings.HasPrefix(r.Cells[len(r.Cells)-1].Text, stampPrefix) {
		read.err = cmp.Or(read.err, errors.New("it has fewer cells than the header, so its values stand in the wrong columns; put the missing ones back"))
	}
	read.err = cmp.Or(read.err, restoreValues(read.cells, at(h.titles).Text))
	return read, isEmpty
}
