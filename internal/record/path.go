package record

import (
	"slices"
	"strconv"
	"strings"
)

// Every is the path segment that stands for every repeat.
const Every = "*"

// Path names a place in a record. What a segment means depends on the node it
// meets, so that any JSON member name ("@id", "0", "a[b]") is just a name:
//
//	in an Object   a member's name
//	in an Array    an index, or *
//	in a Group     name or name[attr=value]..., then an optional index or *;
//	               or @attr, an attribute's own value
type Path []string

var (
	escapeSegment   = strings.NewReplacer("~", "~0", "/", "~1")
	unescapeSegment = strings.NewReplacer("~1", "/", "~0", "~")
)

// ParsePath reads a JSON Pointer whose leading slash is optional.
func ParsePath(pointer string) Path {
	if pointer == "" {
		return nil
	}
	path := Path(strings.Split(strings.TrimPrefix(pointer, "/"), "/"))
	for i, segment := range path {
		path[i] = unescapeSegment.Replace(segment)
	}
	return path
}

// Pointer writes the path as a JSON Pointer.
func (p Path) Pointer() string {
	var pointer strings.Builder
	for _, segment := range p {
		pointer.WriteString("/" + escapeSegment.Replace(segment))
	}
	return pointer.String()
}

// String writes the path as users type it.
func (p Path) String() string {
	if len(p) > 0 && p[0] == "" {
		return p.Pointer()
	}
	return strings.TrimPrefix(p.Pointer(), "/")
}

// Join returns a longer path and leaves p alone.
func (p Path) Join(segments ...string) Path { return slices.Concat(p, segments) }

// FirstRepeats has the first repeat wherever p has every one.
func (p Path) FirstRepeats() Path {
	first := slices.Clone(p)
	for i, segment := range first {
		if segment == Every {
			first[i] = "0"
		}
	}
	return first
}

// HasPrefix reports whether p is at or below prefix.
func (p Path) HasPrefix(prefix Path) bool {
	return len(p) >= len(prefix) && slices.Equal(p[:len(prefix)], prefix)
}

// ParseIndex reads a segment as the number of a repeat.
func ParseIndex(segment string) (int, bool) {
	index, err := strconv.Atoi(segment)
	return index, err == nil && index >= 0 && strconv.Itoa(index) == segment
}

// Index is the segment for the repeat at a position.
func Index(position int) string { return strconv.Itoa(position) }

// Selector picks among the children of a Group.
type Selector struct {
	Name  string
	Attrs []Attr
}

// ParseSelector reads name[attr=value][attr=value].
func ParseSelector(segment string) Selector {
	name, filters, found := strings.Cut(segment, "[")
	if !found || !strings.HasSuffix(filters, "]") {
		return Selector{Name: segment}
	}
	selector := Selector{Name: name}
	for filter := range strings.SplitSeq(strings.TrimSuffix(filters, "]"), "][") {
		attr, value, _ := strings.Cut(filter, "=")
		selector.Attrs = append(selector.Attrs, Attr{strings.TrimPrefix(attr, "@"), value})
	}
	return selector
}

func (s Selector) String() string {
	segment := s.Name
	for _, attr := range s.Attrs {
		segment += "[" + attr.Name + "=" + attr.Value + "]"
	}
	return segment
}

// Matches reports whether the node has the name and at least the attributes.
func (s Selector) Matches(n *Node) bool {
	return n.name == s.Name && !slices.ContainsFunc(s.Attrs, func(attr Attr) bool {
		return !slices.Contains(n.attrs, attr)
	})
}

// Select finds a Group's matching children. Those with no further attributes
// win, or they could not be named at all. The caller must not change the slice.
func (s Selector) Select(group *Node) []int {
	if l := group.indexed(); l != nil {
		if exact := l.alike[alikeKey(s.Name, s.Attrs)]; len(exact) > 0 {
			return exact
		} else if _, found := l.byName[s.Name]; !found {
			return nil
		}
	}
	var exact, loose []int
	for i, child := range group.Children() {
		switch {
		case !s.Matches(child):
		case len(child.attrs) == len(s.Attrs):
			exact = append(exact, i)
		default:
			loose = append(loose, i)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}

// StepTo is the path from n to its child i.
func (n *Node) StepTo(i int) Path {
	child := n.children[i]
	switch n.kind {
	case Array:
		return Path{strconv.Itoa(i)}
	case Group:
		selector := Selector{child.name, child.attrs}
		alike := selector.Select(n)
		if child.repeatID == "" && len(alike) == 1 {
			return Path{selector.String()}
		}
		index, _ := slices.BinarySearch(alike, i)
		return Path{selector.String(), strconv.Itoa(index)}
	}
	return Path{child.name}
}

// choose finds the children that the start of path names, and says how many segments that took.
func (n *Node) choose(path Path) (positions []int, used int) {
	switch n.Kind() {
	case Object:
		if i := n.IndexOf(path[0]); i >= 0 {
			positions = []int{i}
		}
	case Array:
		if index, isIndex := ParseIndex(path[0]); isIndex && index < len(n.children) {
			positions = []int{index}
		}
		for i := 0; path[0] == Every && i < len(n.children); i++ {
			positions = append(positions, i)
		}
	case Group:
		positions = ParseSelector(path[0]).Select(n)
		if len(path) > 1 {
			if picked, isRepeat := pickRepeat(positions, path[1]); isRepeat {
				return picked, 2
			}
		}
	}
	return positions, 1
}

func pickRepeat(positions []int, segment string) (picked []int, isRepeat bool) {
	if segment == Every {
		return positions, true
	}
	index, isIndex := ParseIndex(segment)
	if isIndex && index < len(positions) {
		return positions[index : index+1], true
	}
	return nil, isIndex
}

// Find lists the nodes at a path, in order.
func (n *Node) Find(path Path) []*Node {
	if n == nil {
		return nil
	}
	if len(path) == 0 {
		return []*Node{n}
	}
	if value := n.attrAt(path); value != nil {
		return []*Node{value}
	}
	var found []*Node
	positions, used := n.choose(path)
	for _, i := range positions {
		found = append(found, n.children[i].Find(path[used:])...)
	}
	return found
}

// At returns the first node at a path, or nil.
func (n *Node) At(path Path) *Node {
	if n == nil || len(path) == 0 {
		return n
	}
	if value := n.attrAt(path); value != nil {
		return value
	}
	positions, used := n.choose(path)
	for _, i := range positions {
		if found := n.children[i].At(path[used:]); found != nil {
			return found
		}
	}
	return nil
}

func (n *Node) attrAt(path Path) *Node {
	if name, isAttr := strings.CutPrefix(path[0], "@"); isAttr && len(path) == 1 {
		if value, found := n.Attr(name); found {
			return NewString(value)
		}
	}
	return nil
}

// CutAfterPath splits at the first of some operators that is not part of a path's [attr=value].
func CutAfterPath(written string, operators ...string) (path, operator, value string) {
	depth := 0
	for at, r := range written {
		switch r {
		case '[':
			depth++
		case ']':
			depth--
		}
		for _, operator := range operators {
			if rest, found := strings.CutPrefix(written[at:], operator); found && depth <= 0 {
				return written[:at], operator, rest
			}
		}
	}
	return written, "", ""
}

// WithoutRepeats leaves out each * and index.
func (p Path) WithoutRepeats() Path {
	return slices.DeleteFunc(slices.Clone(p), func(segment string) bool {
		_, isIndex := ParseIndex(segment)
		return isIndex || segment == Every
	})
}
