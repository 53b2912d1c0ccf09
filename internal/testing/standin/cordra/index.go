package cordra

import (
	"strconv"
	"strings"
	"time"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
	"kartotek/internal/testing/standin/cordra/lucene"
	"kartotek/internal/testing/standin/cordra/number"
)

// index works out what an object is found and sorted by.
func (s *Server) index(o *object, marks []draft4.Mark) {
	o.terms, o.sortKeys = lucene.Document{}, map[string]string{}
	defer s.noteSortable(o)
	if s.options.Later {
		o.values = map[string][]string{}
		defer o.indexWhole(o.terms)
	}
	switch {
	case s.options.Legacy:
		o.analyser = lucene.Alphanumeric
		o.terms.Add("id", o.id)
	case s.options.Elasticsearch:
		o.terms.Add(lucene.TextID, o.id)
		o.terms.Add(lucene.KeywordID, o.id)
	default:
		o.terms.AddVerbatim("id", o.id)
	}
	o.indexValue("type", o.typeName)
	o.indexValue("createdBy", o.metadata.CreatedBy)
	o.indexTree("", o.content)
	if s.options.Legacy {
		o.indexValue("objatt_internal.created", strconv.FormatInt(o.metadata.CreatedOn, 10))
		o.indexValue("objatt_internal.modified", strconv.FormatInt(o.metadata.ModifiedOn, 10))
	} else {
		o.sortKeys["id"] = o.id
		o.indexValue("objcreated", indexTime(o.metadata.CreatedOn))
		o.indexValue("objmodified", indexTime(o.metadata.ModifiedOn))
		// This puts "admin" and the times in the default field too, as on the real server.
		o.indexTree("metadata", record.MustParse(encode(o.metadata)))
		o.indexTree("userMetadata", o.userMetadata)
	}
	for field, list := range map[string][]string{"aclRead": o.acl.Readers, "aclWrite": o.acl.Writers} {
		for _, name := range list {
			o.terms.Add(field, name)
		}
	}
	if o.account.username != "" {
		o.terms.Add("username", o.account.username)
	}
	if o.typeName == schemaTypeName {
		o.terms.Add("schemaName", o.content.Member("name").Text())
	}
	for _, user := range o.groupUsers {
		o.terms.Add("users", user)
	}
	for _, r := range s.references(marks) {
		if r.keyword.Member("types") != nil {
			o.terms.Add("internal.pointsAt", r.id)
			o.pointsAt = append(o.pointsAt, r.id)
		}
	}
	for _, mark := range marks {
		if field, value := mark.Keyword("search", "altFieldName"), draft4.At(o.content, mark.Path); field != nil && value.Text() != "" {
			o.indexValue(field.Text(), value.Text())
		}
	}
}

// indexValue adds to a field, which sorts by its first value.
func (o *object) indexValue(field, value string) {
	o.terms.AddAs(o.analyser, field, value)
	if o.values != nil {
		o.values[field] = append(o.values[field], value)
	}
	if _, isSet := o.sortKeys[field]; !isSet {
		o.sortKeys[field] = value
	}
}

// indexTree names each field by its pointer, with _ for every array index.
func (o *object) indexTree(field string, node *record.Node) {
	switch value := node.Text(); node.Kind() {
	case record.Array:
		for _, item := range node.Children() {
			o.indexTree(field+"/_", item)
		}
	case record.Object:
		for _, member := range node.Children() {
			o.indexTree(field+record.Path{member.Name()}.Pointer(), member)
		}
	case record.Number:
		o.indexTree(field, record.NewString(number.Decimal(value)))
	case record.String, record.Bool:
		o.indexValue(field, value)
		o.terms.AddAs(o.analyser, lucene.DefaultField, value)
	}
}

func indexTime(milliseconds int64) string {
	return strings.Replace(time.UnixMilli(milliseconds).UTC().Format("20060102150405.000"), ".", "", 1)
}
