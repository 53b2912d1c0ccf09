package cora

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/schema/cora"
)

// source is one of the places that a query's hits come from: a search, or else a type's whole list.
type source struct {
	search string
	// recordTypes are those of its hits that are wanted. A list has one.
	recordTypes []string
	// filtered is set when it may give hits that are not wanted.
	filtered bool
}

// scope is which types a query is about. A name that is both a record type and a validation type is the former.
type scope struct {
	// recordTypes are in the order in which they are searched.
	recordTypes []string
	// only narrows a record type to some of its validation types; without are validation types too.
	only    map[string][]string
	without []string
	// narrowed are the record types that only or without apply to.
	narrowed []string
	// units are the permission units whose records are wanted; nil is all.
	units []string
}

func (o outlook) scopeOf(query client.Query, options cora.Options) scope {
	s := scope{only: map[string][]string{}}
	if query.Mine {
		s.units = options.Units
	}
	all, types := o.AllRecordTypes(), o.types(options)
	split := func(names []string) (recordTypes []string, validationTypes map[string][]string) {
		validationTypes = map[string][]string{}
		for _, name := range names {
			if at := slices.IndexFunc(all, func(t cora.RecordType) bool { return strings.EqualFold(t.ID, name) }); at >= 0 {
				recordTypes = append(recordTypes, all[at].ID)
			} else if found, ok := types.Find(name); ok {
				validationTypes[found.Family.Name] = append(validationTypes[found.Family.Name], found.Name)
			}
		}
		return recordTypes, validationTypes
	}
	whole, partly := split(query.Types)
	excluded, partlyExcluded := split(query.Excluded)
	for _, recordType := range all {
		id := recordType.ID
		// A search that is named decides by itself which types it is about.
		isWhole := slices.Contains(whole, id) || len(query.Types) == 0 && o.isImplied(recordType, query.Search)
		if !isWhole && partly[id] == nil || slices.Contains(excluded, id) || query.Mine && !recordType.HasUnits {
			continue
		}
		s.recordTypes, s.without = append(s.recordTypes, id), append(s.without, partlyExcluded[id]...)
		if !isWhole && len(partly[id]) < len(types.InFamily(id)) {
			s.only[id] = partly[id]
		}
		if s.only[id] != nil || partlyExcluded[id] != nil {
			s.narrowed = append(s.narrowed, id)
		}
	}
	return s
}

func (o outlook) isImplied(recordType cora.RecordType, searchID string) bool {
	if search, found := o.searchNamed(searchID); found {
		return slices.Contains(search.RecordTypes, recordType.ID)
	}
	return !recordType.System
}

func (o outlook) searchNamed(id string) (cora.Search, bool) {
	all := o.AllSearches()
	if at := slices.IndexFunc(all, func(search cora.Search) bool { return search.ID == id }); at >= 0 {
		return all[at], true
	}
	return cora.Search{}, false
}

func (s scope) covers(info cora.Info) bool {
	only := s.only[info.RecordType]
	return slices.Contains(s.recordTypes, info.RecordType) && !slices.Contains(s.without, info.ValidationType) &&
		(only == nil || slices.Contains(only, info.ValidationType)) && (s.units == nil || slices.Contains(s.units, info.Unit))
}

// sourcesFor finds a source for each record type. One that has none is an error only if it was asked for.
func (o outlook) sourcesFor(query client.Query, within scope, as *pass) ([]source, error) {
	var sources []source
	for _, id := range within.recordTypes {
		recordType, _ := o.RecordType(id)
		search, found := o.searchFor(recordType, query)
		at := slices.IndexFunc(sources, func(s source) bool { return s.search == search.ID })
		switch refusal := o.whyNotListed(recordType, query, as); {
		case found && at >= 0:
			sources[at].recordTypes = append(sources[at].recordTypes, id)
		case found:
			sources = append(sources, source{search: search.ID, recordTypes: []string{id}})
		case query.Form != nil, len(query.Types) == 0 && query.Search == "":
		case refusal != nil:
			return nil, refusal
		default:
			sources = append(sources, source{recordTypes: []string{id}})
		}
	}
	for i, each := range sources {
		search, _ := o.searchNamed(each.search)
		sources[i].filtered = slices.ContainsFunc(search.RecordTypes, func(id string) bool {
			return !slices.Contains(each.recordTypes, id) || slices.Contains(within.narrowed, id)
		})
		if within.units != nil && each.search != "" {
			term, _ := o.unitTerm(each.search, within, query.Form)
			sources[i].filtered = sources[i].filtered || term == nil
		}
	}
	return sources, nil
}

// searchFor prefers the search that the query names, then the type's own, then a public one.
func (o outlook) searchFor(recordType cora.RecordType, query client.Query) (cora.Search, bool) {
	usable := slices.DeleteFunc(o.AllSearches(), func(search cora.Search) bool {
		if !slices.Contains(search.RecordTypes, recordType.ID) {
			return true
		}
		if query.Form != nil {
			return search.ID != query.Search
		}
		return !o.searches.offer(search.ID, "search") || o.FreeTextPath(search.ID) == nil
	})
	if len(usable) == 0 {
		return cora.Search{}, false
	}
	rank := func(search cora.Search) int {
		return slices.Index([]bool{search.ID == query.Search, search.ID == recordType.Search, search.Group == "publicSearch", true}, true)
	}
	return slices.MinFunc(usable, func(a, b cora.Search) int { return cmp.Compare(rank(a), rank(b)) }), true
}

// vastTypes are known by name for the sake of old servers, whose record types have no flags.
var vastTypes = []string{"alvin-record", "diva-output"}

// whyNotListed gives nil if a type may be fetched whole. A list has no pages, so the catalogue proper may not.
func (o outlook) whyNotListed(recordType cora.RecordType, query client.Query, as *pass) error {
	isVast := recordType.HasUnits || recordType.HasVisibility || recordType.HasTrash || slices.Contains(vastTypes, recordType.ID)
	switch name := text.Visible(recordType.ID); {
	case !o.recordTypes.offer(recordType.ID, "list"), isVast && as == guest:
		return denial(as, "search "+recordType.ID)
	case isVast:
		return client.Errorf(client.ErrForbidden, "there is no search for %s that you may use, and it may have too many records to list; open one by its id, or ask the repository's administrator", name)
	case query.Raw && strings.Trim(query.Text, "* ") != "":
		return client.Errorf(client.ErrQuery, "there is no search for %s that takes Lucene; search for plain words", name)
	}
	return nil
}
