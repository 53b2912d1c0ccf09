package cora

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"kartotek/internal/record"
	"kartotek/schema/cora/javaregex"
)

// DefinitionTypes are the record types whose records make up a Pool.
var DefinitionTypes = []string{"recordType", "validationType", "metadata", "presentation", "text", "search", "searchTerm"}

// Pool is one system's definitions. It is not changed once it is in use.
type Pool struct {
	definitions
	adding   sync.Mutex
	patterns sync.Map // pattern → compiledPattern
	named    sync.Map // group → map[string][]int, the places of its children by name
	items    sync.Map // collection id → map[string]*metadata, by value
	indexing sync.Once
	indexed  map[string][]*metadata // index term → what is indexed under it
}

// definitions has a map for each type, because ids are unique only within one.
type definitions struct {
	RecordTypes     map[string]RecordType
	ValidationTypes map[string]validationType
	Metadata        map[string]*metadata
	Presentations   map[string]*presentation
	Texts           map[string]translations
	Searches        map[string]Search
	// IndexTerms gives the index term that each search term looks in.
	IndexTerms map[string]string
}

// NewPool returns an empty pool.
func NewPool() *Pool {
	return &Pool{definitions: definitions{
		map[string]RecordType{}, map[string]validationType{}, map[string]*metadata{},
		map[string]*presentation{}, map[string]translations{}, map[string]Search{}, map[string]string{},
	}}
}

// Add takes in one record, if it is a definition. It may be called from several goroutines.
func (p *Pool) Add(recordType string, data *Data) {
	id := data.child(recordInfo).value(infoID)
	p.adding.Lock()
	defer p.adding.Unlock()
	switch recordType {
	case "recordType":
		p.RecordTypes[id] = readRecordType(id, data)
	case "validationType":
		p.ValidationTypes[id] = readValidationType(data)
	case "metadata":
		p.Metadata[id] = readMetadata(id, data)
	case "presentation":
		p.Presentations[id] = readPresentation(data)
	case "text":
		p.Texts[id] = readText(data)
	case "search":
		p.Searches[id] = readSearch(id, data)
	case "searchTerm":
		p.IndexTerms[id] = data.link("indexTerm")
	}
}

// RecordType looks a record type up.
func (p *Pool) RecordType(id string) (RecordType, bool) {
	recordType, found := p.RecordTypes[id]
	return recordType, found
}

// AllRecordTypes lists the record types by id, but bibliographic ones first.
func (p *Pool) AllRecordTypes() []RecordType {
	rank := func(t RecordType) int {
		return slices.Index([]bool{!t.System && (t.HasTrash || t.HasVisibility), !t.System, true}, true)
	}
	return slices.SortedFunc(maps.Values(p.RecordTypes), func(a, b RecordType) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(a.ID, b.ID))
	})
}

// AllSearches lists the searches by id.
func (p *Pool) AllSearches() []Search {
	return slices.SortedFunc(maps.Values(p.Searches), func(a, b Search) int { return cmp.Compare(a.ID, b.ID) })
}

// metadata never gives nil, so that a dangling id is survived.
func (p *Pool) metadata(id string) *metadata {
	if found := p.Metadata[id]; found != nil {
		return found
	}
	return &metadata{ID: id}
}

// childNamed finds a group's first child of a name. If there is none, its Kind is unknown.
func (p *Pool) childNamed(group *metadata, name string) *metadata {
	if places := p.placesOf(group, name); len(places) > 0 {
		return p.metadata(group.Children[places[0]].Metadata)
	}
	return &metadata{}
}

// placesOf finds those of a group's children that have a name.
func (p *Pool) placesOf(group *metadata, name string) []int {
	if len(group.Children) == 0 {
		return nil
	}
	known, found := p.named.Load(group)
	if !found {
		places := map[string][]int{}
		for at, ref := range group.Children {
			name := p.metadata(ref.Metadata).Name
			places[name] = append(places[name], at)
		}
		known, _ = p.named.LoadOrStore(group, places)
	}
	return known.(map[string][]int)[name]
}

// instancesIn lists, for each of a group's children, the positions of its instances in a node.
func (p *Pool) instancesIn(group *metadata, node *record.Node) [][]int {
	instances := make([][]int, len(group.Children))
	for i, child := range node.Children() {
		for _, at := range p.placesOf(group, child.Name()) {
			if p.takes(p.metadata(group.Children[at].Metadata), child) {
				instances[at] = append(instances[at], i)
			}
		}
	}
	return instances
}

func (p *Pool) itemsOf(choice *metadata) map[string]*metadata {
	if known, found := p.items.Load(choice.Target); found {
		return known.(map[string]*metadata)
	}
	items := map[string]*metadata{}
	for _, id := range p.metadata(choice.Target).Items {
		items[p.metadata(id).Name] = p.metadata(id)
	}
	p.items.Store(choice.Target, items)
	return items
}

// allows reports whether a value is legal for a collection variable.
func (p *Pool) allows(choice *metadata, value string) bool {
	if choice.Final != "" {
		return value == choice.Final
	}
	return p.itemsOf(choice)[value] != nil
}

// takes reports whether a node is an instance of a definition. Its kind plays no part.
func (p *Pool) takes(m *metadata, node *record.Node) bool { return p.resembles(m, node, false) }

// resembles is takes that can overlook attributes which are not chosen yet.
func (p *Pool) resembles(m *metadata, node *record.Node, overlookUnchosen bool) bool {
	if node.Name() != m.Name || len(node.Attrs()) != len(m.Attributes) {
		return false
	}
	for _, id := range m.Attributes {
		attribute := p.metadata(id)
		value, found := node.Attr(attribute.Name)
		if unchosen := overlookUnchosen && value == "" && attribute.Final == ""; !found || !unchosen && !p.allows(attribute, value) {
			return false
		}
	}
	return true
}

// referenceFor finds the first of a group's children that a node is an instance of, or gives -1.
func (p *Pool) referenceFor(group *metadata, node *record.Node) int {
	for _, at := range p.placesOf(group, node.Name()) {
		if p.resembles(p.metadata(group.Children[at].Metadata), node, true) {
			return at
		}
	}
	return -1
}

// Knows reports whether the pool defines a record's type and all that it holds.
// If not, the server's definitions have probably changed.
func (p *Pool) Knows(content *record.Node) bool {
	definition, found := p.ValidationTypes[InfoOf(content).ValidationType]
	return found && p.defines(p.metadata(definition.Metadata), content)
}

func (p *Pool) defines(m *metadata, node *record.Node) bool {
	return m.Kind != groupKind || !slices.ContainsFunc(node.Children(), func(child *record.Node) bool {
		at := p.referenceFor(m, child)
		return at < 0 || !p.defines(p.metadata(m.Children[at].Metadata), child)
	})
}

type compiledPattern struct {
	*javaregex.Pattern
	err error
}

func (p *Pool) pattern(source string) compiledPattern {
	if known, found := p.patterns.Load(source); found {
		return known.(compiledPattern)
	}
	var compiled compiledPattern
	compiled.Pattern, compiled.err = javaregex.Compile(source)
	p.patterns.Store(source, compiled)
	return compiled
}

func (c compiledPattern) matches(value string) bool {
	if c.err != nil {
		return false
	}
	matches, undecided := c.Matches(value)
	return matches && undecided == nil
}
