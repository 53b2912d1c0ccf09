package csl

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"kartotek/internal/biblio/internal/reading"
)

// item has the variables that have not yet found their place. Each may come as a text, a number or a list.
type item map[string]json.RawMessage

func first(values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[0]
}

// list gives the members of an array, or the one value that stands in its place.
func list(raw json.RawMessage) []json.RawMessage {
	var members []json.RawMessage
	if len(raw) == 0 || json.Unmarshal(raw, &members) == nil {
		return members
	}
	return []json.RawMessage{raw}
}

func scalar(raw json.RawMessage) (value string, isScalar bool) {
	if json.Unmarshal(raw, &value) == nil {
		return value, true
	}
	// Programs that know only floats write a year as 2016.0.
	return strings.TrimSuffix(string(raw), ".0"), raw[0] != '{' && raw[0] != '['
}

// texts gives nil unless all the values are texts or numbers.
func texts(raw json.RawMessage) []string {
	var values []string
	for _, member := range list(raw) {
		value, isScalar := scalar(member)
		if !isScalar {
			return nil
		}
		values = reading.Add(values, value)
	}
	return values
}

// all takes every text of a variable.
func (i item) all(variable string) []string {
	values := texts(i[variable])
	if values != nil {
		delete(i, variable)
	}
	return values
}

// text takes a variable as one line.
func (i item) text(variable string) string { return reading.Line(strings.Join(i.all(variable), "; ")) }

// rich takes a variable that may have markup.
func (i item) rich(variable string) []string {
	var values []string
	for _, value := range i.all(variable) {
		values = reading.Add(values, reading.Line(plain(value)))
	}
	return values
}

func (i item) line(variable string) string { return strings.Join(i.rich(variable), "; ") }

func (i item) variables() []string { return slices.Sorted(maps.Keys(i)) }

// flat words a value of any shape, for the other fields.
func flat(raw json.RawMessage) string {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.UseNumber()
	var value any
	_ = decoder.Decode(&value) // it has been read once
	return reading.Line(strings.Join(leaves(nil, value), "; "))
}

func leaves(found []string, value any) []string {
	switch value := value.(type) {
	case string:
		found = reading.Add(found, value)
	case json.Number:
		found = append(found, value.String())
	case bool:
		found = append(found, map[bool]string{true: "yes", false: "no"}[value])
	case []any:
		for _, member := range value {
			found = leaves(found, member)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			found = leaves(found, value[key])
		}
	}
	return found
}
