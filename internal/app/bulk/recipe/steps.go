package recipe

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/record"
	"kartotek/schema"
)

// editing is one step at work on one record.
type editing struct {
	step
	// root is the record as the step found it, and batch has it as it is now.
	root   *schema.Slot
	batch  *schema.Batch
	allows func(target *schema.Slot) bool
}

func (e *editing) run() error {
	switch e.Do {
	case Set:
		return e.each(e.places(), func(slot *schema.Slot) (*record.Node, error) { return slot.Assign(e.Value) })
	case Add:
		return e.each(e.places(), func(list *schema.Slot) (*record.Node, error) { return addOnce(list, e.Value) })
	case Unset:
		return e.each(e.removable(), remove)
	case Move, Copy:
		return e.carry()
	case Replace:
		return e.rewrite(e.replaced)
	case Trim:
		return e.rewrite(trimmed)
	case Normalise:
		return e.rewrite(norm.NFC.String)
	case Relink:
		links := slices.DeleteFunc(valuesOf(e.root.Matching(e.path)), func(slot *schema.Slot) bool { return slot.Target() != e.From || slot.IsGenerated() })
		return e.each(links, func(slot *schema.Slot) (*record.Node, error) { return slot.Assign(e.To) })
	}
	return nil
}

// each works backwards, so that a removal does not renumber what is still to come.
func (e *editing) each(slots []*schema.Slot, edit func(*schema.Slot) (*record.Node, error)) (err error) {
	for _, slot := range slices.Backward(slots) {
		if !e.allows(slot) {
			continue
		}
		if err = e.edit(slot, edit); err != nil {
			return err
		}
	}
	return nil
}

func (e *editing) edit(slot *schema.Slot, edit func(*schema.Slot) (*record.Node, error)) error {
	return e.batch.Edit(func(root *schema.Slot) (*schema.Slot, error) { return slot.In(root), nil }, edit)
}

func (e *editing) places() []*schema.Slot {
	return orFirstRepeat(e.root, e.path, e.root.Matching(e.path))
}

// orFirstRepeat makes room for a value in a list that has no repeat yet, unless the path asks for every repeat.
func orFirstRepeat(root *schema.Slot, path record.Path, found []*schema.Slot) []*schema.Slot {
	if len(found) == 0 && !slices.Contains(path, record.Every) {
		found, _ = root.Find(path) // a field that this record cannot have is passed over
	}
	return found
}

// removable takes a list repeat by repeat, so that conditions can pick among them.
func (e *editing) removable() (slots []*schema.Slot) {
	for _, slot := range e.root.Matching(e.path) {
		if slot.Field.Kind == schema.List && slot.Len() > 0 {
			slots = append(slots, slot.Children()...)
		} else if !slot.IsEmpty() {
			slots = append(slots, slot)
		}
	}
	return slots
}

func remove(slot *schema.Slot) (*record.Node, error) { return slot.Discard(), slot.Refusal() }

// addOnce leaves a list alone that has the value, so that a fix can be repeated.
func addOnce(list *schema.Slot, typed string) (*record.Node, error) {
	list = list.AsList()
	if list.Field.Kind != schema.List {
		return nil, list.Objection("does not repeat, so nothing can be added to it; set it instead")
	}
	next := list.Repeat(list.Len())
	if value, err := next.Parse(typed); err == nil && slices.ContainsFunc(list.Children(), func(repeat *schema.Slot) bool { return repeat.Holds(value) }) {
		return list.Root().Node, nil
	}
	return next.Assign(typed)
}

// rewrite changes the texts at or below the path. Other kinds of value change only when the path names them.
func (e *editing) rewrite(change func(string) string) error {
	var slots []*schema.Slot
	for _, named := range e.root.Matching(e.path) {
		for _, slot := range named.Values() {
			isNamed := slot == named || slot.Parent == named && slot.IsRepeat()
			isPlainText := slot.Field.Kind == schema.Text && slot.Locked() == "" && !slot.IsHidden() && !slot.Field.IsConfidential()
			if (isNamed || isPlainText) && change(slot.EditText()) != slot.EditText() {
				slots = append(slots, slot)
			}
		}
	}
	values := listValues{}
	for _, slot := range slices.Backward(slots) {
		if !e.allows(slot) {
			continue
		}
		changed, edit := change(slot.EditText()), remove
		if changed != "" && (len(e.Variants) == 0 || values.isNew(slot, changed)) {
			edit = func(slot *schema.Slot) (*record.Node, error) { return slot.Assign(changed) }
		}
		if err := e.edit(slot, edit); err != nil {
			return err
		}
	}
	return nil
}

// listValues has, by the key of each list that has been asked about, the values that it holds.
type listValues map[string]map[[2]string]bool

// isNew reports whether no repeat beside a slot has a value, with the same attributes. It is asked once for each change.
func (l listValues) isNew(slot *schema.Slot, value string) bool {
	if !slot.IsRepeat() {
		return true
	}
	keyOf := func(repeat *schema.Slot, value string) [2]string {
		return [2]string{record.Selector{Attrs: repeat.Node.Attrs()}.String(), value}
	}
	held := l[slot.Parent.Key()]
	if held == nil {
		held = map[[2]string]bool{}
		for _, repeat := range slot.Parent.Children() {
			held[keyOf(repeat, repeat.EditText())] = true
		}
		l[slot.Parent.Key()] = held
	}
	isNew := !held[keyOf(slot, value)]
	held[keyOf(slot, value)] = true
	return isNew
}

func (e *editing) replaced(value string) string {
	switch {
	case slices.Contains(e.Variants, value):
		return *e.With
	case e.pattern != nil:
		return e.pattern.ReplaceAllString(value, *e.With)
	case e.Find == "":
		return value
	}
	return replaceLetters(value, e.Find, *e.With)
}

// replaceLetters finds a text however its accents are stored, and never parts a letter from its accent.
func replaceLetters(value, find, with string) string {
	forms := []string{find, norm.NFC.String(find), norm.NFD.String(find)}
	var replaced strings.Builder
	for value != "" {
		at := slices.IndexFunc(forms, func(form string) bool {
			rest, found := strings.CutPrefix(value, form)
			return found && (rest == "" || norm.NFC.PropertiesString(rest).BoundaryBefore())
		})
		if at < 0 {
			replaced.WriteByte(value[0])
			value = value[1:]
			continue
		}
		replaced.WriteString(with)
		value = value[len(forms[at]):]
	}
	return replaced.String()
}

func trimmed(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
}

// carry copies first and removes afterwards, so that the targets are where they were found.
func (e *editing) carry() error {
	sources := slices.DeleteFunc(e.removable(), func(slot *schema.Slot) bool { return slot.Node.Kind() == record.Null || !e.allows(slot) })
	lists := map[string]*growingList{}
	for _, source := range sources {
		if source.Field.IsConfidential() {
			return source.Objection("is a secret, and stays where it is")
		}
		targets := orFirstRepeat(e.root, e.to, beside(e.root, e.to, source))
		if len(targets) == 0 {
			return source.Objection(fmt.Sprintf("has no place at %s in this record", e.to))
		}
		for _, target := range targets {
			if err := e.put(source, target, lists); err != nil {
				return err
			}
		}
	}
	if e.Do == Copy {
		return nil
	}
	return e.each(sources, remove)
}

// put takes the lists that it has added to, by their keys.
func (e *editing) put(source, target *schema.Slot, lists map[string]*growingList) error {
	isList := target.Field.Kind == schema.List
	if strings.HasPrefix(target.Key(), source.Key()) || isList && source.Parent.Key() == target.Key() {
		return source.Objection("cannot be put into itself")
	}
	if !isList {
		return e.edit(target, func(target *schema.Slot) (*record.Node, error) { return fill(target, source) })
	}
	if lists[target.Key()] == nil {
		lists[target.Key()] = newGrowingList(target)
	}
	list, value := lists[target.Key()], source.Node
	if source.Field.IsLeaf() {
		value, _ = target.Repeat(target.Len()).Field.Parse(source.EditText()) // copyInto says why it does not fit
	}
	if value != nil && !list.add(value) {
		return nil
	}
	return e.batch.AppendBy(list.slot, func(next *schema.Slot) (*record.Node, error) { return copyInto(next, source) })
}

func fill(target, source *schema.Slot) (*record.Node, error) {
	switch {
	case target.Holds(source.Node), target.EditText() == source.EditText():
		return target.Root().Node, nil
	case target.EditText() != "":
		return nil, target.Objection("has another value already; unset it first if that should go")
	}
	return copyInto(target, source)
}

func copyInto(target, source *schema.Slot) (*record.Node, error) {
	if source.Field.IsLeaf() {
		return target.Assign(source.EditText())
	}
	// The attributes are those of the place that it goes to.
	return target.Set(bare(source.Node)), target.Refusal()
}

func bare(value *record.Node) *record.Node { return value.InPlaceOf(record.NewGroup()) }

// growingList finds a value among a list's repeats, and those that are to be added, without a pass over them.
type growingList struct {
	slot   *schema.Slot
	values map[record.Digest][]*record.Node
}

func newGrowingList(slot *schema.Slot) *growingList {
	list := &growingList{slot, map[record.Digest][]*record.Node{}}
	for _, repeat := range slot.Children() {
		list.add(repeat.Node)
	}
	return list
}

// add reports whether the value is new.
func (l *growingList) add(value *record.Node) bool {
	value = bare(value)
	digest := record.DigestOf(value)
	if slices.ContainsFunc(l.values[digest], func(held *record.Node) bool { return record.Equal(held, value) }) {
		return false
	}
	l.values[digest] = append(l.values[digest], value)
	return true
}
