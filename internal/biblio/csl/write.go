package csl

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/text"
)

type writer struct {
	output io.Writer
	// uses counts how often each id has been asked for.
	uses map[string]int
}

// NewWriter writes an array with an item on each line. An id that is taken gets a number: "a", "a-2".
func NewWriter(output io.Writer) biblio.Writer {
	return &writer{output: output, uses: map[string]int{}}
}

func (w *writer) Write(id string, d biblio.Description) (lost []string, err error) {
	line := bytes.NewBufferString(cmp.Or(text.If(len(w.uses) == 0, "[\n"), ",\n"))
	c := citation{variables: map[string]any{"id": w.unique(id)}}
	c.fill(d)
	encoder := json.NewEncoder(line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(c.variables); err != nil {
		return nil, err
	}
	_, err = w.output.Write(bytes.TrimSuffix(line.Bytes(), []byte("\n")))
	return reading.Distinct(c.lost), err
}

func (w *writer) Close() error {
	_, err := io.WriteString(w.output, cmp.Or(text.If(len(w.uses) == 0, "[]\n"), "\n]\n"))
	return err
}

func (w *writer) unique(wanted string) string {
	wanted = cmp.Or(wanted, "item")
	id := wanted
	for w.uses[id] > 0 {
		w.uses[wanted]++
		id = fmt.Sprintf("%s-%d", wanted, w.uses[wanted])
	}
	w.uses[id] = 1
	return id
}

type name struct {
	Family  string `json:"family,omitempty"`
	Given   string `json:"given,omitempty"`
	Suffix  string `json:"suffix,omitempty"`
	Literal string `json:"literal,omitempty"`
}

type date struct {
	Parts   [][]int `json:"date-parts,omitempty"`
	Literal string  `json:"literal,omitempty"`
}

// citation is an item being made. A variable is a string, a date or a list of names.
type citation struct {
	variables map[string]any
	lost      []string
}

func (c *citation) set(variable, value string) {
	if value != "" {
		c.variables[variable] = literal(value)
	}
}

func (c *citation) lose(isLost bool, label string) {
	if isLost {
		c.lost = append(c.lost, label)
	}
}

var pageCount = text.Pattern(`^(\d+)(?: (?:pages|pp?\.?|s\.|S\.))?$`)

func (c *citation) fill(d biblio.Description) {
	c.set("type", cmp.Or(first(types[d.Kind]), "document"))
	c.lose(types[d.Kind] == nil, "Kind")
	c.set("title", reading.Join(": ", d.Title, d.Subtitle))
	c.set("title-short", text.If(d.Subtitle != "", d.Title))
	c.set("part-title", d.Part)
	c.lose(len(d.OtherTitles) > 0, "Other titles")
	c.lose(d.Responsibility != "", "Responsibility")
	for _, agent := range d.Agents {
		c.agent(agent)
	}
	c.set("edition", d.Edition)
	c.set("publisher-place", strings.Join(d.Places, "; "))
	c.set("publisher", strings.Join(d.Publishers, "; "))
	c.issued(d.Issued)
	if len(d.Languages) > 0 {
		c.set("language", biblio.LanguageTag(d.Languages[0]))
	}
	c.lose(len(d.Languages) > 1, "Languages after the first")
	if count := pageCount().FindStringSubmatch(d.Extent); count != nil {
		c.set("number-of-pages", count[1])
	} else {
		c.lose(d.Extent != "", "Extent")
	}
	c.set("dimensions", d.Dimensions)
	c.set("abstract", d.Summary)
	c.set("note", strings.Join(d.Notes, "\n\n"))
	c.subjects(d.Subjects)
	if len(d.Series) > 0 {
		c.set("collection-title", d.Series[0].Title)
		c.set("collection-number", d.Series[0].Number)
	}
	c.lose(len(d.Series) > 1, "Series after the first")
	c.set("container-title", d.Host.Title)
	c.set("volume", d.Host.Volume)
	c.set("issue", d.Host.Issue)
	c.set("page", reading.Join("-", d.Host.FirstPage, d.Host.LastPage))
	c.identifiers(d)
	c.set("call-number", d.ShelfMark)
	c.lose(d.Rights != "", "Rights")
	for _, other := range d.Other {
		c.lose(true, cmp.Or(other.Label, other.Field))
	}
}

func (c *citation) agent(a biblio.Agent) {
	written := name{Family: literal(a.Family), Given: literal(a.Given), Suffix: literal(a.Addition)}
	if a.Name != "" {
		written = name{Literal: literal(a.Inverted())}
	}
	c.lose(a.Life() != "", "Dates of life")
	c.lose(len(a.Identifiers) > 0, "Identifiers of names")
	var variables []string
	for _, code := range a.Roles {
		at := slices.IndexFunc(roles, func(r role) bool { return r.code == code })
		switch {
		case at >= 0:
			variables = append(variables, roles[at].variable)
		case slices.Contains(makers, code):
			variables = append(variables, "author")
		default:
			variables = append(variables, "contributor")
		}
		c.lose(at < 0 && code != "cre", "Role "+biblio.RoleTerm(code))
	}
	if variables == nil {
		variables = []string{"author"}
	}
	for _, variable := range reading.Distinct(variables) {
		if names, _ := c.variables[variable].([]name); written != (name{}) {
			c.variables[variable] = append(names, written)
		}
	}
}

func (c *citation) issued(issued biblio.Date) {
	numbers := func(parts ...string) (found []int) {
		for _, part := range parts {
			number, err := strconv.Atoi(part)
			if err != nil {
				break
			}
			found = append(found, number)
		}
		return found
	}
	start, end := numbers(issued.Year, issued.Month, issued.Day), numbers(issued.EndYear)
	switch {
	case start == nil && issued.String() == "":
	case start == nil:
		c.variables["issued"] = date{Literal: issued.String()}
	case end == nil:
		c.variables["issued"] = date{Parts: [][]int{start}, Literal: issued.Text}
	default:
		// Processors refuse a range whose ends have different numbers of parts.
		c.variables["issued"] = date{Parts: [][]int{start[:1], end}, Literal: issued.Text}
		c.lose(len(start) > 1, "Month and day of a span")
	}
}

func (c *citation) subjects(subjects []biblio.Subject) {
	var headings []string
	for _, subject := range subjects {
		headings = append(headings, subject.Text)
		c.lose(subject.Kind != "" || subject.Vocabulary != "", "Kinds and vocabularies of subjects")
	}
	// Commas are the usual separator. Where headings have their own, semicolons take over.
	if strings.ContainsAny(strings.Join(headings, ""), ",;") {
		c.set("keyword", strings.Join(headings, "; ")+text.If(len(headings) == 1, ";"))
	} else {
		c.set("keyword", strings.Join(headings, ", "))
	}
}

func (c *citation) identifiers(d biblio.Description) {
	isNumber := func(id biblio.Identifier) bool { return id.Scheme == biblio.ISBN || id.Scheme == biblio.ISSN }
	all := slices.Concat(d.Identifiers, d.Host.Identifiers)
	c.set("ISBN", strings.Join(biblio.Values(all, biblio.ISBN), ", "))
	c.set("ISSN", strings.Join(biblio.Values(all, biblio.ISSN), ", "))
	rest := slices.DeleteFunc(slices.Clone(d.Identifiers), isNumber)
	for _, single := range singles {
		if at := slices.IndexFunc(rest, func(id biblio.Identifier) bool { return id.Scheme == single.scheme }); at >= 0 {
			c.variables[single.variable] = rest[at].Value
			rest = slices.Delete(rest, at, at+1)
		}
	}
	for _, id := range slices.Concat(rest, d.Host.Identifiers) {
		c.lose(!isNumber(id) && id.Value != c.variables["id"], "Identifier "+string(id.Scheme))
	}
}
