// Package csl reads and writes CSL-JSON, the input of the Citation Style Language.
package csl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/hint"
)

// Read streams an array of items, one item, or an item a line, in UTF-8. It also takes Crossref's and DataCite's dialects.
func Read(input io.Reader) iter.Seq2[biblio.Entry, error] {
	return func(yield func(biblio.Entry, error) bool) {
		if err := scan(input, func(entry biblio.Entry) bool { return yield(entry, nil) }); err != nil {
			yield(biblio.Entry{}, err)
		}
	}
}

// lineCounter counts the line breaks that have passed through it.
type lineCounter struct{ breaks int }

func (c *lineCounter) Write(data []byte) (int, error) {
	c.breaks += bytes.Count(data, []byte("\n"))
	return len(data), nil
}

func scan(input io.Reader, yield func(biblio.Entry) bool) error {
	rest, head, err := reading.Open(input)
	if err != nil {
		return err
	}
	isArray := strings.HasPrefix(head, "[")
	if !isArray && !strings.HasPrefix(head, "{") {
		return reading.NotFormat("CSL-JSON", head)
	}
	var read lineCounter
	limited := &reading.Limited{Source: io.TeeReader(rest, &read)}
	decoder := json.NewDecoder(limited)
	line := func() int {
		var ahead lineCounter
		_, _ = io.Copy(&ahead, decoder.Buffered()) // from memory to a counter
		return 1 + read.breaks - ahead.breaks
	}
	// One turn is a whole array, or all the items that stand alone. Files that were joined have several arrays.
	for {
		if isArray {
			if token, err := decoder.Token(); errors.Is(err, io.EOF) {
				return nil
			} else if token != json.Delim('[') {
				return located(errors.Join(err, errAfterEnd), line())
			}
		}
		for decoder.More() {
			var raw json.RawMessage
			if err := decoder.Decode(&raw); err != nil {
				return located(err, line())
			}
			limited.Renew()
			entry := biblio.Entry{Line: line() - bytes.Count(raw, []byte("\n"))}
			entry.Description, entry.Problem = parse(raw)
			if !yield(entry) {
				return nil
			}
		}
		_, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && !isArray:
			return nil
		case err != nil:
			return located(err, line())
		}
	}
}

var errAfterEnd = errors.New("there is more after the end of the array")

func located(err error, line int) error {
	const advice = "mend it there, or export the file again"
	if syntax, is := errors.AsType[*json.SyntaxError](err); is {
		return hint.With(fmt.Errorf("the JSON is broken in the next item from line %d on (%w)", line, syntax), advice)
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return hint.With(fmt.Errorf("the file is cut short after line %d", line), "download or export it again")
	case errors.Is(err, errAfterEnd):
		return hint.With(fmt.Errorf("line %d: %w", line, errAfterEnd), advice)
	}
	return fmt.Errorf("line %d: %w", line, err)
}

var errNoItem = hint.With(errors.New("this is not a CSL item, as it has no title, name or DOI"), "export the references as CSL-JSON")

func parse(raw []byte) (biblio.Description, error) {
	if !utf8.Valid(raw) {
		return biblio.Description{}, hint.With(errors.New("the item is not in UTF-8"), "save the file as UTF-8")
	}
	var variables item
	if json.Unmarshal(raw, &variables) != nil {
		return biblio.Description{}, errNoItem
	}
	// Crossref's own API wraps the item.
	if wrapped := variables["message"]; wrapped != nil && variables.text("message-type") == "work" {
		variables = nil
		if json.Unmarshal(wrapped, &variables) != nil {
			return biblio.Description{}, errNoItem
		}
	}
	_, isTyped := kindOf(first(texts(variables["type"])))
	d := variables.describe()
	if !isTyped && d.Title == "" && d.Agents == nil && biblio.Values(d.Identifiers, biblio.DOI) == nil {
		return biblio.Description{}, errNoItem
	}
	return d, nil
}
