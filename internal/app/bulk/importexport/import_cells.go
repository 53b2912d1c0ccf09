package importexport

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// cellEdit is one cell of a row, held against its record.
type cellEdit struct {
	typedCell
	path record.Path
	// place has no slot where the record has no room for the cell yet.
	place place
	isNew bool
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
	var emptied []cellEdit
	filled := make([]cellEdit, 0, len(edits))
	speltOut := sync.OnceValue(func() map[string]bool { return keysOfFilled(edits) })
	for _, c := range edits {
		isEdit, err := c.isEdit(exportedAs, hasChanged)
		switch {
		case isNew && (isBlank(c.text) && c.place.text() == "" || c.place.slot.IsGenerated()), isBlank(c.text) && isSpeltOut(c, speltOut):
		case err != nil:
			faults = append(faults, c.fault(err))
		case isEdit && isBlank(c.text):
			emptied = append(emptied, c)
		case isEdit:
			filled = append(filled, c)
		}
	}
	batch := recordType.Batch(content)
	for _, c := range inEditingOrder(filled, emptied) {
		c.isNew = isNew
		if err := im.put(batch, c); err != nil {
			faults = append(faults, c.fault(err))
		}
	}
	return batch.Root().Node, errors.Join(faults...)
}

// inEditingOrder starts with what makes way for another kind of value, and with what tells variants apart.
// The rest of what is emptied goes last, and from the end, so that no repeat is renumbered under a cell that is still to come.
func inEditingOrder(filled, emptied []cellEdit) []cellEdit {
	if len(emptied) == 0 && !slices.ContainsFunc(filled, func(c cellEdit) bool { return c.place.slot.TellsKind() }) {
		return filled
	}
	var makingWay, choosing, others, last []cellEdit
	for _, c := range slices.Backward(emptied) {
		isInTheWay := c.place.slot.Forms() != nil && slices.ContainsFunc(filled, func(other cellEdit) bool {
			shared := min(len(c.path), len(other.path))
			return slices.Equal(c.path[:shared], other.path[:shared])
		})
		if isInTheWay {
			makingWay = append(makingWay, c)
		} else {
			last = append(last, c)
		}
	}
	for _, c := range filled {
		if c.place.slot.TellsKind() {
			choosing = append(choosing, c)
		} else {
			others = append(others, c)
		}
	}
	return slices.Concat(makingWay, choosing, others, last)
}

func (im *importer) editsOf(recordType *schema.Type, content *record.Node, cells []typedCell) (edits []cellEdit, faults []error) {
	root, filled := recordType.Bind(content), make(map[string]string, len(cells))
	edits = make([]cellEdit, 0, len(cells))
	for _, c := range cells {
		meant := im.headings.of(recordType, c.heading)
		edit := cellEdit{typedCell: c, path: meant.path}
		// A member that the type lacks may be spelt nearly like one that it has.
		if exact := record.ParsePath(c.heading); !slices.Equal(exact, edit.path) && !slices.Contains(exact, record.Every) && content.At(exact) != nil {
			edit.path = exact
		}
		if len(meant.mayBe) > 0 && !isBlank(c.text) && content.At(edit.path) == nil {
			faults = append(faults, edit.fault(fmt.Errorf("several fields are called that; head the column with one of %s", text.List(meant.mayBe, 4))))
			continue
		}
		edit.place = placeAt(root, edit.path) // put says why, if the cell turns out to matter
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
func isSpeltOut(empty cellEdit, filled func() map[string]bool) bool {
	return empty.place.text() != "" && slices.ContainsFunc(empty.place.values, func(own *schema.Slot) bool { return filled()[own.Key()] })
}

func keysOfFilled(edits []cellEdit) map[string]bool {
	keys := map[string]bool{}
	for _, edit := range edits {
		for i := 0; i < len(edit.place.values) && !isBlank(edit.text); i++ {
			keys[edit.place.values[i].Key()] = true
		}
	}
	return keys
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

func (im *importer) put(batch *schema.Batch, c cellEdit) error {
	var p place
	find := func(root *schema.Slot) (_ *schema.Slot, err error) {
		p, err = locate(root, c.path)
		if err == nil && !isBlank(c.text) {
			p = p.fittedTo(c.text)
		}
		return p.slot, err
	}
	if c.place.slot == nil && !isBlank(c.text) {
		batch.Reach(c.path)
	}
	err := batch.Edit(find, func(slot *schema.Slot) (*record.Node, error) {
		switch {
		case c.kind == sheet.Error && !im.AsTyped:
			return nil, fmt.Errorf("%s is a spreadsheet's error, or a formula with no result; put the value there", c.text)
		case p.isList:
			return slot.Root().Node, nil
		case isBlank(c.text):
			return slot.Clear(), slot.Refusal()
		}
		typed, err := im.readingFor(slot.Field, c.typedCell)
		if err == nil {
			typed, err = im.valueOf(slot, p.text(), typed, c.typedCell)
		}
		switch {
		case err != nil || typed == p.text():
			return slot.Root().Node, err
		case c.isNew:
			return slot.Fill(typed)
		}
		return slot.Assign(typed)
	})
	if err != nil || !p.isList {
		return err
	}
	return im.putList(batch, c, p)
}

func (im *importer) putList(batch *schema.Batch, c cellEdit, p place) (err error) {
	next := p.slot.Repeat(p.slot.Len())
	joined, err := im.readingFor(next.Field, c.typedCell)
	if err != nil {
		return err
	}
	had, wanted := textsOf(p.values), splitList(joined)
	sorted := slices.Sorted(slices.Values(had))
	for i, typed := range wanted {
		if _, isKept := slices.BinarySearch(sorted, typed); isKept {
			continue
		}
		if len(wanted) == 1 && strings.Contains(typed, "; ") {
			im.warnOfList.Do(func() {
				im.Warn(fmt.Sprintf("%q is taken as one value of %s; to have several, part them by |", text.Shorten(typed, 40), c.heading))
			})
		}
		old := ""
		if len(had) == len(wanted) {
			old = had[i]
		}
		if wanted[i], err = im.valueOf(next.Taking(typed), old, typed, c.typedCell); err != nil {
			return err
		}
	}
	assign := (*schema.Slot).Assign
	if c.isNew {
		assign = (*schema.Slot).Fill
	}
	return setList(batch, p, c.path, wanted, assign)
}
