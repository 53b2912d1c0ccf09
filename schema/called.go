package schema

import (
	"slices"
	"strings"
	"sync"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// IsCalled reports whether a text is the field's name or label, whatever the case, accents, spaces and punctuation.
func (f *Field) IsCalled(name string) bool {
	name = squeezed(name)
	return name != "" && (squeezed(f.Name) == name || squeezed(f.Label) == name)
}

func squeezed(s string) string { return strings.Join(text.Words(s), "") }

// directory finds the fields of one type by what people call them.
type directory struct {
	entries []Entry
	// called has positions in entries, by squeezed name and label.
	called map[string][]int
	// fields are by path.
	fields map[string]*Field
}

// directories has a func() *directory for each root *Field. An outline is too slow to make for each key of a search.
var directories sync.Map

func (t *Type) directory() *directory {
	made, isMade := directories.Load(t.Root)
	if !isMade {
		made, _ = directories.LoadOrStore(t.Root, sync.OnceValue(t.newDirectory))
	}
	return made.(func() *directory)()
}

func (t *Type) newDirectory() *directory {
	d := &directory{entries: t.Outline(), called: map[string][]int{}, fields: map[string]*Field{}}
	for _, entry := range d.entries {
		d.fields[entry.Path.WithoutRepeats().String()] = entry.Field // that of a list's repeats comes after the list's
	}
	d.entries = slices.DeleteFunc(d.entries, func(e Entry) bool { return e.Path[len(e.Path)-1] == record.Every })
	slices.SortStableFunc(d.entries, func(a, b Entry) int { return len(a.Path.WithoutRepeats()) - len(b.Path.WithoutRepeats()) })
	for at, entry := range d.entries {
		for _, name := range slices.Compact([]string{squeezed(entry.Field.Name), squeezed(entry.Field.Label)}) {
			d.called[name] = append(d.called[name], at)
		}
	}
	return d
}

// Named is the outline without the entries for repeats, the shallowest first. The caller must not change it.
func (t *Type) Named() []Entry { return t.directory().entries }

// FieldAt is the definition of the values at a path: for a list, that of its repeats. It is nil if the outline lacks the path.
func (t *Type) FieldAt(path record.Path) *Field {
	if field := t.directory().fields[path.WithoutRepeats().String()]; field != nil || t.Defines(path) != nil {
		return field
	}
	slot := t.Bind(nil).Nearest(path.FirstRepeats())
	if slot.Field.Kind == List {
		slot = slot.Repeat(0)
	}
	return slot.Field
}

var calledParts = text.Pattern(`\s*[/›]\s*`)

// PathsCalled reads a path, a field's name or label, or several of those from the outside in, as in Publication › Place.
// Of the fields that fit, it gives those nearest the top; and nil if there are none.
func (t *Type) PathsCalled(name string) (paths []record.Path) {
	if exact := record.ParsePath(name); len(exact) > 0 && t.Defines(exact) == nil {
		return []record.Path{exact}
	} else if len(exact) == 0 || strings.HasPrefix(name, "/") || strings.HasPrefix(name, "_") {
		return nil // _type is no label, though Type may be one
	}
	d := t.directory()
	for _, parts := range [][]string{{name}, calledParts().Split(name, -1)} {
		last := squeezed(parts[len(parts)-1])
		for _, at := range d.called[last] {
			path := d.entries[at].Path
			if last == "" || len(paths) > 0 && len(path.WithoutRepeats()) > len(paths[0].WithoutRepeats()) {
				break
			}
			if d.isInside(path.WithoutRepeats(), parts[:len(parts)-1]) {
				paths = append(paths, path)
			}
		}
		if paths != nil {
			break
		}
	}
	return paths
}

// isInside reports whether the groups around a path are called some names, in their order.
func (d *directory) isInside(path record.Path, outer []string) bool {
	for depth := 1; depth < len(path) && len(outer) > 0; depth++ {
		isAround := func(at int) bool { return slices.Equal(d.entries[at].Path.WithoutRepeats(), path[:depth]) }
		if slices.ContainsFunc(d.called[squeezed(outer[0])], isAround) {
			outer = outer[1:]
		}
	}
	return len(outer) == 0
}
