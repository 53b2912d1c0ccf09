package cordra

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/schema"
)

var _ client.Narrower = (*Client)(nil)

// maxNarrowingBytes keeps a search well within Lucene's 1,024 clauses.
const maxNarrowingBytes = 6000

// Narrow implements client.Narrower. The index holds words and compares them as text,
// so it can only rule on a value that must be there, on one that must not, and on the stamps.
func (c *Client) Narrow(ctx context.Context, query client.Query, where []string) (client.Query, error) {
	all, err := condition.ParseAll(where)
	// With a filter, a record would not be fetched by its id.
	if err != nil || !query.Raw && isUnsearchableID(c.ResolveID(strings.TrimSpace(query.Text))) {
		return query, err
	}
	n, err := c.narrowerFor(ctx, query)
	if err != nil {
		return query, err
	}
	query.Filters = slices.Clone(query.Filters)
	room := maxNarrowingBytes
	for _, each := range all {
		if filter := n.filter(each); filter != "" && len(filter) <= room {
			query.Filters = append(query.Filters, filter)
			room -= len(filter)
		}
	}
	return query, nil
}

// narrower writes filters for one search.
type narrower struct {
	isLegacy bool
	// searched are the types of the search, and plain those of them whose records are indexed as they are read.
	searched, plain schema.Types
}

func (c *Client) narrowerFor(ctx context.Context, query client.Query) (n narrower, err error) {
	if n.isLegacy, err = c.IsLegacy(ctx); err != nil {
		return n, err
	}
	types, err := c.Types(ctx)
	if err != nil {
		return n, err
	}
	for _, t := range types {
		if !covers(query, t.Name) {
			continue
		}
		isPlain, err := c.isIndexedAsRead(ctx, t.Name)
		if err != nil {
			return n, err
		}
		hasNamesake := slices.ContainsFunc(types, func(other *schema.Type) bool { return other != t && strings.EqualFold(other.Name, t.Name) })
		n.searched = append(n.searched, t)
		if isPlain && !hasNamesake {
			n.plain = append(n.plain, t)
		}
	}
	return n, nil
}

// isIndexedAsRead is false for a type whose hooks may alter what is read or what is indexed.
func (c *Client) isIndexedAsRead(ctx context.Context, typeName string) (bool, error) {
	if mayHide, err := c.MayHide(ctx, typeName); err != nil || mayHide {
		return false, err
	}
	script, _, err := c.scriptOf(ctx, typeName)
	return !strings.Contains(script, "objectForIndexing"), err
}

// filter is "" for a condition that the index cannot rule on.
func (n narrower) filter(c *condition.Condition) string {
	if stamp := condition.StampNamed(c.Name); stamp != "" {
		return n.stampFilter(c, stamp)
	}
	typesOf := map[string][]string{}
	for _, t := range n.plain {
		if clause := clauseIn(t, c); clause != "" {
			typesOf[clause] = append(typesOf[clause], t.Name)
		}
	}
	var narrowed, ways []string
	for _, clause := range slices.Sorted(maps.Keys(typesOf)) {
		narrowed = append(narrowed, typesOf[clause]...)
		ways = append(ways, "(+("+terms("type:", typesOf[clause])+") +("+clause+"))")
	}
	if ways == nil {
		return ""
	}
	return "(" + everything + " " + terms("-type:", narrowed) + ") " + strings.Join(ways, " ")
}

func clauseIn(recordType *schema.Type, c *condition.Condition) string {
	paths := c.PathsIn(recordType)
	switch {
	case slices.ContainsFunc(paths, func(path record.Path) bool { return len(path) == 0 }):
	case c.Test == condition.Filled && c.IsNegated:
		return emptyClause(recordType, paths)
	case c.Test == condition.Equal && !c.IsNegated && !c.IsRange():
		return equalClause(recordType, paths, c.Value)
	}
	return ""
}

func emptyClause(recordType *schema.Type, paths []record.Path) string {
	var clauses []string
	for _, path := range paths {
		if field := soleField(recordType, path); field != nil && recordType.Defines(path) == nil {
			if indexed := throughLists(recordType.Bind(nil), path); indexed != nil {
				clauses = append(clauses, lacksWords(indexed))
			}
		}
	}
	if clauses == nil {
		return ""
	}
	return everything + " " + strings.Join(clauses, " ")
}

// lacksWords shuts out the records that are sure to have a value. On Elasticsearch, [* TO *] finds "" too.
func lacksWords(indexed record.Path) string {
	return fmt.Sprintf("-(+%[1]s:[0 TO *] -%[1]s:null)", queryField(indexed))
}

// equalClause looks among all of a record's words too, since a value that does not fit its type is indexed under another path.
func equalClause(recordType *schema.Type, paths []record.Path, value string) string {
	stored, fields := []string{value}, []string{queryField(nil)}
	for _, path := range paths {
		field := soleField(recordType, path)
		if field == nil {
			return ""
		}
		if indexed := throughLists(recordType.Bind(nil), path); indexed != nil {
			fields = append(fields, queryField(indexed))
		}
		for _, node := range storedFor(field, value) {
			if node.IsContainer() {
				return ""
			}
			stored = append(stored, node.Text())
		}
	}
	return inFields(anyOf(stored), fields...)
}

func inFields(clause string, fields ...string) string {
	if clause == "" {
		return ""
	}
	each := make([]string, len(fields))
	for i, field := range fields {
		each[i] = field + ":(" + clause + ")"
	}
	return strings.Join(each, " ")
}

// storedFor lists what else a field may hold that is equal to a typed value: the code of a label, or a link without its prefix.
func storedFor(field *schema.Field, value string) (stored []*record.Node) {
	// Any field may hold a truth value, which is shown as yes or no.
	for _, reader := range []*schema.Field{field, {Kind: schema.Boolean}} {
		if parsed, err := reader.Parse(value); err == nil {
			stored = append(stored, parsed)
		}
	}
	for _, option := range field.Choices {
		if norm.NFC.String(option.Label) == value {
			stored = append(stored, option.Value)
		}
	}
	return stored
}

// soleField is the one definition of the values at a path. It is nil if there may be others, or if they are not read as they are stored.
func soleField(recordType *schema.Type, path record.Path) *schema.Field {
	slot := recordType.Bind(nil)
	if len(path) == 1 && recordType.Defines(path) != nil {
		return undeclaredField(slot, path[0])
	}
	indexed := throughLists(slot, path)
	// The index does not tell one repeat from another.
	if indexed == nil || slices.ContainsFunc(path, isNumbered) {
		return nil
	}
	found, _ := slot.Locate(indexed.FirstRepeats())
	if len(found) != 1 || !found[0].Field.IsLeaf() {
		return nil
	}
	for slot = found[0]; slot != nil; slot = slot.Parent {
		if len(slot.Forms()) > 0 || slot.Field.Tuple > 0 || slot.Field.IsConfidential() || slot.Field.IsGenerated() {
			return nil
		}
	}
	return found[0].Field
}

func isNumbered(segment string) bool {
	_, isIndex := record.ParseIndex(segment)
	return isIndex || strings.Contains(segment, "[")
}

func undeclaredField(root *schema.Slot, name string) *schema.Field {
	if root.Field.Kind != schema.Group || len(root.Forms()) > 0 || root.Field.Other != nil && root.Field.Other(name) != nil {
		return nil
	}
	return &schema.Field{Kind: schema.Text}
}

func (n narrower) stampFilter(c *condition.Condition, stamp string) string {
	if c.IsNegated || slices.ContainsFunc(n.searched, func(t *schema.Type) bool { return t.Defines(record.Path{c.Name}) == nil }) {
		return ""
	}
	created, modified := "metadata/createdOn", "metadata/modifiedOn"
	if n.isLegacy {
		created, modified = legacyCreated, legacyModified
	}
	var clause string
	switch {
	case stamp == "_created":
		clause = timeClause(created, c)
	case stamp == "_modified":
		clause = timeClause(modified, c)
	case strings.HasSuffix(stamp, "By") && c.Test == condition.Equal && !c.IsRange() && !n.isLegacy:
		clause = inFields(wordsOf(c.Value), "metadata/"+stamp[1:])
	}
	if clause == "" {
		return ""
	}
	// A member of the record's own goes before a stamp of that name.
	return "(" + clause + ") " + queryField(record.Path{c.Name}) + ":[* TO *]"
}

// From 2001 to 2033, milliseconds have one length and one first digit, and so are in the same order as text.
const firstSortable, lastSortable = 1_000_000_000_000, 1_999_999_999_999

// timeClause shuts out what is known to be too early or too late, and so keeps a stamp that is indexed in another form.
func timeClause(field string, c *condition.Condition) string {
	from, until := c.Span()
	var outside []string
	if last := min(from.UnixMilli()-1, lastSortable); !from.IsZero() && last >= firstSortable {
		outside = append(outside, fmt.Sprintf("-%s:[%d TO %d]", field, int64(firstSortable), last))
	}
	if first := max(until.UnixMilli(), firstSortable); !until.IsZero() && first <= lastSortable {
		outside = append(outside, fmt.Sprintf("-%s:[%d TO %d]", field, first, int64(lastSortable)))
	}
	if outside == nil {
		return ""
	}
	return everything + " " + strings.Join(outside, " ")
}
