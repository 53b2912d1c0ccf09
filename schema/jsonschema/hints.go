package jsonschema

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// multilineFormats are "textarea" and the source languages of Cordra's web editor.
var multilineFormats = map[string]bool{
	"textarea": true, "javascript": true, "xml": true, "html": true, "markdown": true, "json": true, "yaml": true,
	"css": true, "python": true, "sql": true, "text": true, "bbcode": true,
}

var formatExamples = map[string]string{
	"date": "YYYY-MM-DD", "time": "HH:MM:SS", "date-time": "YYYY-MM-DDTHH:MM:SSZ", "datetime-local": "YYYY-MM-DDTHH:MM",
	"month": "YYYY-MM", "color": "#rrggbb", "uri": "https://…", "url": "https://…",
}

// applyHints reads the keywords that shape a form and that no server checks.
func applyHints(field *schema.Field, p parts) {
	field.Help = cmp.Or(p.keyword("description").Text(), p.keyword("options", "infoText").Text())
	field.Placeholder = p.keyword("options", "inputAttributes", "placeholder").Text()
	for _, example := range p.keyword("examples").Children() {
		if !example.IsContainer() {
			field.Examples = append(field.Examples, example.Text())
		}
	}
	field.MaxLength, _ = strconv.Atoi(p.keyword("maxLength").Text())
	field.Default = p.keyword("default")
	field.Fixed = p.keyword("const")
	field.Format = p.keyword("format").Text()
	field.ReadOnly = p.keyword("readOnly").IsTrue() || p.keyword("readonly").IsTrue()
	field.Hidden = p.keyword("options", "hidden").IsTrue() || field.Format == "hidden"
	field.Folded = p.keyword("options", "collapsed").IsTrue()
	field.Table = field.Kind == schema.List && field.Format == "table"
	field.Tabs = strings.HasPrefix(field.Format, "tabs")
	field.IsSet = field.IsSet && !field.Table && !field.Tabs
	field.NoAdding = p.keyword("options", "disable_array_add").IsTrue()
	field.NoRemoving = p.keyword("options", "disable_array_delete").IsTrue()
	field.NoMoving = p.keyword("options", "disable_array_reorder").IsTrue()
	field.Placeholder = cmp.Or(field.Placeholder, formatExamples[field.Format])
	field.Masked = field.Format == "password"
	field.Unique = p.keyword("kartotek", "unique").IsTrue()
	field.Role = schema.Role(p.keyword("kartotek", "role").Text())
	if field.Format == "json" && field.Kind != schema.Text {
		field.Kind, field.Refine, field.Forms = schema.Raw, nil, nil
	}
	field.Multiline = multilineFormats[field.Format] || field.Kind == schema.Raw

	if words := formatWords[field.Format]; words != "" {
		field.Rules = append(field.Rules, "be "+words)
	}
	for _, keyword := range listedRules {
		if rule := describeRule(p.holderOf(keyword), keyword); rule != "" && !goesWithoutSaying(p.holderOf(keyword), keyword) {
			field.Rules = append(field.Rules, rule)
		}
	}
	field.Rules = unique(field.Rules)
}

// options is the closed vocabulary that const or enum gives.
func (p parts) options() []schema.Option {
	if constant := p.keyword("const"); constant != nil {
		return []schema.Option{optionFor(constant)}
	}
	return enumOptions(p.holderOf("enum"))
}

func enumOptions(holder *record.Node) []schema.Option {
	titles := cmp.Or(holder.Member("options", "enum_titles"), holder.Member("enumNames")).Children()
	var options []schema.Option
	listed := map[record.Digest]bool{}
	for i, value := range holder.Member("enum").Children() {
		if listed[record.DigestOf(value)] {
			continue
		}
		listed[record.DigestOf(value)] = true
		option := optionFor(value)
		if i < len(titles) && titles[i].Text() != "" {
			option.Label = titles[i].Text()
		}
		options = append(options, option)
	}
	return options
}

func optionFor(value *record.Node) schema.Option {
	return schema.Option{Value: value, Label: cmp.Or(value.Text(), value.Compact())}
}

// labelFromName spells "publishedBy" and "published_by" as "Published by". A
// name with other marks in it, such as "dc:title" or "@id", is a term and stays.
func labelFromName(name string) string {
	if name == "" {
		return `""`
	}
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && r != '_' && r != '-' }) {
		return name
	}
	var label []rune
	letters := []rune(name)
	for i, r := range letters {
		startsWord := i > 0 && unicode.IsUpper(r) && unicode.IsLower(letters[i-1])
		if startsWord {
			label = append(label, ' ')
		}
		switch {
		case (r == '_' || r == '-') && i > 0:
			r = ' '
		case startsWord && i+1 < len(letters) && unicode.IsLower(letters[i+1]):
			r = unicode.ToLower(r)
		}
		label = append(label, r)
	}
	return text.Capitalise(string(label))
}
