package schema_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/schema"
)

var repeatSeeds = flag.Uint64("repeats.seeds", need.Size[uint64](100, 500), "how many histories the model of repeats is tried on")

// thing is a repeat with an identity that the record does not show. A tag has only a name.
type thing struct {
	id               int
	name, born, died string
	people, tags     []*thing
}

func (x *thing) clone() *thing {
	copied := &thing{id: x.id, name: x.name, born: x.born, died: x.died}
	for _, person := range x.people {
		copied.people = append(copied.people, person.clone())
	}
	for _, tag := range x.tags {
		copied.tags = append(copied.tags, tag.clone())
	}
	return copied
}

// String leaves out the identities and the order.
func (x *thing) String() string {
	spell := func(things []*thing) (spelt []string) {
		for _, each := range things {
			spelt = append(spelt, each.String())
		}
		slices.Sort(spelt)
		return spelt
	}
	return fmt.Sprintf("{%s/%s/%s %v %v}", x.name, x.born, x.died, spell(x.people), spell(x.tags))
}

func thingOf(n *record.Node) *thing {
	x := &thing{name: cmp.Or(n.Text(), n.Member("name").Text()), born: n.Member("born").Text(), died: n.Member("died").Text()}
	for _, person := range n.Find(record.ParsePath("people/*")) {
		x.people = append(x.people, thingOf(person))
	}
	for _, tag := range n.Find(record.ParsePath("tags/*")) {
		x.tags = append(x.tags, thingOf(tag))
	}
	return x
}

func withID(things []*thing, id int) *thing {
	if at := slices.IndexFunc(things, func(x *thing) bool { return x.id == id }); at >= 0 {
		return things[at]
	}
	return nil
}

// trueMerge puts each edit on the thing that it was made on. It leaves a mark that no record has where that cannot be done.
func trueMerge(base, mine, theirs *thing) *thing {
	value := func(base, mine, theirs string) string {
		switch {
		case mine == base, mine == theirs:
			return theirs
		case theirs == base:
			return mine
		}
		return "CLASH"
	}
	list := func(base, mine, theirs []*thing) (merged []*thing) {
		for _, old := range base {
			switch m, t := withID(mine, old.id), withID(theirs, old.id); {
			case m != nil && t != nil:
				merged = append(merged, trueMerge(old, m, t))
			case cmp.Or(m, t, old).String() != old.String():
				merged = append(merged, &thing{name: "CLASH"})
			}
		}
		return append(merged, slices.DeleteFunc(slices.Concat(mine, theirs), func(x *thing) bool { return withID(base, x.id) != nil })...)
	}
	return &thing{
		name: value(base.name, mine.name, theirs.name), born: value(base.born, mine.born, theirs.born), died: value(base.died, mine.died, theirs.died),
		people: list(base.people, mine.people, theirs.people), tags: list(base.tags, mine.tags, theirs.tags),
	}
}

// hasImpostor reports whether a thing passes for another that is no longer to be found. No merge can tell those apart.
func hasImpostor(base, side []*thing, isKnown bool) bool {
	for _, old := range base {
		now := withID(side, old.id)
		if now != nil && (hasImpostor(old.people, now.people, isKnown) || hasImpostor(old.tags, now.tags, isKnown)) {
			return true
		}
		for _, other := range side {
			was := withID(base, other.id)
			isCopy := other.String() == old.String() && (was == nil || was.String() != other.String())
			isNamesake := !isKnown && other.name == old.name && (was == nil || was.name != other.name)
			if other.id != old.id && (isCopy && (now == nil || was != nil) || (isCopy || isNamesake) && (now == nil || now.name != old.name)) {
				return true
			}
		}
	}
	return false
}

// coincide reports whether both sides did the same to different things, which counts once: each came to an equal new one, or lost one of two equal ones.
func coincide(base, mine, theirs []*thing) bool {
	lacks := func(side []*thing, x *thing) bool {
		return withID(side, x.id) == nil || withID(side, x.id).name != x.name
	}
	for _, x := range base {
		if lacks(mine, x) && slices.ContainsFunc(base, func(y *thing) bool { return x != y && lacks(theirs, y) && x.String() == y.String() }) {
			return true
		}
	}
	for _, m := range mine {
		for _, t := range theirs {
			if m.id != t.id && lacks(base, m) && lacks(base, t) && m.String() == t.String() {
				return true
			}
			if old := withID(base, m.id); m.id == t.id && (coincide(old.people, m.people, t.people) || coincide(old.tags, m.tags, t.tags)) {
				return true
			}
		}
	}
	return false
}

// asRead gives a new identity to each thing that has another name now, which is all that a reader can tell.
func asRead(base, side *thing) *thing {
	read := side.clone()
	for _, list := range [][2][]*thing{{base.people, read.people}, {base.tags, read.tags}} {
		for _, x := range list[1] {
			switch old := withID(list[0], x.id); {
			case old == nil:
			case old.name != x.name:
				x.id = -x.id
			default:
				*x = *asRead(old, x)
			}
		}
	}
	return read
}

// version is a record and its model, which are edited in step.
type version struct {
	model   *thing
	content *record.Node
}

type history struct {
	t          *testing.T
	random     *rand.Rand
	recordType *schema.Type
	serial     int
	log        []string
}

var confusable = []string{"Karlsson", "Larsson", "Karlson", "Box 1", "Box 12", "1879", "1897"}

// edit makes some random edits. Each note is unlike any other, so that it shows where it ends up.
func (h *history) edit(v version, who, field string, count int) version {
	v.model = v.model.clone()
	do := func(edits ...string) {
		h.log = append(h.log, fmt.Sprint(who, edits))
		v.content = edited(h.t, h.recordType, v.content, edits...)
	}
	for range count {
		h.serial++
		list, path, nameField := &v.model.people, "people/", "/name"
		switch where := h.random.IntN(5); {
		case where == 0:
			list, path, nameField = &v.model.tags, "tags/", ""
		case where == 1 && len(*list) > 0:
			at := h.random.IntN(len(*list))
			list, path = &(*list)[at].people, fmt.Sprintf("people/%d/people/", at)
		}
		name, mark := confusable[h.random.IntN(len(confusable))], fmt.Sprint(who, h.serial)
		if nameField == "" && who != "base" {
			name += " " + mark
		}
		at, kind := h.random.IntN(max(len(*list), 1)), h.random.IntN(6)
		if len(*list) == 0 || who == "base" && kind < 4 {
			kind = 0
		}
		if kind == 0 {
			at = len(*list)
			*list = append(*list, &thing{id: h.serial})
		}
		x, repeat := (*list)[at], fmt.Sprint(path, at)
		note := func() {
			*map[string]*string{"born": &x.born, "died": &x.died}[field] = mark
			do(repeat + "/" + field + "=" + mark)
		}
		switch {
		case kind <= 1:
			x.name = name
			do(repeat + nameField + "=" + name)
			if kind == 0 && who == "mine" && nameField != "" {
				note()
			}
		case kind == 2:
			*list = slices.Delete(*list, at, at+1)
			do("-" + repeat)
		case kind == 3 && at > 0:
			(*list)[at-1], (*list)[at] = x, (*list)[at-1]
			do("^" + repeat)
		case nameField != "":
			note()
		}
	}
	return v
}

func TestAfterAMergeWithoutAClashEachEditIsOnTheRepeatThatItWasMadeOn(t *testing.T) {
	inBothFormats(t, func(t *testing.T, people *schema.Type, empty *record.Node) {
		clean := map[string]uint64{}
		for seed := range *repeatSeeds {
			h := &history{t: t, random: rand.New(rand.NewPCG(seed, 0)), recordType: people}
			check := func(how string, isKnown bool, base, mine, theirs version) {
				root := func(v version) []*thing { return []*thing{v.model} }
				if hasImpostor(root(base), root(mine), isKnown) || hasImpostor(root(base), root(theirs), false) || coincide(root(base), root(mine), root(theirs)) {
					return
				}
				merged, clashes := people.Merge(base.content, mine.content, afresh(theirs.content), nil)
				if len(clashes) > 0 {
					return
				}
				clean[how]++
				exactly := trueMerge(base.model, mine.model, theirs.model).String()
				if !isKnown {
					mine.model = asRead(base.model, mine.model)
				}
				got, want := thingOf(merged).String(), trueMerge(base.model, mine.model, asRead(base.model, theirs.model)).String()
				if got != want && got != exactly {
					t.Fatalf("seed %d, %s:\n%s\n got %s\nwant %s", seed, how, strings.Join(h.log, "\n"), got, want)
				}
			}
			read := func(v version) version { return version{v.model, afresh(v.content)} }
			kept := func(v version) version { return version{v.model, stored(t, people, v.content)} }

			base := read(h.edit(version{&thing{}, empty}, "base", "born", 2+h.random.IntN(8)))
			mine := h.edit(base, "mine", "born", 1+h.random.IntN(3))
			theirs := h.edit(base, "theirs", "died", 1+h.random.IntN(3))
			check("in the editor", true, base, mine, theirs)
			check("from a draft", true, kept(base), kept(mine), theirs)
			check("from a file", false, base, read(mine), theirs)
			later := h.edit(read(mine), "later", "died", 1+h.random.IntN(3))
			check("undone", false, read(mine), base, later)
			check("undone from a traced reply", true, kept(version{mine.model, record.TracedLike(afresh(mine.content), mine.content)}), kept(base), later)
		}
		t.Log(clean)
		for how, count := range clean {
			if count < *repeatSeeds/3 {
				t.Errorf("%s, only %d merges were clean", how, count)
			}
		}
	})
}
