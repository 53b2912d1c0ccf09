package schema

import (
	"regexp"
	"slices"

	"kartotek/internal/record"
)

// IsConfidential reports whether the value must stay out of files, indexes and messages.
func (f *Field) IsConfidential() bool { return f.Secret || f.Masked }

// WithoutSecrets blanks whatever must not be written to a file.
func (t *Type) WithoutSecrets(content *record.Node) *record.Node {
	if !t.MayHold(content, func(f *Field, node *record.Node) bool {
		return isFilledSecret(f, node) || node.Kind() == record.Unfinished || node.IsContainer() && node.Original() != nil
	}) {
		return content
	}
	return t.Bind(content).rewrite(withoutSecret)
}

func withoutSecret(s *Slot, node *record.Node) *record.Node {
	switch {
	case !s.Field.IsLeaf():
	case s.Field.IsConfidential() && node.Text() != "":
		return record.NewString("").InPlaceOf(node)
	case node.Kind() == record.Unfinished && !s.Field.Element:
		return record.NewUnfinished(s.Field.redact(node.Text())).InPlaceOf(node)
	}
	// A snapshot holds a digest of what a list was, by which a password in that could be guessed.
	if original := node.Original(); original != nil {
		before := &Slot{Field: s.base.fit(original), base: s.base, Node: original}
		if blanked := before.rewriteChildren(withoutSecret); blanked != original {
			return node.WithOriginal(blanked)
		}
	}
	return node
}

// AwaitingSecrets is for content that WithoutSecrets has blanked. It keeps a secret that original
// lacks from being saved empty, and reports whether any was blanked.
func (t *Type) AwaitingSecrets(content, original *record.Node) (marked *record.Node, hasSecrets bool) {
	if !t.MayHoldSecret(content) {
		return content, false
	}
	marked = t.MapValues(content, func(s *Slot) *record.Node {
		if !s.Field.IsConfidential() {
			return s.Node
		}
		hasSecrets = true
		if original == nil || original.At(s.Path()) == nil {
			return s.Node.Provisional()
		}
		return s.Node
	})
	return marked, hasSecrets
}

// maxSecretSearch bounds the look for secret fields in a definition that contains itself.
const maxSecretSearch = 2000

// redact empties the secret members in a group's JSON that does not parse yet.
func (f *Field) redact(typed string) string {
	fields := []*Field{f}
	for at := 0; at < min(len(fields), maxSecretSearch); at++ {
		field := fields[at]
		fields = append(fields, field.members()...)
		if field.Item != nil {
			fields = append(fields, field.Item(0))
		}
		if field.IsConfidential() {
			value := regexp.MustCompile(`("` + regexp.QuoteMeta(field.Name) + `"\s*:\s*)(?:"(?:[^"\\\n]|\\.)*"?|[^,}\n]*)`)
			typed = value.ReplaceAllString(typed, `$1""`)
		}
	}
	return typed
}

// HasNewSecrets reports whether content holds a password that original, which may be nil, does not.
func (t *Type) HasNewSecrets(content, original *record.Node) bool {
	return t.MayHoldSecret(content) && slices.ContainsFunc(t.Changes(original, content), func(c Change) bool {
		return c.After != nil && c.After.Field.IsConfidential() && c.Op != record.Moved && c.After.Node.Text() != ""
	})
}
