package simulation

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// person is the one kind of record that histories have. Its name is never edited.
type person struct {
	Name, A, B      string
	Subjects, Parts []repeat
	// Hidden is kept from readers by a hook, where the repository has one.
	Hidden       string
	IsRestricted bool
	// control is what the repository has added, and must get back.
	control json.RawMessage
}

// repeat has an ID only on Cora, and a Year only if it is a part.
type repeat struct{ ID, Name, Year string }

// facts is a record as the model sees it: a value for each thing that can change by itself. A record that is not there is nil.
type facts map[string]string

func (p *person) facts() facts {
	if p == nil {
		return nil
	}
	f := facts{"name": p.Name, "a": p.A, "b": p.B, "hidden": p.Hidden}
	if p.IsRestricted {
		f["access"] = "restricted"
	}
	for _, subject := range p.Subjects {
		f["subject "+subject.Name] += "x" // twice over if it is doubled
	}
	for _, part := range p.Parts {
		f["part "+part.Name] += "x"
		f["year of "+part.Name] += part.Year
	}
	maps.DeleteFunc(f, func(_, value string) bool { return value == "" })
	return f
}

func (f facts) without(keys ...string) facts {
	rest := maps.Clone(f)
	for _, key := range keys {
		delete(rest, key)
	}
	return rest
}

// change is one fact's. A value is "" where there is none.
type change struct{ key, old, new string }

func (c change) String() string { return fmt.Sprintf("%s: %q→%q", c.key, c.old, c.new) }

// field is the member of the record that the fact is in.
func (c change) field() string {
	first, _, _ := strings.Cut(strings.Replace(c.key, "year of", "part", 1), " ")
	return first
}

func differences(before, after facts) (changes []change) {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(after))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if before[key] != after[key] {
			changes = append(changes, change{key, before[key], after[key]})
		}
	}
	return changes
}

// lookAlikes are names that are easily taken for a correction of each other.
var lookAlikes = map[string]string{"Karlsson": "Larsson", "Box 1": "Box 12", "1879": "1897"}

// jsonPerson is a person in a local catalogue and on Cordra.
type jsonPerson struct {
	Name     string     `json:"name"`
	A        string     `json:"a,omitempty"`
	B        string     `json:"b,omitempty"`
	Subjects []string   `json:"subjects,omitempty"`
	Parts    []jsonPart `json:"parts,omitempty"`
	Hidden   string     `json:"hidden,omitempty"`
	// Seen is added by a hook.
	Seen json.RawMessage `json:"seen,omitempty"`
}

type jsonPart struct {
	Name string `json:"name"`
	Year string `json:"year,omitempty"`
}

const personSchema = `{"type":"object","required":["name"],"properties":{
	"name":{"type":"string","net.cnri.repository":{"preview":{"showInPreview":true,"isPrimary":true}}},
	"a":{"type":"string"},"b":{"type":"string"},
	"subjects":{"type":"array","items":{"type":"string"}},
	"parts":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"year":{"type":"string"}}}},
	"hidden":{"type":"string"},"seen":{"type":"string"}}}`

// jsonFormat spells people as JSON.
type jsonFormat struct{}

func (jsonFormat) encode(p person) string {
	plain := jsonPerson{Name: p.Name, A: p.A, B: p.B, Hidden: p.Hidden, Seen: p.control}
	for _, subject := range p.Subjects {
		plain.Subjects = append(plain.Subjects, subject.Name)
	}
	for _, part := range p.Parts {
		plain.Parts = append(plain.Parts, jsonPart{part.Name, part.Year})
	}
	return toJSON(plain)
}

func (jsonFormat) decode(source string) person {
	plain := fromJSON[jsonPerson](source)
	p := person{Name: plain.Name, A: plain.A, B: plain.B, Hidden: plain.Hidden, control: plain.Seen}
	for _, subject := range plain.Subjects {
		p.Subjects = append(p.Subjects, repeat{Name: subject})
	}
	for _, part := range plain.Parts {
		p.Parts = append(p.Parts, repeat{Name: part.Name, Year: part.Year})
	}
	return p
}

func toJSON[T any](value T) string {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(encoded)
}

func fromJSON[T any](source string) (value T) {
	if err := json.Unmarshal([]byte(source), &value); err != nil {
		panic(fmt.Sprintf("%v in %.300s", err, source))
	}
	return value
}

func jsonLines[T any](output string) (values []T) {
	for line := range strings.Lines(output) {
		values = append(values, fromJSON[T](line))
	}
	return values
}
