package record

// Digest is the same for trees that are Equal. Exported files hold it, so it must never change for a given tree.
type Digest uint64

// The constants of FNV-1a.
const (
	emptyDigest Digest = 14695981039346656037
	digestPrime Digest = 1099511628211
)

// DigestOfText digests texts, and where one ends and the next begins.
func DigestOfText(texts ...string) Digest {
	d := emptyDigest
	for _, text := range texts {
		d = d.withText(text)
	}
	return d
}

// DigestOf digests a tree, but for its own name.
func DigestOf(n *Node) Digest {
	d := emptyDigest.with(Digest(n.Kind())).withText(n.Text()).withText(n.RepeatID())
	for _, attr := range n.Attrs() {
		d = d.withText(attr.Name).withText(attr.Value)
	}
	var members Digest
	for _, child := range n.Children() {
		switch n.kind {
		case Object:
			members += DigestOf(child).withText(child.name)
		case Group:
			d = d.with(DigestOf(child)).withText(child.name)
		default:
			d = d.with(DigestOf(child))
		}
	}
	return d.with(members)
}

func (d Digest) withText(text string) Digest {
	for i := range len(text) {
		d = (d ^ Digest(text[i])) * digestPrime
	}
	return d.with(Digest(len(text)))
}

// with stirs the bits, since FNV alone never carries a change down to the lower ones.
func (d Digest) with(other Digest) Digest {
	d = (d ^ other) * 0x9E3779B97F4A7C15
	return d ^ d>>32
}
