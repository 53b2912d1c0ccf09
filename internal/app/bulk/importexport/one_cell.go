package importexport

import (
	"kartotek/internal/app/bulk"
	"kartotek/internal/record"
	"kartotek/schema"
)

// The workbench's table reads and writes its cells as a spreadsheet's are.

// LinkFinder gives the id of the record that a cell names.
type LinkFinder func(rule *schema.LinkRule, typed string) (string, error)

// FitsCell reports whether a path leads to one value, or to a list of plain ones.
func FitsCell(recordType *schema.Type, content *record.Node, path record.Path) bool {
	return placeAt(recordType.Bind(recordType.Reach(content, path)), path).fitsCell()
}

// CellText is what an export would write for a path.
func CellText(recordType *schema.Type, content *record.Node, path record.Path) string {
	return placeAt(recordType.Bind(content), path).text()
}

// PutCell makes the edit that an import of one cell would. Without a LinkFinder a link is its id.
func PutCell(recordType *schema.Type, content *record.Node, path record.Path, typed string, links LinkFinder) (*record.Node, error) {
	if links == nil {
		links = func(_ *schema.LinkRule, id string) (string, error) { return id, nil }
	}
	im := &importer{Import: Import{AsTyped: true}, Warn: func(string) {}, idForLink: links}
	edit := cellEdit{typedCell: typedCell{heading: path.String(), text: typed}, path: path, place: placeAt(recordType.Bind(content), path)}
	if isEdit, _ := edit.isEdit(nil, false); !isEdit {
		return content, nil
	}
	batch := recordType.Batch(content)
	if err := im.put(batch, edit); err != nil {
		return nil, err
	}
	return batch.Root().Node, nil
}

// Fields are a record's cells at some paths, as an export to JSON Lines has them.
func Fields(r bulk.Selected, paths []record.Path) (fields []*record.Node) {
	for _, c := range rowOf(r, paths, false).cells {
		fields = append(fields, record.NewString(c.text).Named(c.heading))
	}
	return fields
}
