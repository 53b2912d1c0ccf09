package oai

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/xmlscan"
)

// MaxValues bounds the elements and attributes of one reply, each of which costs far more in memory than in XML.
const MaxValues = 2_000_000

const dcNamespace = "http://purl.org/dc/elements/1.1/"

func (p *parser) spend(values int) {
	p.values += values
	if p.values > MaxValues {
		p.Refuse("more than %d values", MaxValues)
	}
}

// members gathers values into arrays by name, in the order that the names first come.
type members struct {
	names  []string
	values [][]*record.Node
	// index is made only when there are too many names to look through.
	index map[string]int
}

func (m *members) find(name string) *[]*record.Node {
	const few = 16
	at, known := m.index[name]
	if m.index == nil {
		at = slices.Index(m.names, name)
		known = at >= 0
	}
	if !known {
		at, m.names, m.values = len(m.names), append(m.names, name), append(m.values, nil)
		if m.index != nil {
			m.index[name] = at
		} else if at == few {
			m.index = map[string]int{}
			for i, name := range m.names {
				m.index[name] = i
			}
		}
	}
	return &m.values[at]
}

func (m *members) add(name string, value *record.Node) {
	values := m.find(name)
	*values = append(*values, value)
}

func (m *members) nodes(slab *record.Slab) []*record.Node {
	nodes := make([]*record.Node, len(m.names))
	for i, name := range m.names {
		nodes[i] = slab.Array(name, m.values[i])
	}
	return nodes
}

var noText = record.NewString("")

// readDublinCore gives an object whose every member is an array of texts. The fifteen elements come
// first, and then any others. An attribute is a member such as title@xml:lang, in step with title.
func (p *parser) readDublinCore() *record.Node {
	var others members
	count := 0
	for depth := p.Depth(); p.Child(depth); {
		p.spend(1)
		name := p.Name()
		// An undeclared dc prefix stands for itself.
		if namespace, local := p.Resolved(); namespace == dcNamespace || namespace == "dc" {
			name = local
		}
		var values *[]*record.Node
		if at := elementIndex(name); at >= 0 {
			values, count = &p.elements[at], count+1
		} else {
			values = others.find(name)
		}
		position := len(*values)
		if len(p.Attrs()) == 0 {
			*values = append(*values, p.slab.String("", p.Inner()))
			continue
		}
		attrs := slices.Clone(p.Attrs())
		*values = append(*values, p.slab.String("", p.Inner()))
		for _, attr := range attrs {
			p.putAt(others.find(name+"@"+attr.Name), position, p.slab.String("", attr.Value))
		}
	}
	// One allocation holds the children of the object and of all its arrays.
	nodes := make([]*record.Node, 0, count+min(count, len(elements))+len(others.names))
	var arrays [len(elements)]*record.Node
	present := arrays[:0]
	for i, values := range &p.elements {
		if len(values) > 0 {
			start := len(nodes)
			nodes, p.elements[i] = append(nodes, values...), values[:0]
			present = append(present, p.slab.Array(elements[i].name, slices.Clip(nodes[start:])))
		}
	}
	return record.NewObject(slices.Clip(append(append(nodes[count:], present...), others.nodes(&p.slab)...))...)
}

func (p *parser) putAt(values *[]*record.Node, position int, value *record.Node) {
	p.spend(1 + max(position-len(*values), 0))
	for len(*values) < position && p.Err() == nil {
		*values = append(*values, noText)
	}
	*values = append((*values)[:min(position, len(*values))], value)
}

// readRoot gives any other format as a tree, which is always an object.
func (p *parser) readRoot(namespace string) *record.Node {
	p.inside.Reset()
	tree := p.readTree(namespace)
	if tree.Kind() == record.String {
		return record.NewObject(tree.Named("#text"))
	}
	return tree
}

// readWrapped is readRoot under the element's own name.
func (p *parser) readWrapped() *record.Node {
	namespace, local := p.Resolved()
	return record.NewObject(p.readRoot(namespace).Named(local))
}

// readTree gives an element that has only text as that text. Any other is an object: @name for an attribute, an array
// for the children of each name, and #text for all the text inside, if some is its own. Names in home lose their prefix.
func (p *parser) readTree(home string) *record.Node {
	p.spend(1 + len(p.Attrs()))
	var nodes []*record.Node
	for _, attr := range p.Attrs() {
		nodes = append(nodes, p.slab.String("@"+attr.Name, attr.Value))
	}
	var children members
	start, hasText := p.inside.Len(), false
	for kind := p.Next(); kind == xmlscan.Start || kind == xmlscan.Text; kind = p.Next() {
		if kind == xmlscan.Text {
			words := p.Text()
			p.inside.WriteString(words)
			hasText = hasText || strings.Trim(words, " \t\r\n") != ""
			continue
		}
		namespace, name := p.Resolved()
		if namespace != home {
			name = p.Name()
		}
		children.add(name, p.readTree(home))
	}
	words := p.inside.String()[start:]
	if len(nodes) == 0 && len(children.names) == 0 {
		return p.slab.String("", words)
	}
	if hasText || len(children.names) == 0 && words != "" {
		// Text with markup in it is held again at each level.
		p.spend(min(len(children.names), 1) * len(words) / bytesPerValue)
		nodes = append(nodes, p.slab.String("#text", words))
	}
	return record.NewObject(append(nodes, children.nodes(&p.slab)...)...)
}

const bytesPerValue = 64
