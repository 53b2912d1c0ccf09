package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// newLinks are the links of an import that lead to records which it is to make itself. Each holds a stand-in until then.
type newLinks struct {
	// prefix starts the stand-ins, and is this import's own.
	prefix string
	// rows has the rows that links may mean, by each key that they go by; targets has them by number.
	rows    map[record.Digest][]int
	targets map[int]linkedRow

	mutex sync.Mutex
	// missing has the records that are to be made for names alone, by stand-in, and standIns those by type and name.
	missing  map[string]missingRecord
	standIns map[record.Digest]string
}

// linkedRow has an id if its record is there already.
type linkedRow struct {
	recordType *schema.Type
	id, title  string
}

type missingRecord struct {
	recordType *schema.Type
	name       string
	// content is nil if no more than the name is known.
	content *record.Node
}

func newNewLinks() *newLinks {
	return &newLinks{
		prefix: fmt.Sprintf("queued:9%012d", rand.Int64N(1e12)), rows: map[record.Digest][]int{}, targets: map[int]linkedRow{},
		missing: map[string]missingRecord{}, standIns: map[record.Digest]string{},
	}
}

func (l *newLinks) standInOf(row int) string { return l.prefix + "1" + strconv.Itoa(row) }

// rowOf is 0 for the stand-in of anything else.
func (l *newLinks) rowOf(standIn string) int {
	digits, isOfRow := strings.CutPrefix(standIn, l.prefix+"1")
	row, _ := strconv.Atoi(text.If(isOfRow, digits))
	return row
}

// nameOf is for people, who never see a stand-in.
func (l *newLinks) nameOf(standIn string) string {
	if row := l.rowOf(standIn); row != 0 {
		return strings.TrimSpace(fmt.Sprintf("%s (row %d)", l.targets[row].title, row))
	}
	return l.missingOne(standIn).name + " (new)"
}

func (l *newLinks) missingOne(standIn string) missingRecord {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.missing[standIn]
}

func uniqueKey(value string) record.Digest {
	return record.DigestOfText("unique", schema.AsUnique(value))
}
func titleKey(title string) record.Digest { return record.DigestOfText("title", bulk.Likeness(title)) }

var errNoLinks = errors.New("no links")

// lookingAhead reads the file as the importer will, but says nothing and looks no link up.
func (im *importer) lookingAhead() *importer {
	return &importer{
		Import: im.Import, Engine: im.Engine, Warn: func(string) {}, headings: im.headings, inferred: im.inferred,
		idForLink: func(_ *schema.LinkRule, typed string) (string, error) { return typed, nil },
	}
}

// findLinkedRows reads the file ahead, so that a row can link to one further down: once for what the links say, and if
// they can lead to a type that the file has, again for the rows that go by those names.
func (im *importer) findLinkedRows(ctx context.Context, file *os.File, name string) error {
	ahead := im.lookingAhead()
	each := func(visit func(*schema.Type, entry) error) error {
		return ahead.read(file, name, inheritingType(im.Type, func(read entry) error {
			recordType, err := ahead.typeOfNew(read.typeName)
			if err != nil || read.whole != nil {
				return ctx.Err()
			}
			return cmp.Or(ctx.Err(), visit(recordType, read))
		}))
	}
	var said linksSaid
	// What is wrong with the file is told when it is read for the rows.
	if err := each(func(t *schema.Type, read entry) error { return said.add(im.headings, t, read) }); err != nil || !slices.ContainsFunc(said.types, said.mayLeadTo) {
		return ctx.Err()
	}
	progress := client.Progress{Doing: "Finding the linked rows", Unit: "rows"}
	_ = each(func(recordType *schema.Type, read entry) error {
		progress.Done++
		client.Report(ctx, progress)
		if said.mayLeadTo(recordType) {
			content, _ := ahead.newFromCells(recordType, read) // a row that fails is still the one that is meant
			im.links.note(said.keys, recordType, read, content)
		}
		return nil
	})
	return ctx.Err()
}

// linksSaid is what the link cells of a file hold.
type linksSaid struct {
	keys  map[record.Digest]bool
	rules []*schema.LinkRule
	// types are those of the rows.
	types schema.Types
}

func (s *linksSaid) mayLeadTo(t *schema.Type) bool {
	return slices.ContainsFunc(s.rules, func(rule *schema.LinkRule) bool { return rule.Allows(t.LinkName()) })
}

// add gives errNoLinks as soon as it is plain that no row can link to another.
func (s *linksSaid) add(headings *headingCache, recordType *schema.Type, read entry) error {
	if s.keys == nil {
		s.keys = map[record.Digest]bool{}
	}
	if !slices.Contains(s.types, recordType) {
		s.types = append(s.types, recordType)
	}
	for _, c := range read.cells {
		rule := headings.of(recordType, c.heading).link
		if rule == nil {
			continue
		}
		if !slices.Contains(s.rules, rule) {
			s.rules = append(s.rules, rule)
		}
		for _, typed := range append(splitList(c.text), c.text) {
			s.keys[uniqueKey(typed)], s.keys[titleKey(typed)] = true, true
		}
	}
	if isOfOneType := read.typeName == "" && len(read.cells) > 0 && read.cells[0].column != ""; isOfOneType && !s.mayLeadTo(recordType) {
		return errNoLinks
	}
	return nil
}

func (l *newLinks) note(said map[record.Digest]bool, recordType *schema.Type, read entry, content *record.Node) {
	title := recordType.Title(content)
	var keys []record.Digest
	if title != "" {
		keys = append(keys, titleKey(title))
	}
	for _, field := range recordType.UniqueFields() {
		if value := field.UniqueValue(content); value != "" {
			keys = append(keys, uniqueKey(value), titleKey(value))
		}
	}
	for _, key := range keys {
		if said[key] && !slices.Contains(lastOf(l.rows[key]), read.row) {
			l.rows[key] = append(l.rows[key], read.row)
			l.targets[read.row] = linkedRow{recordType, strings.Clone(strings.TrimSpace(read.id)), strings.Clone(title)}
		}
	}
}

// resolveLink looks in the repository, and then among the file's own rows. It gives back what it cannot place, unless that is to be created.
func (im *importer) resolveLink(ctx context.Context, rule *schema.LinkRule, typed string) (string, error) {
	typed = strings.TrimSpace(typed)
	id, err := im.IDForLink(ctx, rule, typed)
	if err != nil || id != typed || !im.IsGone(ctx, typed) {
		return id, err
	}
	isForbidden := func(row int) bool { return !rule.Allows(im.links.targets[row].recordType.LinkName()) }
	rows := slices.DeleteFunc(slices.Clone(im.links.rows[uniqueKey(typed)]), isForbidden)
	// Of rows that share a unique value, only the first is saved.
	if rows = rows[:min(len(rows), 1)]; len(rows) == 0 {
		rows = slices.DeleteFunc(slices.Clone(im.links.rows[titleKey(typed)]), isForbidden)
	}
	switch {
	case len(rows) > 1:
		return "", fmt.Errorf("%q fits both row %d and row %d; give the value of a unique field, as it is spelt there", typed, rows[0], rows[1])
	case len(rows) == 1:
		target := im.links.targets[rows[0]]
		return cmp.Or(target.id, target.recordType.LinkName()+"/"+im.links.standInOf(rows[0])), nil
	case looksLikeID().MatchString(typed) || im.isParentLink(rule): // a missing parent is a slip, and not a record with that title
	case im.CreateLinked:
		return im.standInForMissing(rule, typed)
	default:
		im.warnOfMissing.Do(func() { im.Warn("some links name records that are not there; --create-linked creates those too") })
	}
	return typed, nil
}

func (im *importer) isParentLink(rule *schema.LinkRule) bool {
	return slices.ContainsFunc(im.Types, func(t *schema.Type) bool {
		if !rule.Allows(t.LinkName()) {
			return false
		}
		link := t.Creating().ParentLink()
		return link != nil && link.Field.Link == rule
	})
}

// looksLikeID matches such as person/12 and test/0a1b2c, which nobody is called.
var looksLikeID = text.Pattern(`^[\pL\d._-]+[/:]\S*\d\S*$`)

func (im *importer) standInForMissing(rule *schema.LinkRule, name string) (string, error) {
	if len(rule.Types) != 1 {
		return "", fmt.Errorf("%q is not there, and cannot be created since the link may lead to several types; create it first", name)
	}
	recordType, err := session.FindType(im.Types, rule.Types[0])
	if err != nil {
		return "", fmt.Errorf("%q is not there, and cannot be created: %w", name, err)
	}
	return im.links.standInFor(record.DigestOfText(recordType.Name, bulk.Likeness(name)), missingRecord{recordType: recordType, name: strings.Clone(name)}), nil
}

// standInFor gives one link for all that have the same key.
func (l *newLinks) standInFor(key record.Digest, missing missingRecord) string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.standIns[key] == "" {
		l.standIns[key] = l.prefix + "2" + strconv.Itoa(len(l.standIns))
	}
	// Rows are proposed in no fixed order, so the spelling must not depend on which came first.
	known := l.missing[l.standIns[key]]
	if known.name == "" || bulk.IsBetterSpelt(missing.name, known.name) || missing.name == known.name && missing.content.Size() > known.content.Size() {
		l.missing[l.standIns[key]] = missing
	}
	return missing.recordType.LinkName() + "/" + l.standIns[key]
}

func lastOf(rows []int) []int { return rows[max(len(rows)-1, 0):] }
