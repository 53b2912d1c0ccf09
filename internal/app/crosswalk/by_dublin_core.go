package crosswalk

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// assignment is a text for a path of the target.
type assignment struct {
	path record.Path
	text string
}

// route shares a statement's text out among fields. It gives nil for a text that does not belong there.
type route func(text string) []assignment

func into(path record.Path) route {
	return func(text string) []assignment { return []assignment{{path, text}} }
}

// split is for a text of exactly two parts.
func split(separator string, head, tail record.Path) route {
	return func(text string) []assignment {
		parts := strings.Split(text, separator)
		if len(parts) != 2 || strings.TrimSpace(parts[0]) == "" || strings.TrimSpace(parts[1]) == "" {
			return nil
		}
		return []assignment{{head, parts[0]}, {tail, parts[1]}}
	}
}

// matching gives each group of a pattern that matched to its path.
func matching(pattern string, paths ...record.Path) route {
	compiled := regexp.MustCompile(`(?s)^(?:` + pattern + `)$`)
	return func(text string) (assignments []assignment) {
		for i, part := range compiled.FindStringSubmatch(strings.TrimSpace(text)) {
			if i > 0 && part != "" {
				assignments = append(assignments, assignment{paths[i-1], part})
			}
		}
		return assignments
	}
}

func (c *copier) byDublinCore(statements []Statement) {
	routes := alvinRoutes()
	if c.target.Family.Name != alvinRecord {
		routes = guessRoutes(c.target)
	}
	for _, statement := range statements {
		if !c.mayTravel(statement) {
			continue
		}
		if c.target.Family.Name == alvinRecord && (statement.Element == creator || statement.Element == contributor) {
			c.refuse(statement.from, "has to be picked as a link, in Person or Organisation", false)
		}
		if !c.send(statement, routes[statement.Element]) && statement.Element == date {
			c.sendYear(statement, routes[date])
		}
	}
}

func (c *copier) mayTravel(statement Statement) bool {
	return len(statement.from) > 0 && strings.TrimSpace(statement.Text) != "" &&
		!slices.ContainsFunc(statement.from, func(value *schema.Slot) bool { return !c.isFree(value) })
}

// send takes the first route on which all of a statement finds room.
func (c *copier) send(statement Statement, routes []route) bool {
	for _, way := range routes {
		assignments := way(statement.Text)
		if len(assignments) == 0 {
			continue
		}
		to, err := c.assignAll(statement, assignments)
		if err == nil {
			c.notePlaced(to, statement.from...)
			return true
		}
		if _, isAbsent := errors.AsType[*schema.PathError](err); !isAbsent {
			c.refuse(statement.from, err.Error(), false)
		}
	}
	return false
}

var (
	fullDate    = text.Pattern(`^(\d{4})-\d\d(-\d\d)?$`)
	machineDate = text.Pattern(`^\d{4}(-\d{4}|-\d\d(-\d\d(T.*)?)?)?$`)
)

// sendYear gives a field for years what it can take of a date. The date stays listed, since part of it is lost.
func (c *copier) sendYear(statement Statement, routes []route) {
	parts := fullDate().FindStringSubmatch(strings.TrimSpace(statement.Text))
	if parts == nil || !c.send(Statement{Element: date, Text: parts[1]}, routes) {
		return
	}
	for _, value := range statement.from {
		c.refused[value.Key()] = "was copied as the year alone"
	}
}

// assignAll makes all the assignments or none, and gives the field of the first.
func (c *copier) assignAll(statement Statement, assignments []assignment) (first *schema.Slot, err error) {
	content, written := c.content, maps.Clone(c.written)
	owner := string(statement.Element) + statement.Text
	if len(statement.from) > 0 {
		owner = statement.from[0].Key()
	}
	for i, a := range assignments {
		v := value{text: a.text}
		if len(statement.from) == 1 && a.text == statement.Text {
			v.origin = statement.from[0]
		}
		var to *schema.Slot
		if to, err = c.vacancy(a.path, []string{owner}); err == nil {
			err = c.put(to, v)
		}
		if err != nil {
			c.content, c.written = content, written
			return nil, err
		}
		if i == 0 {
			first = to
		}
	}
	return first, nil
}
