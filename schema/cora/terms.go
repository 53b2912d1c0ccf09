package cora

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// A search's terms are all texts. One on a link is known only by what its index term is
// collected from, and finds the link as recordType_id.

// linkedTypes are the record types that a term finds links to. It gives nil unless the term finds only links.
func (p *Pool) linkedTypes(term *metadata) (recordTypes []string) {
	p.indexing.Do(func() {
		p.indexed = map[string][]*metadata{}
		for _, group := range p.Metadata {
			for indexTerm, children := range group.Indexed {
				for _, id := range children {
					p.indexed[indexTerm] = append(p.indexed[indexTerm], p.metadata(id))
				}
			}
		}
	})
	if term.Kind != textKind || term.Final != "" {
		return nil
	}
	for _, source := range p.indexed[p.IndexTerms[term.Name]] {
		if source.Kind != linkKind {
			return nil
		}
		recordTypes = append(recordTypes, source.Target)
	}
	slices.Sort(recordTypes)
	return slices.Compact(recordTypes)
}

// shapeLinkTerm gives a term on a link a picker, and reports whether it is one.
func (d *definition) shapeLinkTerm(field *schema.Field, term *metadata) bool {
	recordTypes := d.pool.linkedTypes(term)
	if recordTypes == nil {
		return false
	}
	field.Kind = schema.Link
	field.Link = &schema.LinkRule{Types: recordTypes, Codec: termCodec{recordTypes, d.pool.pattern(term.Pattern)}}
	for _, recordType := range d.pool.unitTypes(d.pool.Searches[d.name]) {
		for _, unit := range d.options.Units {
			if slices.Contains(recordTypes, recordType) {
				field.Link.OwnUnits = append(field.Link.OwnUnits, recordType+"/"+unit)
			}
		}
	}
	return true
}

// termCodec spells a link as the index does. What is no id is taken for Lucene, and left alone.
type termCodec struct {
	recordTypes []string
	pattern     compiledPattern
}

var plainID = text.Pattern(`^[\pL\pN][\pL\pN_.:-]*$`)

func (c termCodec) Target(stored *record.Node) string {
	indexed := stored.Text()
	if inner, isQuoted := strings.CutPrefix(indexed, `"`); isQuoted {
		indexed = strings.TrimSuffix(inner, `"`)
	}
	for _, recordType := range slices.Backward(c.recordTypes) { // a_b before a
		if id, found := strings.CutPrefix(indexed, recordType+"_"); found {
			return recordType + "/" + id
		}
	}
	return indexed
}

func (c termCodec) Store(typed string) (*record.Node, error) {
	recordType, id, hasType := strings.Cut(c.Target(record.NewString(typed)), "/")
	if !hasType && len(c.recordTypes) == 1 {
		recordType, id = c.recordTypes[0], typed
	}
	isPicked := typed == recordType+"/"+id && !strings.ContainsAny(id, `"\`)
	if !slices.Contains(c.recordTypes, recordType) || !isPicked && !plainID().MatchString(id) {
		return record.NewString(typed), nil
	}
	return record.NewString(c.spell(recordType, id)), nil
}

// spell quotes the link if the term allows that, since an index of words would split it at a hyphen.
func (c termCodec) spell(recordType, id string) string {
	indexed := recordType + "_" + id
	if quoted := `"` + indexed + `"`; c.pattern.matches(quoted) {
		return quoted
	}
	return indexed
}

// unitTypes are the record types whose ids are permission units in what a search finds, the surest first.
func (p *Pool) unitTypes(search Search) []string {
	recordTypes := []string{infoUnit}
	if len(search.RecordTypes) != 1 {
		return recordTypes
	}
	if holder, has := alvin.holderTypes[search.RecordTypes[0]]; has {
		recordTypes = append(recordTypes, holder)
	}
	return recordTypes
}

// UnitTerm narrows a search to some permission units. The path is nil if the search has no term that can.
func (p *Pool) UnitTerm(searchID string, units []string) (path record.Path, value string) {
	search := p.Searches[searchID]
	include := p.childNamed(p.metadata(search.Metadata), "include")
	part := p.childNamed(include, "includePart")
	for _, recordType := range p.unitTypes(search) {
		for _, ref := range part.Children {
			term := p.metadata(ref.Metadata)
			path := record.Path{include.Name, part.Name, term.Name}
			if !slices.Contains(p.linkedTypes(term), recordType) || slices.Equal(path, p.FreeTextPath(searchID)) {
				continue
			}
			codec := termCodec{pattern: p.pattern(term.Pattern)}
			links := make([]string, len(units))
			for i, unit := range units {
				links[i] = codec.spell(recordType, unit)
			}
			if value := strings.Join(links, " OR "); codec.pattern.matches(value) {
				return path, value
			}
		}
	}
	return nil, ""
}
