package realschemas

import (
	"math/rand/v2"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Invent makes up a record in random variants of a type, since most published schemas come with no instance.
// Its values have the right kinds, but need not keep the other rules.
func Invent(recordType *schema.Type, seed int) *record.Node {
	made := inventor{rand.New(rand.NewPCG(uint64(seed), 0))}.value(recordType.Root, 0)
	if made == nil {
		return record.NewObject()
	}
	return record.MustParse(recordType.Prepare(made, nil).Compact())
}

type inventor struct{ *rand.Rand }

var (
	texts  = []string{"Röda rummet", "007", "12", "true", "a | b", "", " x ", "two\nlines", `\\server`, "=1+1", "https://example.org/a", "1879-11-14"}
	others = []string{`"text"`, `"12"`, `12`, `null`, `{"a":[1,"1"]}`, `[]`, `["a"]`}
)

func (in inventor) value(field *schema.Field, depth int) *record.Node {
	const maxDepth = 6
	if field.Forms != nil {
		field = field.Forms()[in.IntN(len(field.Forms()))]
	}
	switch {
	case depth > maxDepth || field.IsGenerated() || field.IsConfidential():
		return nil
	case field.Fixed != nil:
		return field.Fixed
	}
	var inside []*record.Node
	switch field.Kind {
	case schema.Text:
		return record.NewString(texts[in.IntN(len(texts))])
	case schema.Link:
		return record.NewString("test/1")
	case schema.Number:
		return record.MustParse("12")
	case schema.Boolean:
		return record.NewBool(in.IntN(2) == 0)
	case schema.Choice:
		return field.Choices[in.IntN(len(field.Choices))].Value
	case schema.List:
		for position := range in.IntN(3) {
			if item := in.value(field.Item(position), depth+1); item != nil {
				inside = append(inside, item.Named(""))
			}
		}
		return record.NewArray(inside...)
	case schema.Group:
		for _, member := range field.Members() {
			if !member.Required && in.IntN(2+depth) > 0 {
				continue
			}
			if value := in.value(member, depth+1); value != nil {
				inside = append(inside, value.Named(member.Name))
			}
		}
		return record.NewObject(inside...)
	}
	return record.MustParse(others[in.IntN(len(others))])
}
