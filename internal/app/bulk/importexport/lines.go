package importexport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"kartotek/internal/app/bulk"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/schema"
)

// encodeLine writes a whole record as "content", or the chosen columns as "fields". A version is of use only where it can be imported again.
func (x Export) encodeLine(r bulk.Selected, withVersion bool) exported {
	member := func(name, value string) *record.Node { return record.NewString(value).Named(name) }
	members := append(make([]*record.Node, 0, 6), member("id", r.ID), member("type", r.Type.Name))
	if !r.Modified.At.IsZero() {
		members = append(members, member("modified", r.Modified.At.UTC().Format(time.RFC3339)))
	}
	if len(r.Sets) > 0 {
		members = append(members, record.NewTexts(r.Sets).Named("sets"))
	}
	if len(x.Columns) == 0 {
		if withVersion {
			members = append(members, member("version", newStamp(r.ID, r.Content).String()))
		}
		members = append(members, formats.JSON(r.Content).Bare().Named("content"))
	} else {
		chosen := rowOf(r, x.chosen(), false)
		fields := make([]*record.Node, len(chosen.cells))
		for i, c := range chosen.cells {
			fields[i] = member(c.heading, c.text)
		}
		members = append(members, member("version", chosen.version), record.NewObject(fields...).Named("fields"))
	}
	return exported{id: r.ID, whole: record.NewObject(members...).Compact() + "\n"}
}

func readLines(input io.Reader, name string, give func(entry) error) (err error) {
	readErr := fsutil.EachLine(input, name, func(number int, line string) bool {
		read := decodeLine(line)
		read.row = number
		err = give(read)
		return err == nil
	})
	return cmp.Or(err, readErr)
}

// decodeLine takes a line without the members of an export for the content of a new record.
func decodeLine(line string) entry {
	node, err := record.Parse(line)
	if syntax, is := errors.AsType[*record.SyntaxError](err); is {
		return entry{err: fmt.Errorf("it is not valid JSON at character %d: %s", syntax.Column, syntax.Reason)}
	} else if err != nil {
		return entry{err: err}
	}
	content, fields := node.Member("content"), node.Member("fields")
	if !isEnvelope(node) {
		content, node = node.Bare(), nil
	}
	read := entry{id: textMember(node, "id"), typeName: textMember(node, "type"), version: textMember(node, "version")}
	if content != nil {
		read.whole = func(recordType *schema.Type) (*record.Node, error) {
			if !recordType.Root.Element {
				return content.Named(""), nil
			}
			return formats.Decode(recordType, content.Compact())
		}
		return read
	}
	for _, field := range fields.Members() {
		typed := textMember(fields, field.Name())
		if field.IsContainer() {
			typed = field.Compact()
		}
		read.cells = append(read.cells, typedCell{heading: field.Name(), text: typed})
	}
	return read
}

func isEnvelope(line *record.Node) bool {
	for _, member := range line.Members() {
		if !slices.Contains([]string{"id", "type", "modified", "sets", "version", "content", "fields"}, member.Name()) {
			return false
		}
	}
	return line.Member("content").IsContainer() || line.Member("fields").Kind() == record.Object ||
		line.Member("content") != nil && strings.HasPrefix(line.Member("version").Text(), stampPrefix)
}

func textMember(object *record.Node, name string) string {
	if member := object.Member(name); member.Kind() != record.Null {
		return member.Text()
	}
	return ""
}
