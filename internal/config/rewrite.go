package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
	"kartotek/internal/tomlscan"
)

// rewrite makes in source the changes that lead from before to after, and leaves
// every other byte alone. It expects a heading for each profile; the caller
// reads the result back to see whether that held.
func rewrite(source string, before, after Config) string {
	mark, source := splitMark(source)
	d := document{source: source, newline: "\n"}
	if strings.Contains(source, "\r\n") {
		d.newline = "\r\n"
	}
	if source != "" && !strings.HasSuffix(source, "\n") {
		d.source += d.newline
	}
	d.set(nil, "version", fmt.Sprint(formatVersion))
	if before.defaultName != after.defaultName {
		d.set(nil, "default", literal(quoted, after.defaultName))
	}
	// Only a file that is written afresh lacks these.
	if before.theme != after.theme {
		d.set(nil, "theme", literal(quoted, after.theme))
	}
	if len(before.bindings) == 0 && len(after.bindings) > 0 {
		d.addBindings(after.bindings)
	}
	for _, profile := range after.stored {
		var old Profile
		if i := before.index(profile.Name); i >= 0 {
			old = before.stored[i]
		} else {
			d.addNamed("profiles", profile.Name)
		}
		d.changeProfile(old, profile)
	}
	for _, profile := range before.stored {
		if after.index(profile.Name) < 0 {
			d.removeNamed("profiles", profile.Name)
		}
	}
	d.changeServices(before.services, after.services)
	return mark + d.source
}

// document is TOML text whose every line is ended.
type document struct{ source, newline string }

var bareKey = text.Pattern(`^[A-Za-z0-9_-]+$`)

func (d *document) addNamed(table, name string) {
	if !bareKey().MatchString(name) {
		name = literal(quoted, name)
	}
	d.addHeading(table + "." + name)
}

func (d *document) addHeading(table string) {
	if !strings.HasSuffix(d.source, d.newline+d.newline) {
		d.source += d.newline
	}
	d.source += "[" + table + "]" + d.newline
}

func (d *document) addBindings(bindings map[string][]string) {
	d.addHeading("keys")
	for _, action := range slices.Sorted(maps.Keys(bindings)) {
		literals := make([]string, len(bindings[action]))
		for i, key := range bindings[action] {
			literals[i] = literal(quoted, key)
		}
		d.source += literal(quoted, action) + " = [" + strings.Join(literals, ", ") + "]" + d.newline
	}
}

func (d *document) changeProfile(before, after Profile) {
	table := []string{"profiles", after.Name}
	if before.Kind != after.Kind {
		d.set(table, "kind", literal(quoted, string(after.Kind)))
	}
	for _, key := range keys {
		if value := key.get(after); value != key.get(before) {
			d.set(table, key.name, literal(key.form, value))
		}
	}
}

// removeNamed takes the heading, the keys and the comments between them.
// Comments above or below may be about something else, so they stay.
func (d *document) removeNamed(table, name string) {
	section := d.section([]string{table, name})
	if len(section) == 0 {
		return
	}
	start := d.lineStart(section[0].Start)
	if strings.HasSuffix(d.source[:start], d.newline+d.newline) {
		start -= len(d.newline)
	}
	d.splice(start, d.lineEnd(section[len(section)-1].End), "")
}

// set gives a key of a table its value, or removes its line for "".
func (d *document) set(table []string, name, value string) {
	section := d.section(table)
	i := slices.IndexFunc(section, func(s tomlscan.Statement) bool { return slices.Equal(s.Key, []string{name}) })
	line := name + " = " + value + d.newline
	switch {
	case i >= 0 && value != "":
		d.splice(section[i].ValueStart, section[i].End, value)
	case i >= 0:
		d.splice(d.lineStart(section[i].Start), d.lineEnd(section[i].End), "")
	case value == "":
	case len(section) > 0:
		last := section[len(section)-1]
		before := d.source[d.lineStart(last.Start):]
		indent := before[:len(before)-len(strings.TrimLeft(before, " \t"))]
		d.splice(d.lineEnd(last.End), d.lineEnd(last.End), indent+line)
	case table == nil && d.source == "":
		d.source = line
	case table == nil:
		d.source = line + d.newline + d.source
	}
}

// section returns a table's heading and the keys below it; for nil, the keys above every heading.
func (d *document) section(table []string) []tomlscan.Statement {
	statements, _ := tomlscan.Scan(d.source)
	return slices.DeleteFunc(statements, func(s tomlscan.Statement) bool { return !slices.Equal(s.Table, table) })
}

func (d *document) lineStart(offset int) int {
	return strings.LastIndexByte(d.source[:offset], '\n') + 1
}

func (d *document) lineEnd(offset int) int {
	return offset + strings.IndexByte(d.source[offset:], '\n') + 1
}

func (d *document) splice(start, end int, text string) {
	d.source = d.source[:start] + text + d.source[end:]
}

// literal writes a value as TOML; an unset value stays "".
func literal(form form, value string) string {
	if value == "" || form == boolean {
		return value
	}
	var out strings.Builder
	for _, r := range value {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
