package alveo

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/client/conformance"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
	standin "kartotek/internal/testing/standin/alveo"
)

// A collection stands for the suite's person, and an item for its work.
func TestConformance(t *testing.T) {
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		conformance.Run(t, func(t *testing.T) conformance.Subject {
			c, _ := start(t, standin.Options{Version: version})
			lacks := []conformance.Ability{conformance.Links, conformance.Removals, conformance.CountedWrites, conformance.ForgivingWords}
			if strings.HasPrefix(version, "v3.6") {
				lacks = append(lacks, conformance.FileRemovals)
			}
			return conformance.Subject{
				Repository: c,
				Lacks:      lacks,
				Fixed: &conformance.FixedTypes{
					Person: CollectionType, Work: ItemType, Native: native, Plain: plain, PermanentPersons: true,
					IsNative: func(content *record.Node) bool { return content.Member(identifierMember) != nil },
					Keep: func(native, stored *record.Node) *record.Node {
						return native.WithMember(identifierMember, stored.Member(identifierMember))
					},
				},
			}
		})
	})
}

var (
	serial      atomic.Int64
	nativeNames = map[string]string{"title": "title", "note": "publisher", "year": "created", "tags": "contributor"}
)

func native(typeName string, plain *record.Node, marker string) *record.Node {
	name := fmt.Sprintf("%s-%d", marker, serial.Add(1))
	if typeName == CollectionType {
		return texts(nameMember, name, "title", plain.Member("name").Text())
	}
	content := texts(collectionMember, "letters", identifierMember, name)
	for _, member := range plain.Members() {
		if as := nativeNames[member.Name()]; as != "" {
			content = content.WithMember(as, field{}.node(valuesOf(member)))
		}
	}
	if tags := plain.Member("tags"); tags != nil {
		content = content.WithMember("contributor", tags)
	}
	return content
}

func plain(native *record.Node) *record.Node {
	content := record.NewObject()
	for name, as := range nativeNames {
		if value := native.Member(as); value != nil {
			content = content.WithMember(name, value)
		}
	}
	if year, is := record.NewNumber(native.Member("created").Text()); is {
		content = content.WithMember("year", year)
	}
	return content
}
