package cora

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Options say whom a type is compiled for.
type Options struct {
	// Language is one of Languages.
	Language string
	// Units are the user's permission units; nil when they are not known.
	Units []string
	// Parts are the constrained parts that the user holds in one record; nil is no limit.
	Parts *Parts
}

// Parts lists constrained parts by their nameInData.
type Parts struct{ Read, Write []string }

// definition is one root group, as it applies to one user. It is a type's Rules and Conventions.
type definition struct {
	pool    *Pool
	options Options
	name    string
	root    *metadata
	// newRoot is the group that a record of the type is created by.
	newRoot  *metadata
	isNew    bool
	isSearch bool
	// warnings name what it refers to, but the pool lacks.
	warnings    []string
	recordType  RecordType
	dataDivider string
	// info is the root's recordInfo; a search has none.
	info *metadata
	// layout is the root's presentation; nil if there is none.
	layout      *presentation
	titleLayout func() []placement

	memberLists sync.Map // groupLayout → func() []*schema.Field
	optionLists sync.Map // collection id → []schema.Option
}

// Types compiles every validation type. Their fields are made when they are first asked for.
func (p *Pool) Types(options Options) schema.Types {
	var types schema.Types
	for _, name := range slices.Sorted(maps.Keys(p.ValidationTypes)) {
		compiled, _ := p.Type(name, options)
		types = append(types, compiled)
	}
	return types
}

// Type compiles one validation type.
func (p *Pool) Type(name string, options Options) (*schema.Type, bool) {
	source, found := p.ValidationTypes[name]
	if !found {
		return nil, false
	}
	compile := func(metadataID, presentationID string, isNew bool, options Options) *schema.Type {
		d := &definition{
			pool: p, options: options, name: name, root: p.metadata(metadataID), newRoot: p.metadata(source.NewMetadata),
			isNew: isNew, recordType: p.RecordTypes[source.RecordType], dataDivider: source.DataDivider,
		}
		d.info = p.childNamed(d.root, recordInfo)
		compiled := d.asType(source.Text, source.Help, presentationID)
		compiled.System = slices.Contains(systemTypes, source.RecordType)
		compiled.Family = schema.Family{Name: source.RecordType, Label: cmp.Or(d.text(d.recordType.Text), source.RecordType)}
		return compiled
	}
	compiled := compile(source.Metadata, source.Presentation, false, options)
	options.Parts = nil // nothing announces them before a create
	compiled.ForNew = compile(source.NewMetadata, source.NewPresentation, true, options)
	return compiled, true
}

// SearchForm compiles a search, whose terms are filled in like a record.
func (p *Pool) SearchForm(id string, options Options) (*schema.Type, bool) {
	search, found := p.Searches[id]
	if !found {
		return nil, false
	}
	d := &definition{pool: p, options: options, name: id, root: p.metadata(search.Metadata), isNew: true, isSearch: true, info: &metadata{}}
	d.newRoot = d.root
	return d.asType(search.Text, search.Help, search.Presentation), true
}

// FreeTextPath is where a search takes plain words: by convention its first term. It is nil if there is none.
func (p *Pool) FreeTextPath(searchID string) record.Path {
	include := p.childNamed(p.metadata(p.Searches[searchID].Metadata), "include")
	part := p.childNamed(include, "includePart")
	for _, ref := range part.Children {
		if term := p.metadata(ref.Metadata); term.Kind == textKind && term.Final == "" {
			return record.Path{include.Name, part.Name, term.Name}
		}
	}
	return nil
}

func (d *definition) asType(textID, helpID, presentationID string) *schema.Type {
	label := cmp.Or(d.text(textID), d.name)
	d.layout = d.pool.Presentations[presentationID]
	if d.pool.lacksPresentation(presentationID) {
		d.warnings = append(d.warnings, "fields are not laid out, because the presentations could not be fetched")
	}
	if d.pool.lacksText(textID) {
		d.warnings = append(d.warnings, "fields have no labels or help, because the texts could not be fetched")
	}
	d.titleLayout = sync.OnceValue(func() []placement { return d.layOut(d.root, d.pool.Presentations[d.recordType.ListPresentation]) })
	root := d.instanceField(placement{metadata: d.root, presentation: d.layout, constrained: true})
	root.Label = label
	return &schema.Type{Name: d.name, Label: label, Help: d.text(helpID), Root: root, Rules: d, Conventions: d}
}

// mayRead and mayWrite say what the user may do with a part. Constraints count
// only at the top and inside groups that do not repeat.
func (d *definition) mayRead(ref reference) bool {
	return ref.Constraint != "readWrite" || d.options.Parts == nil ||
		slices.Contains(d.options.Parts.Read, d.pool.metadata(ref.Metadata).Name) || d.mayWrite(ref)
}

func (d *definition) mayWrite(ref reference) bool {
	return ref.Constraint == "" || d.options.Parts == nil || slices.Contains(d.options.Parts.Write, d.pool.metadata(ref.Metadata).Name)
}
