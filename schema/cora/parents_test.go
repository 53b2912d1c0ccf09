package cora_test

import (
	"testing"

	"kartotek/internal/testing/corapools"
	"kartotek/schema/cora"
)

func TestTheParentIsTheRelationThatAnAttributeMarksAsTheWhole(t *testing.T) {
	for _, c := range []struct{ pool, typeName, path string }{
		{"alvin-mini", "record", "relatedTo[relatedToType=host]/0/record"},
		{"alvin-mini", "organisation", "related[type=parentOrganisation]/0/organisation"},
		{"alvin-2022", "organisation", "relatedOrganisation[type=parentOrganisation]/0"},
	} {
		recordType, _ := corapools.Pool(t, c.pool).Type(c.typeName, cora.Options{})
		if link := recordType.ParentLink(); link == nil || link.Path.String() != c.path {
			t.Fatalf("%s of %s has the parent link %+v", c.typeName, c.pool, link)
		}
		content := recordType.New()
		for _, parent := range []string{recordType.LinkName() + "/1", recordType.LinkName() + "/2", ""} {
			var err error
			if content, err = recordType.WithParent(content, parent); err != nil || recordType.ParentOf(content) != parent {
				t.Fatalf("under %q, %s is %s: %v", parent, c.typeName, content.Compact(), err)
			}
		}
	}
}
