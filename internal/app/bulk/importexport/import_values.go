package importexport

import (
	"cmp"
	"fmt"
	"strings"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
	"kartotek/schema"
)

// readingFor chooses between the value that a spreadsheet's cell holds and what it shows. A text field gets what it shows.
func (im *importer) readingFor(field *schema.Field, c typedCell) (string, error) {
	held, shown := c.text, cmp.Or(c.shown, c.text)
	if c.kind == sheet.Date && field.Format != "date-time" {
		held = strings.TrimSuffix(held, "T00:00:00")
	}
	isText := field.Kind == schema.Text || field.Kind == schema.Any && c.kind != sheet.Boolean
	// A field whose rules want the value, such as a date, has no use for how that is shown.
	wantsValue := (field.Fits != nil || field.Kind == schema.Choice) && field.Takes(held) && (c.kind == sheet.Date || !field.Takes(shown))
	usesShown := (isText || field.Kind == schema.Choice) && !wantsValue
	switch {
	case c.doubt != "" && !im.AsTyped && (usesShown || c.doubt == sheet.DoubtLongNumber):
		return "", fmt.Errorf("%s %s, or use --as-typed to take it so", held, c.doubt)
	case c.doubt == "" && usesShown:
		return shown, nil
	}
	return held, nil
}

// valueOf spells a cell as its field reads it, and gives old itself for another spelling of that.
func (im *importer) valueOf(slot *schema.Slot, old, typed string, from typedCell) (value string, err error) {
	damage := sheet.Damage(old, typed)
	if old == "" {
		damage = sheet.Suspicious(typed)
	}
	switch slot.Field.Kind {
	case schema.Boolean:
		return plainTruth(typed), nil
	case schema.Link:
		if damage == "" || im.AsTyped {
			return im.idForLink(slot.Field.Link, typed)
		}
	case schema.Number:
		decimal := im.Decimal
		if from.kind == sheet.Number {
			decimal = '.'
		}
		if value, err = plainNumber(typed, old, decimal, slot.Field.Integer); err != nil || value == old {
			return value, err
		}
	default:
		value = withPlainLineEnds(im.withoutStraySpace(slot.Field, old, slot.Respelt(typed), from))
		if value == withPlainLineEnds(old) {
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
	old, typed = fromDifference(old, typed)
	return "", fmt.Errorf("%q was %q and %s; put that back, or use --as-typed if it is meant", text.Shorten(typed, 40), text.Shorten(old, 40), damage)
}

// withoutStraySpace trims a value that is invalid only for the space around it. Other such space stays, with a warning.
func (im *importer) withoutStraySpace(field *schema.Field, old, typed string, from typedCell) string {
	trimmed := strings.TrimSpace(typed)
	switch {
	case trimmed == typed || field.Kind == schema.Choice || strings.TrimSpace(old) != old || im.AsTyped:
		return typed
	case field.Fits != nil && !field.Fits(typed) && field.Fits(trimmed):
		return trimmed
	}
	if _, isTold := im.warnedOfSpace.LoadOrStore(from.heading, true); !isTold {
		stray := "a space"
		if strings.Count(typed, "\n")+strings.Count(typed, "\r") > strings.Count(trimmed, "\n")+strings.Count(trimmed, "\r") {
			stray = "a line break"
		}
		im.Warn(fmt.Sprintf("%s has values that start or end with %s, such as %q; they are kept so, and a fix can trim them",
			from.heading, stray, text.Shorten(typed, 40)))
	}
	return typed
}

// fromDifference leaves out most of a long start that two texts share.
func fromDifference(a, b string) (string, string) {
	const context = 15
	x, y, same := []rune(a), []rune(b), 0
	for same < min(len(x), len(y)) && x[same] == y[same] {
		same++
	}
	if same <= 2*context {
		return a, b
	}
	return "…" + string(x[same-context:]), "…" + string(y[same-context:])
}
