package marc

import (
	"cmp"
	"fmt"
	"html"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/testing/errtext"
)

// typed makes a record of lines such as "245 10$aTitle". "LDR am" sets the leader from position 6.
func typed(lines ...string) Record {
	record := Record{Leader: "00000nam a2200000 a 4500"}
	for _, line := range lines {
		tag, content := line[:3], line[4:]
		if tag == "LDR" {
			record.Leader = record.Leader[:6] + content + record.Leader[6+len(content):]
			continue
		}
		field := Field{Tag: tag}
		field.unpack(strings.NewReplacer("$$", "$", "$", subfieldMark).Replace(content), nil)
		record.Fields = append(record.Fields, field)
	}
	return record
}

func titled(title string) Record { return typed("001 n1", "245 10$a"+title) }

func inMARC8(title string) string { return asBinary(typed("LDR am  ", "001 n1", "245 10$a"+title)) }

func asBinary(r Record) string {
	var directory, data string
	for _, field := range r.Fields {
		content := field.Text
		if !field.IsControl() {
			content = string(field.Indicators[:])
		}
		for _, subfield := range field.Subfields {
			content += subfieldMark + string(rune(subfield.Code)) + subfield.Text
		}
		directory += fmt.Sprintf("%s%04d%05d", field.Tag, len(content)+1, len(data))
		data += content + fieldEnd
	}
	base := leaderSize + len(directory) + 1
	return fmt.Sprintf("%05d%s%05d%s%s\x1e%s\x1d", base+len(data)+1, r.Leader[5:12], base, r.Leader[17:], directory, data)
}

func asXML(r Record) string {
	written := "<record>\n<leader>" + r.Leader + "</leader>"
	for _, field := range r.Fields {
		if field.IsControl() {
			written += fmt.Sprintf(`<controlfield tag="%s">%s</controlfield>`, field.Tag, html.EscapeString(field.Text))
			continue
		}
		written += fmt.Sprintf(`<datafield tag="%s" ind1="%c" ind2="%c">`, field.Tag, field.Indicators[0], field.Indicators[1])
		for _, subfield := range field.Subfields {
			written += fmt.Sprintf(`<subfield code="%c">%s</subfield>`, subfield.Code, html.EscapeString(subfield.Text))
		}
		written += "</datafield>"
	}
	return written + "</record>\n"
}

// outcome is each entry's title or problem, and the error that ended them.
func outcome(entries func(func(biblio.Entry, error) bool)) string {
	var parts []string
	for entry, err := range entries {
		part := cmp.Or(entry.Title, "untitled")
		if err != nil {
			part = "error: " + errtext.Of(err)
		} else if entry.Problem != nil {
			part = "problem: " + errtext.Of(entry.Problem)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " | ")
}
