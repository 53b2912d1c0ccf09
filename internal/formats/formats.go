// Package formats reads and writes records as their repositories spell them: plain JSON, or Cora JSON and XML.
package formats

import (
	"errors"
	"fmt"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
)

// Decode reads a record of a type from a user's file. An error continues a sentence about the file.
func Decode(recordType *schema.Type, source string) (*record.Node, error) {
	return DecodeLine(recordType, source, 0)
}

// DecodeLine is Decode for one line of a file, whose number a syntax error then reports. With line 0, source is the whole file.
func DecodeLine(recordType *schema.Type, source string, line int) (*record.Node, error) {
	if !recordType.Root.Element {
		content, err := record.Parse(source)
		if err != nil {
			return nil, fmt.Errorf("is not valid JSON: %w", onLine(err, line))
		}
		return content.Bare(), nil
	}
	content, err := coradata.Decode(source)
	if err != nil {
		return nil, fmt.Errorf("is not a record in Cora JSON or XML: %w", onLine(err, line))
	}
	return content, nil
}

func onLine(err error, line int) error {
	syntax, is := errors.AsType[*record.SyntaxError](err)
	if !is || line == 0 {
		return err
	}
	moved := *syntax
	moved.Line = line
	return &moved
}

// Problem words an error from Decode as a problem of the record, on its field if it has one.
func Problem(err error) schema.Problem {
	if shape, is := errors.AsType[*coradata.ShapeError](err); is {
		return schema.Problem{Path: shape.Path, Label: shape.Path.String(), Message: shape.Reason}
	}
	return schema.Problem{Message: err.Error()}
}

// JSON is a record or a part of one in its repository's JSON.
func JSON(content *record.Node) *record.Node {
	if content.Kind() == record.Group {
		return coradata.ToJSON(content)
	}
	return content
}

// ErrNoXML is a request for the XML of a record that has none.
var ErrNoXML = errors.New("only Cora records have an XML form; use --format json")

// XML is a Cora record or a group of one as Cora XML.
func XML(content *record.Node) (string, error) {
	if content.Kind() != record.Group {
		return "", ErrNoXML
	}
	xml, err := coradata.ToXML(content)
	return strings.TrimSuffix(xml, "\n"), err
}
