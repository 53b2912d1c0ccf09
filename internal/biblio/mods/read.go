// Package mods reads and writes MODS, the Library of Congress's Metadata Object Description Schema.
package mods

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/charset"
	"kartotek/internal/hint"
)

// Read streams each mods element of a document, whatever it is wrapped in: a collection, METS, SRU or OAI-PMH.
func Read(input io.Reader) iter.Seq2[biblio.Entry, error] {
	return func(yield func(biblio.Entry, error) bool) {
		rest, head, err := reading.Open(input)
		if err == nil {
			err = scan(decoded(rest, head), head, func(entry biblio.Entry) bool { return yield(entry, nil) })
		}
		if err != nil {
			yield(biblio.Entry{}, err)
		}
	}
}

// Parse reads the first mods element of a text in UTF-8.
func Parse(fragment string) (biblio.Description, error) {
	first := biblio.Entry{Problem: errEmpty}
	err := scan(strings.NewReader(fragment), strings.TrimSpace(fragment), func(entry biblio.Entry) bool {
		first = entry
		return false
	})
	if err != nil {
		return biblio.Description{}, err
	}
	return first.Description, first.Problem
}

var errEmpty = errors.New("the record is empty")

func decoded(input io.Reader, head string) io.Reader {
	if declared := charset.Declared(head); declared != nil {
		return charset.Superset(declared).NewDecoder().Reader(input)
	}
	return input
}

func scan(input io.Reader, head string, yield func(biblio.Entry) bool) error {
	if !strings.HasPrefix(head, "<") {
		return reading.NotFormat("MODS", head)
	}
	limited := &reading.Limited{Source: input}
	decoder := xml.NewDecoder(limited)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	isMODS := false
	for depth := 0; ; {
		limited.Renew()
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && isMODS:
			return nil
		case errors.Is(err, io.EOF), err != nil && !isMODS && isSyntax(err) && !strings.Contains(head, "mods"):
			return reading.NotFormat("MODS", head)
		case err != nil:
			return located(err, line)
		}
		switch token := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			isMODS = isMODS || token.Name.Local == "mods" || token.Name.Local == "modsCollection"
			if token.Name.Local != "mods" {
				if depth++; depth > maxDepth {
					return located(errTooDeep, line)
				}
				continue
			}
			record, err := decodeElement(decoder, token, depth+1)
			if err != nil {
				return located(err, line)
			}
			entry := biblio.Entry{Description: describe(record), Line: line}
			if len(record.children) == 0 {
				entry.Problem = errEmpty
			}
			if !yield(entry) {
				return nil
			}
		}
	}
}

func isSyntax(err error) bool {
	_, is := errors.AsType[*xml.SyntaxError](err)
	return is
}

func located(err error, line int) error {
	if syntax, is := errors.AsType[*xml.SyntaxError](err); is {
		return hint.With(fmt.Errorf("line %d: the XML is broken (%s)", syntax.Line, syntax.Msg), "mend it there, or export the file again in UTF-8")
	}
	return fmt.Errorf("line %d: %w", line, err)
}
