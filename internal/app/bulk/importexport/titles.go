package importexport

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/record"
	"kartotek/schema"
)

// A title may be shared, or change, and so cannot be relied on to lead back to its record. A row that has titles
// therefore says what each stood for, in one JSON object by heading. An import puts those values back first.

// rowTitles has the values by their names, by heading. A list's heading ends in listMark. It is a stored format.
type rowTitles map[string]map[string]string

const listMark = "/" + record.Every

// namedCell is a cell that has a link or a code.
type namedCell struct {
	// Position is the cell's among those of its row.
	Position int
	Heading  string
	IsList   bool
	Values   []namedValue
}

type namedValue struct {
	Value, Name string
	// Scope is where the name should stand for one value: "" for all links, or a code's heading.
	Scope string
}

// nameCells lists the cells that read otherwise with titles.
func nameCells(ctx context.Context, e *bulk.Engine, cells []cell) (named []namedCell, err error) {
	for position, c := range cells {
		values, differs := make([]namedValue, len(c.values)), false
		for i, slot := range c.values {
			if values[i], err = nameValue(ctx, e, slot, c.heading); err != nil {
				return nil, err
			}
			differs = differs || values[i].Name != values[i].Value
		}
		if differs {
			named = append(named, namedCell{position, c.heading, c.isList, values})
		}
	}
	return named, nil
}

func nameValue(ctx context.Context, e *bulk.Engine, slot *schema.Slot, heading string) (v namedValue, err error) {
	v.Value, v.Scope = textOf(slot), heading
	switch {
	case slot.Target() != "":
		v.Scope = ""
		v.Name, err = e.TitleOf(ctx, slot.Target())
	case slot.Field.Kind == schema.Choice && slot.Display(nil) != v.Value:
		v.Name = slot.Display(nil)
	}
	if v.Name = strings.Join(strings.Fields(v.Name), " "); v.Name == "" {
		v.Name = v.Value
	}
	return v, err
}

// namesakes finds the names that stand for several values in one export.
type namesakes struct {
	first    map[scopedName]string
	isShared map[scopedName]bool
}

type scopedName struct{ scope, name string }

func newNamesakes() namesakes { return namesakes{map[scopedName]string{}, map[scopedName]bool{}} }

func (n namesakes) meet(cells []namedCell) {
	for _, c := range cells {
		for _, v := range c.Values {
			key := scopedName{v.Scope, v.Name}
			if first, isKnown := n.first[key]; !isKnown {
				n.first[key] = strings.Clone(v.Value)
			} else if first != v.Value {
				n.isShared[key] = true
			}
		}
	}
}

// rename puts names in a row's texts, and gives its titles cell.
func (n namesakes) rename(texts []string, cells []namedCell) string {
	titles := rowTitles{}
	for _, c := range cells {
		names, meanings, isClear := make([]string, len(c.Values)), map[string]string{}, true
		for i, v := range c.Values {
			names[i] = v.Name
			if v.Name != v.Value && n.isShared[scopedName{v.Scope, v.Name}] {
				names[i] = fmt.Sprintf("%s (%s)", v.Name, v.Value)
			}
			other, isTaken := meanings[names[i]]
			isClear = isClear && (!isTaken || other == v.Value)
			meanings[names[i]] = v.Value
		}
		switch {
		case isClear && c.IsList:
			texts[c.Position], titles[c.Heading+listMark] = joinList(names), meanings
		case isClear:
			texts[c.Position], titles[c.Heading] = names[0], meanings
		}
	}
	if len(titles) == 0 {
		return ""
	}
	encoded, _ := json.Marshal(titles) // texts always can be written
	return string(encoded)
}

// restoreValues undoes rename for the names that are still in their cells. Others are looked up as any typed title is.
func restoreValues(cells []typedCell, titlesCell string) error {
	if isBlank(titlesCell) {
		return nil
	}
	var titles rowTitles
	if json.Unmarshal([]byte(titlesCell), &titles) != nil {
		return fmt.Errorf("its %s is not as the export wrote it; empty that cell, and the titles are looked up", titlesColumn)
	}
	for i, c := range cells {
		restored, isNamed := titles[c.heading][c.text]
		if meanings := titles[c.heading+listMark]; meanings != nil && !isNamed {
			values := splitList(c.text)
			for at, name := range values {
				if value, isKnown := meanings[name]; isKnown {
					values[at], isNamed = value, true
				}
			}
			restored = joinList(values)
		}
		if isNamed {
			cells[i] = typedCell{heading: c.heading, text: restored, column: c.column}
		}
	}
	return nil
}
