package bulk

import (
	"fmt"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/schema"
)

// countedLinks stores a link as its id, and counts how often one is read.
type countedLinks struct {
	schema.LinkCodec
	reads int
}

func (c *countedLinks) Target(node *record.Node) string {
	c.reads++
	return node.Text()
}

func TestEachLinkIsReadAFewTimesToFindTheNewOnes(t *testing.T) {
	const count = 200
	codec := &countedLinks{}
	link := &schema.Field{Kind: schema.Link, Link: &schema.LinkRule{Codec: codec}}
	recordType := &schema.Type{Root: &schema.Field{Kind: schema.List, Item: func(int) *schema.Field { return link }}}
	from := func(first int) *record.Node {
		var ids []string
		for i := range count {
			ids = append(ids, fmt.Sprint("person/", first+i))
		}
		return record.NewTexts(ids)
	}
	added := newLinks(save.Plan{Type: recordType, Base: &client.Record{Content: from(0)}, Content: from(3)})
	if len(added) != 3 || codec.reads > 10*count {
		t.Errorf("%d are new, after %d reads", len(added), codec.reads)
	}
}
