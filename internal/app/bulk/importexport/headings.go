package importexport

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// meaning is the field that a heading names in one type.
type meaning struct {
	path record.Path
	// isDefined is false for a heading that is taken as it stands, since a record may have members that its type lacks.
	isDefined bool
	// mayBe are the paths of the fields that a label fits, if it fits several.
	mayBe []string
	// link is nil unless the field holds links.
	link *schema.LinkRule
}

// headingCache may be used from several goroutines.
type headingCache struct {
	meanings sync.Map // headingKey to meaning
	// resolving guards blanks, whose slots keep what has been looked up in them.
	resolving sync.Mutex
	blanks    map[string]blankRecord
}

// blankRecord is what the headings of one type are looked up in.
type blankRecord struct {
	root    *schema.Slot
	outline func() []schema.Entry
}

type headingKey struct{ typeName, heading string }

func (c *headingCache) of(recordType *schema.Type, heading string) meaning {
	key := headingKey{recordType.Name, heading}
	if known, isKnown := c.meanings.Load(key); isKnown {
		return known.(meaning)
	}
	found := c.resolve(recordType, heading)
	if last := len(found.path) - 1; last > 0 && found.path[last] == record.Every {
		found.path = found.path[:last]
	}
	return c.fix(recordType, heading, found)
}

// fix settles what a heading means.
func (c *headingCache) fix(recordType *schema.Type, heading string, found meaning) meaning {
	c.resolving.Lock()
	defer c.resolving.Unlock()
	if slot := c.blankOf(recordType).root.Nearest(found.path); found.isDefined {
		if slot.Field.Kind == schema.List {
			slot = slot.Repeat(0)
		}
		found.link = slot.Field.Link
	}
	c.meanings.Store(headingKey{recordType.Name, heading}, found)
	return found
}

// resolve takes a path, a path of names and labels in any case, or the label of a field anywhere in the type.
func (c *headingCache) resolve(recordType *schema.Type, heading string) meaning {
	c.resolving.Lock()
	defer c.resolving.Unlock()
	blank, exact := c.blankOf(recordType), record.ParsePath(heading)
	if len(exact) == 0 || strings.HasPrefix(heading, "/") {
		return meaning{path: exact, isDefined: recordType.Defines(exact) == nil}
	}
	for _, segments := range [][]string{exact, {heading}, labelParts().Split(heading, -1)} {
		if path, found := follow(blank.root, segments); found {
			return meaning{path: path, isDefined: true}
		}
	}
	if recordType.Defines(exact) == nil {
		return meaning{path: exact, isDefined: true}
	}
	var named []record.Path
	for _, e := range blank.outline() {
		if e.Path[len(e.Path)-1] != record.Every && e.Field.Kind != schema.Group && !isRoutine(e.Field) && e.Field.IsCalled(heading) {
			named = append(named, e.Path.FirstRepeats())
		}
	}
	// The repeats of a plain list may have a label of their own: Creator, in Creators.
	for _, e := range blank.outline() {
		if last := len(e.Path) - 1; len(named) == 0 && last == 1 && e.Path[last] == record.Every && e.Field.IsLeaf() && e.Field.IsCalled(heading) {
			named = append(named, e.Path[:last])
		}
	}
	if len(named) == 1 {
		return meaning{path: named[0], isDefined: true}
	}
	found := meaning{path: exact, isDefined: len(named) > 0}
	for _, path := range named {
		found.mayBe = append(found.mayBe, path.String())
	}
	return found
}

func (c *headingCache) blankOf(recordType *schema.Type) blankRecord {
	if c.blanks == nil {
		c.blanks = map[string]blankRecord{}
	}
	if c.blanks[recordType.Name].root == nil {
		c.blanks[recordType.Name] = blankRecord{recordType.Bind(nil), sync.OnceValue(recordType.Outline)}
	}
	return c.blanks[recordType.Name]
}

var (
	labelParts    = text.Pattern(`\s*[›>.:]\s*`)
	numberedLabel = text.Pattern(`^(.*\S)\s+([1-9]\d{0,2})$`)
)

// follow walks down the declared fields. A list that is given no number is its first repeat, and a label's number counts from 1, as on the form.
func follow(slot *schema.Slot, segments []string) (path record.Path, found bool) {
	for _, segment := range segments {
		slot = slot.Toward(segment)
		if slot.Field.Kind == schema.List {
			_, isIndex := record.ParseIndex(segment)
			slot = slot.Repeat(0)
			if isIndex || segment == record.Every {
				path = append(path, segment)
				continue
			}
			path = append(path, "0")
		}
		child, step := childCalled(slot, segment)
		numbered := numberedLabel().FindStringSubmatch(segment)
		if child == nil && numbered != nil {
			child, step = childCalled(slot, numbered[1])
			if child == nil || child.Field.Kind != schema.List {
				return nil, false
			}
			number, _ := strconv.Atoi(numbered[2])
			slot, path = child.Repeat(0), append(path, step, record.Index(number-1))
			continue
		}
		if child == nil {
			return nil, false
		}
		slot, path = child, append(path, step)
	}
	return path, true
}

func childCalled(slot *schema.Slot, segment string) (child *schema.Slot, step string) {
	if slot.Field.Kind == schema.Group && !slot.Field.Element {
		if member := slot.Member(segment); member != nil {
			return member, segment
		}
	} else if exact, _ := slot.Find(record.Path{segment}); len(exact) == 1 {
		return exact[0], segment
	}
	called := slices.DeleteFunc(slot.Children(), func(c *schema.Slot) bool { return !c.Field.IsCalled(segment) })
	if len(called) != 1 {
		return nil, ""
	}
	path := called[0].Path()
	return called[0], path[len(path)-1]
}
