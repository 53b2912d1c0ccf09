package exchange

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/sheet"
	"kartotek/internal/text"
	"kartotek/schema"
)

// cellEdit is one cell of a row, held against its record.
type cellEdit struct {
	typedCell
	path record.Path
	// place has no slot where the record has no room for the cell yet.
	place place
}

func (c cellEdit) fault(err error) error {
	if value, is := errors.AsType[*schema.ValueError](err); is {
		err = fmt.Errorf("%q %s", text.Shorten(c.text, 40), value.Problem.Message)
	} else if _, is := errors.AsType[*schema.PathError](err); is && c.column != "" {
		err = fmt.Errorf("%w; --ignore %s passes the column over", err, c.column)
	}
	if c.column == "" {
		return fmt.Errorf("%s: %w", c.heading, err)
	}
	return fmt.Errorf("column %s (%s): %w", c.column, c.heading, err)
}

// applyCells makes in a record the edits that a row holds, or names every cell that stands in the way.
func (im *importer) applyCells(recordType *schema.Type, content *record.Node, cells []typedCell, exportedAs *stamp, isNew bool) (*record.Node, error) {
	edits, faults := im.editsOf(recordType, content, cells)
	hasChanged := exportedAs != nil && exportedAs.content != record.DigestOf(content)
	var filled, emptied []cellEdit
	for _, c := range edits {
		isEdit, err := c.isEdit(exportedAs, hasChanged)
		switch {
		case isNew && (isBlank(c.text) || c.place.slot.IsGenerated()), isBlank(c.text) && isSpeltOut(c, edits):
		case err != nil:
			faults = append(faults, c.fault(err))
		case isEdit && isBlank(c.text):
			emptied = append(emptied, c)
		case isEdit:
			filled = append(filled, c)
		}
	}
	// What is emptied goes last, and from the end, so that no repeat is renumbered under a cell that is still to come.
	slices.Reverse(emptied)
	for _, c := range append(filled, emptied...) {
		if edited, err := im.put(recordType, content, c); err != nil {
			faults = append(faults, c.fault(err))
		} else {
			content = edited
		}
	}
	return content, errors.Join(faults...)
}

func (im *importer) editsOf(recordType *schema.Type, content *record.Node, cells []typedCell) (edits []cellEdit, faults []error) {
	root, filled := recordType.Bind(content), map[string]string{}
	for _, c := range cells {
		edit := cellEdit{typedCell: c, path: im.headings.of(recordType, c.heading).path}
		// A member that the type lacks may be spelt nearly like one that it has.
		if exact := record.ParsePath(c.heading); !slices.Equal(exact, edit.path) && !slices.Contains(exact, record.Every) && content.At(exact) != nil {
			edit.path = exact
		}
		edit.place, _ = locate(root, edit.path) // put says why, if the cell turns out to matter
		if key := edit.path.Pointer(); !isBlank(c.text) && filled[key] != "" {
			faults = append(faults, edit.fault(fmt.Errorf("%s is the same field; keep one of them", filled[key])))
			continue
		} else if !isBlank(c.text) {
			filled[key] = c.heading
		}
		edits = append(edits, edit)
	}
	return edits, faults
}

// isSpeltOut reports whether another cell of the row holds the value that an empty one leads to, as subjects does for subjects/0.
func isSpeltOut(empty cellEdit, all []cellEdit) bool {
	if empty.place.text() == "" {
		return false
	}
	return slices.ContainsFunc(all, func(other cellEdit) bool {
		return !isBlank(other.text) && slices.ContainsFunc(other.place.values, func(theirs *schema.Slot) bool {
			return slices.ContainsFunc(empty.place.values, func(own *schema.Slot) bool { return own.Key() == theirs.Key() })
		})
	})
}

// isEdit tells what the user has typed from what the export wrote, which may be out of date.
func (c cellEdit) isEdit(exportedAs *stamp, hasChanged bool) (bool, error) {
	now := c.place.text()
	if withPlainLineEnds(now) == withPlainLineEnds(c.text) || now == "" && isBlank(c.text) {
		return false, nil
	}
	if exportedAs == nil || exportedAs.parts == nil && exportedAs.written != 0 && !hasChanged {
		return !isBlank(c.text) || !isWithheld(c.place.slot), nil
	}
	places := []short{shortOf(c.heading), shortOf(headingOf(c.path))}
	if c.place.slot != nil {
		places = append(places, shortOf(c.place.heading()))
	}
	was, wasExported := exportedAs.valueAt(places...)
	switch {
	case exportedAs.parts == nil && exportedAs.written != 0:
		return false, clash{errors.New("the record has been changed since the export; " + wayOutOfClash)}
	case !wasExported && isBlank(c.text), hasChanged && wasExported && was == shortOfCell(c.text):
		return false, nil
	case !hasChanged:
		return true, nil
	case wasExported && was != shortOfCell(now), !wasExported && now != "":
		return false, clash{fmt.Errorf("it has been changed to %q since the export; %s", text.Shorten(now, 60), wayOutOfClash)}
	case !c.isInSameRepeat(*exportedAs, wasExported):
		return false, clash{errors.New("its repeat has been changed or moved since the export; " + wayOutOfClash)}
	}
	return true, nil
}

func (c cellEdit) isInSameRepeat(exportedAs stamp, wasExported bool) bool {
	repeat := outermostRepeat(c.place.slot)
	if repeat == nil {
		return c.place.slot != nil || !wasExported
	}
	was, existed := exportedAs.valueAt(placeOfRepeat(repeat))
	return existed && was == shortOfRepeat(repeat) || !existed && repeat.Node == nil
}

func (im *importer) put(recordType *schema.Type, content *record.Node, c cellEdit) (*record.Node, error) {
	if !isBlank(c.text) {
		content = recordType.Reach(content, c.path)
	}
	p, err := locate(recordType.Bind(content), c.path)
	switch {
	case err != nil:
		return nil, err
	case c.kind == sheet.Error && !im.AsTyped:
		return nil, fmt.Errorf("%s is a spreadsheet's error, or a formula with no result; put the value there", c.text)
	case p.isList:
		return im.putList(recordType, content, c, p)
	case isBlank(c.text):
		return p.slot.Clear(), p.slot.Refusal()
	}
	typed, err := im.valueOf(p.slot, p.text(), c.text, c.kind)
	if err != nil || typed == p.text() {
		return content, err
	}
	return p.slot.Assign(typed)
}

func (im *importer) putList(recordType *schema.Type, content *record.Node, c cellEdit, p place) (_ *record.Node, err error) {
	had, wanted, next := textsOf(p.values), splitList(c.text), p.slot.Repeat(p.slot.Len())
	for i, typed := range wanted {
		if slices.Contains(had, typed) {
			continue
		}
		old := ""
		if len(had) == len(wanted) {
			old = had[i]
		}
		if wanted[i], err = im.valueOf(next, old, typed, c.kind); err != nil {
			return nil, err
		}
	}
	return setList(recordType, content, c.path, wanted)
}

// valueOf spells a cell as its field reads it, and gives old itself for another spelling of that.
func (im *importer) valueOf(slot *schema.Slot, old, typed string, kind sheet.Kind) (value string, err error) {
	damage := sheet.Damage(old, typed)
	if old == "" {
		damage = sheet.Suspicious(typed)
	}
	switch slot.Field.Kind {
	case schema.Boolean:
		return plainTruth(typed), nil
	case schema.Number:
		decimal := im.Decimal
		if kind == sheet.Number {
			decimal = '.'
		}
		if value, err = plainNumber(typed, old, decimal, slot.Field.Integer); err != nil || value == old {
			return value, err
		}
	default:
		if value = withPlainLineEnds(typed); value == withPlainLineEnds(old) {
			return old, nil
		} else if strings.Contains(old, "\r\n") {
			value = strings.ReplaceAll(value, "\n", "\r\n")
		}
	}
	switch {
	case damage == "" || im.AsTyped:
		return value, nil
	case old == "":
		return "", fmt.Errorf("%q %s; type it again as text, or use --as-typed if it is right", text.Shorten(typed, 40), damage)
	}
	return "", fmt.Errorf("%q was %q and %s; put that back, or use --as-typed if it is meant", text.Shorten(typed, 40), text.Shorten(old, 40), damage)
}
