package combine

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// variantWords start the names and labels of the lists that hold other forms of a name or title. They are folded, and without their spaces.
var variantWords = []string{"variant", "othername", "othertitle", "alternat", "altname", "altlabel", "alttitle", "alias", "aka", "alsoknownas", "andranamn"}

// plainKinds are the values that say no more than that a name is another form.
var plainKinds = []string{"variant", "other", "alternative", "alternativeName", "alternativeTitle"}

// addVariant reports false if the type has no place for another name.
func addVariant(recordType *schema.Type, content *record.Node, name *schema.Slot) (_ *record.Node, hasPlace bool) {
	for _, list := range recordType.Bind(content).Children() {
		if list.Field.Kind != schema.List || list.Locked() != "" || list.IsFull() || !isForVariants(list.Field) {
			continue
		}
		if slices.ContainsFunc(list.Children(), func(held *schema.Slot) bool { return spells(held, name) }) {
			return content, true
		}
		if added, fits := appendName(list, name); fits {
			return withPlainKind(list.In(recordType.Bind(added))), true
		}
	}
	return content, false
}

func isForVariants(field *schema.Field) bool {
	return slices.ContainsFunc([]string{field.Name, field.Label}, func(name string) bool {
		name = strings.Join(text.Words(name), "")
		return slices.ContainsFunc(variantWords, func(word string) bool { return strings.HasPrefix(name, word) })
	})
}

func spells(held, name *schema.Slot) bool {
	texts := func(slot *schema.Slot) (found []string) {
		for _, value := range slot.Values() {
			if value.Field.Kind == schema.Text {
				found = append(found, value.EditText())
			}
		}
		return found
	}
	return slices.Equal(texts(held), texts(name))
}

// appendName copies a name in parts as it is, and puts a plain one in the first text of the repeat.
func appendName(list, name *schema.Slot) (_ *record.Node, fits bool) {
	next := list.Repeat(list.Len())
	if next.Field.IsLeaf() || !name.Field.IsLeaf() {
		return list.Paste(name, list.Len())
	}
	for _, member := range next.Children() {
		if member.Field.Kind == schema.Text && !member.IsAttribute() {
			content, err := member.Assign(name.EditText())
			return content, err == nil
		}
	}
	return nil, false
}

// withPlainKind says of the list's last name that it is a variant, where there is such a choice.
func withPlainKind(list *schema.Slot) *record.Node {
	for _, member := range list.Repeat(list.Len() - 1).Children() {
		for _, kind := range plainKinds {
			at := slices.IndexFunc(member.Field.Choices, func(option schema.Option) bool { return strings.EqualFold(option.Value.Text(), kind) })
			if at >= 0 && member.IsEmpty() {
				return member.Set(member.Field.Choices[at].Value)
			}
		}
	}
	return list.Root().Node
}
