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
	packedLineage

	allFlags = -1
)

func (n *Node) packingFlags() (flags int) {
	// Children, layout and lineage are left out where the source holds them.
	for i, has := range [...]bool{
		n.repeatID != "", len(n.attrs) > 0, len(n.children) > 0 && n.source == "", n.source != "", n.sourceKey != "",
		n.layout != nil && n.source == "", n.margins != nil, n.hint != nil, n.provisional, n.prefilled,
		n.lineage != nil && n.source == "",
	} {
		if has {
			flags |= 1 << i
		}
	}
	return flags
}

// Pack appends a tree in its stored form, which is quick enough for a million of them.
// It leaves out the lineage, which the format of the offline copy has no place for.
func Pack(packed []byte, n *Node) []byte { return pack(packed, n, allFlags&^packedLineage) }

func pack(packed []byte, n *Node, wanted int) []byte {
	packed = packing.Number(packed, int(n.Kind()))
	if n == nil {
		return packed
	}
	flags := n.packingFlags() & wanted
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
			packed = pack(packed, child, wanted)
		}
	}
	if flags&packedLineage != 0 {
		packed = packing.Uint64(packed, uint64(n.rootDigest()))
		packed = packing.Number(packed, len(n.lineage.ids))
		for _, id := range n.lineage.ids {
			packed = packing.Uint64(packed, uint64(id))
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
	if flags&packedLineage != 0 {
		n.unpackLineage(r)
	}
	return n
}

func (n *Node) unpackLineage(r *packing.Reader) {
	n.lineage = &lineage{digest: Digest(r.Uint64())}
	for range r.Count() {
		n.lineage.ids = append(n.lineage.ids, childID(r.Uint64()))
	}
	// Ids that do not match the children tell nothing, and the tree is whole without them.
	if n.lineage.ids != nil && len(n.lineage.ids) != len(n.children) {
		n.lineage = nil
	}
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
