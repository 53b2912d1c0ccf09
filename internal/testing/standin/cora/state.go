package cora

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/metadata"
	"kartotek/internal/testing/standin/cora/solr"
)

// State is the storage and the search index. Any number of servers can start from one.
type State struct {
	records  map[data.Key]*entry
	index    map[data.Key]*entry // the index has its own copies, which can fall behind
	incoming map[data.Key]int
	pool     metadata.Pool
	saves    int
	sequence int64
}

// entry is one version of a record, with what was collected from it. Once stored it never changes.
type entry struct {
	data.Key
	data     *data.Node
	links    []data.Key
	terms    map[string][]string // by storage key
	document solr.Document
	order    int
}

// NewState stores records as they are, unchecked.
func NewState(records ...Record) *State {
	s := &State{records: map[data.Key]*entry{}, index: map[data.Key]*entry{}, incoming: map[data.Key]int{}}
	s.putAll(records)
	return s
}

func (s *State) clone() *State {
	twin := *s
	twin.records, twin.index, twin.incoming = maps.Clone(s.records), maps.Clone(s.index), maps.Clone(s.incoming)
	return &twin
}

// putAll stores everything first, since collecting needs the definitions among the records.
func (s *State) putAll(records []Record) {
	for _, r := range records {
		s.store(&entry{Key: data.Key{Type: r.Type, ID: r.ID}, data: r.Data.Clone()})
	}
	if s.pool == nil || slices.ContainsFunc(records, func(r Record) bool { return r.Type == "metadata" }) {
		s.compile()
	}
	for _, r := range records {
		collected, _ := s.collect(data.Key{Type: r.Type, ID: r.ID}, s.get(r.Type, r.ID)) // as much as fits its definition
		s.store(collected)
		s.index[collected.Key] = collected
	}
}

func (s *State) compile() {
	sources := map[string]*data.Node{}
	for _, e := range s.all("metadata") {
		sources[e.ID] = e.data
	}
	s.pool = metadata.NewPool(sources)
}

func (s *State) get(recordType, id string) *data.Node {
	if e := s.records[data.Key{Type: recordType, ID: id}]; e != nil {
		return e.data
	}
	return nil
}

func (s *State) follow(link *data.Node) *data.Node {
	target := link.Target()
	return s.get(target.Type, target.ID)
}

// all lists a type in the order of saving.
func (s *State) all(recordType string) []*entry {
	return selectFrom(s.records, func(e *entry) bool { return e.Type == recordType })
}

func selectFrom(entries map[data.Key]*entry, wanted func(*entry) bool) []*entry {
	var found []*entry
	for _, e := range entries {
		if wanted(e) {
			found = append(found, e)
		}
	}
	slices.SortFunc(found, func(a, b *entry) int { return cmp.Compare(a.order, b.order) })
	return found
}

func (s *State) store(e *entry) {
	s.remove(e.Key)
	s.saves++
	e.order, s.records[e.Key] = s.saves, e
	for _, target := range e.liveLinks() {
		s.incoming[target]++
	}
	if number, err := strconv.ParseInt(e.ID, 10, 32); err == nil {
		s.sequence = max(s.sequence, number)
	}
}

func (s *State) remove(key data.Key) {
	if old := s.records[key]; old != nil {
		for _, target := range old.liveLinks() {
			s.incoming[target]--
		}
		delete(s.records, key)
	}
}

// liveLinks are those that count as incoming at their targets.
func (e *entry) liveLinks() []data.Key {
	if inTrash(e.data) {
		return nil
	}
	return e.links
}

func inTrash(record *data.Node) bool { return record.Text("recordInfo", "inTrashBin") == "true" }

// uses reads a switch of a record type, such as useTrashBin.
func (s *State) uses(recordType, setting string) bool {
	return s.get("recordType", recordType).Text(setting) == "true"
}

// definition is the group that covers all the variants of a type.
func (s *State) definition(recordType string) *metadata.Definition {
	return s.pool[s.get("recordType", recordType).Target("metadataId").ID]
}

// collect gathers a record's links, storage terms and index terms.
func (s *State) collect(key data.Key, record *data.Node) (*entry, error) {
	e := &entry{Key: key, data: record, terms: map[string][]string{}, document: solr.Document{}}
	err := s.definition(key.Type).Walk(record, func(reference metadata.Reference, n *data.Node) {
		value := n.Value
		if target := n.Target(); reference.IsLink() && target.Type != "" && target.ID != "" {
			value = target.Type + "_" + target.ID
			if !slices.Contains(e.links, target) {
				e.links = append(e.links, target)
			}
		}
		for _, id := range reference.CollectTerms {
			term := s.get("collectTerm", id)
			if key := storageKey(term); key != "" {
				e.terms[key] = append(e.terms[key], value)
			}
			if field := indexField(term); field != "" {
				e.document.Add(field, value)
			}
		}
	})
	return e, err
}

func storageKey(collectTerm *data.Node) string { return collectTerm.Text("extraData", "storageKey") }

func indexField(collectTerm *data.Node) string {
	if name := collectTerm.Text("extraData", "indexFieldName"); name != "" {
		return solr.Field(name, collectTerm.Text("extraData", "indexType"))
	}
	return ""
}
