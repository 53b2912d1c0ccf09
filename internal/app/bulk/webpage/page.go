// Package webpage writes records as one page that needs no other file: a list, or a finding aid.
package webpage

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"html/template"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

//go:embed page.html
var source string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"plain": plain, "count": text.Count}).Parse(source))
})

// Entry is one record.
type Entry struct {
	ID, Title string
	// Kind is the label of its type.
	Kind   string
	Fields []crosswalk.Labelled
}

// Page keeps its entries on disk until it knows their order.
type Page struct {
	heading, language string
	spool             *os.File
	size              int64
	items             []*item
	byID              map[string]*item
	kinds             []string
	// Discard removes what is on disk.
	Discard func()
}

// item is what stays in memory of an entry.
type item struct {
	Number       int
	offset, size int64
	// Node is nil for a record whose type has no tree.
	Node  *hierarchy.Node
	Parts []*item
	depth int
}

// New takes "" for a heading that the records give, and for English.
func New(heading, labelLanguage string) (*Page, error) {
	spool, remove, err := fsutil.Scratch()
	if err != nil {
		return nil, err
	}
	tag, err := language.Parse(labelLanguage)
	if err != nil {
		tag = language.English
	}
	return &Page{heading: heading, language: tag.String(), spool: spool, byID: map[string]*item{}, Discard: remove}, nil
}

// Add takes a record's place too, or nil if its type has no tree.
func (p *Page) Add(entry Entry, node *hierarchy.Node) error {
	encoded, _ := json.Marshal(entry) // texts cannot fail
	if _, err := p.spool.Write(encoded); err != nil {
		return fsutil.ScratchError(err)
	}
	added := &item{Number: len(p.items) + 1, offset: p.size, size: int64(len(encoded)), Node: withoutContent(node, entry.Title)}
	p.size += added.size
	p.items = append(p.items, added)
	p.byID[strings.Clone(entry.ID)] = added
	if !slices.Contains(p.kinds, entry.Kind) {
		p.kinds = append(p.kinds, entry.Kind)
	}
	return nil
}

// top is what stands before the entries.
type top struct {
	Heading, Language string
	Count             int
	Contents          []*item
}

// Write gives the whole page.
func (p *Page) Write(ctx context.Context, output io.Writer) error {
	head, ordered := top{Heading: "Records", Language: p.language, Count: len(p.items)}, p.items
	if len(p.kinds) == 1 {
		head.Heading = p.kinds[0]
	}
	isAid := p.isFindingAid()
	if isAid {
		var wholes []*item
		wholes, ordered = p.arrange()
		head.Contents, head.Heading = contents(wholes, len(p.items) <= fullContents), "Finding aid"
		if len(wholes) == 1 {
			head.Heading = wholes[0].Node.Title
		}
	}
	head.Heading = cmp.Or(p.heading, head.Heading)
	if err := templates().ExecuteTemplate(output, "top", head); err != nil {
		return err
	}
	for _, next := range ordered {
		entry, err := p.read(next)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := templates().ExecuteTemplate(output, "entry", p.view(entry, next, isAid)); err != nil {
			return err
		}
	}
	return templates().ExecuteTemplate(output, "bottom", nil)
}

func (p *Page) read(i *item) (entry Entry, err error) {
	err = json.NewDecoder(io.NewSectionReader(p.spool, i.offset, i.size)).Decode(&entry)
	return entry, err
}
