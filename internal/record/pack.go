package record

import "kartotek/internal/packing"

// What a packed node has besides its kind, name and text. This is a stored format: flags may only be added.
const (
	packedRepeatID = 1 << iota
	packedAttrs
	packedChildren
	packedSource
	packedSourceKey
	packedLayout
	packedMargins
	packedHint
	packedProvisional
	packedPrefilled
)

func (n *Node) packingFlags() (flags int) {
	// Children and layout are left out where the source holds them.
	for i, has := range [...]bool{
		n.repeatID != "", len(n.attrs) > 0, len(n.children) > 0 && n.source == "", n.source != "", n.sourceKey != "",
		n.layout != nil && n.source == "", n.margins != nil, n.hint != nil, n.provisional, n.prefilled,
	} {
		if has {
			flags |= 1 << i
		}
	}
	return flags
}

// Pack appends all that Snapshot keeps of a tree but its lineage, in a form that is quick enough for a million of them.
func Pack(packed []byte, n *Node) []byte {
	if packed = packing.Number(packed, int(n.Kind())); n == nil {
		return packed
	}
	flags := n.packingFlags()
	packed = packing.Texts(packing.Number(packed, flags), n.name, n.text)
	for _, text := range [...]string{n.repeatID, n.source, n.sourceKey, n.Hint()} {
		if text != "" {
			packed = packing.Texts(packed, text)
		}
	}
	if flags&packedAttrs != 0 {
		packed = packing.Number(packed, len(n.attrs))
		for _, attr := range n.attrs {
			packed = packing.Texts(packed, attr.Name, attr.Value)
		}
	}
	if flags&packedLayout != 0 {
		packed = packing.Texts(packed, n.layout.opening, n.layout.closing)
		packed = packing.Texts(packing.Number(packed, len(n.layout.commas)), n.layout.commas...)
	}
	if flags&packedMargins != 0 {
		packed = packing.Texts(packed, n.margins.before, n.margins.after)
	}
	if flags&packedChildren != 0 {
		packed = packing.Number(packed, len(n.children))
		for _, child := range n.children {
			packed = Pack(packed, child)
		}
	}
	return packed
}

// Unpack reads what Pack wrote. Damage fails the reader.
func Unpack(r *packing.Reader) *Node { return unpack(r, 0) }

// maxPackedDepth is beyond what any parser lets through, and within what the stack holds.
const maxPackedDepth = 20_000

func unpack(r *packing.Reader, depth int) *Node {
	kind := r.Number()
	if kind > int(Unfinished) || depth > maxPackedDepth {
		r.Fail()
	}
	if r.Failed || kind == int(Absent) {
		return nil
	}
	flags := r.Number()
	textIf := func(flag int) string {
		if flags&flag == 0 {
			return ""
		}
		return r.Text()
	}
	n := &Node{
		kind: Kind(kind), provisional: flags&packedProvisional != 0, prefilled: flags&packedPrefilled != 0, name: r.Text(), text: r.Text(),
		repeatID: textIf(packedRepeatID), source: textIf(packedSource), sourceKey: textIf(packedSourceKey), hint: optional(textIf(packedHint)),
	}
	if flags&packedAttrs != 0 {
		for range r.Count() {
			n.attrs = append(n.attrs, Attr{r.Text(), r.Text()})
		}
	}
	if flags&packedLayout != 0 {
		n.layout = &layout{opening: r.Text(), closing: r.Text()}
		for range r.Count() {
			n.layout.commas = append(n.layout.commas, r.Text())
		}
	}
	if flags&packedMargins != 0 {
		n.margins = &margins{r.Text(), r.Text()}
	}
	if flags&packedChildren != 0 {
		n.unpackChildren(r, depth+1)
	} else if n.source != "" && n.IsContainer() {
		parsed, err := Parse(n.source)
		if err != nil {
			r.Fail()
			return nil
		}
		n.holding(parsed.children).layout = parsed.layout
	}
	return n
}

func (n *Node) unpackChildren(r *packing.Reader, depth int) {
	const usual = 32
	count := r.Count()
	n.children = make([]*Node, 0, min(count, usual))
	for range count {
		child := unpack(r, depth)
		if child == nil {
			r.Fail()
			return
		}
		n.children = append(n.children, child)
	}
	n.holding(n.children)
}
