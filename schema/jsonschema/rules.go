package jsonschema

import (
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

var typeWords = map[string]string{
	"string": "text", "integer": "a whole number", "number": "a number", "boolean": "true or false",
	"object": "a group of fields", "array": "a list", "null": "null",
}

var formatWords = map[string]string{
	"date":      "a date such as 1879-11-14",
	"date-time": "a date and time such as 1879-11-14T09:30:00Z",
	"time":      "a time such as 09:30:00Z",
	"email":     "an e-mail address",
	"uri":       "a full address such as https://example.org/page",
	"hostname":  "a host name",
	"ipv4":      "an IPv4 address",
	"ipv6":      "an IPv6 address",
	"regex":     "a regular expression",
}

func formatName(format string) string {
	if words := formatWords[format]; words != "" {
		return words
	}
	return "in the format " + format
}

// listedRules are the keywords that a field's help and `types show` spell out.
var listedRules = []string{
	"minLength", "maxLength", "pattern", "minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum",
	"multipleOf", "minItems", "maxItems", "uniqueItems",
}

// goesWithoutSaying reports whether a keyword is not worth a place in a field's help.
func goesWithoutSaying(holder *record.Node, keyword string) bool {
	argument := holder.Member(keyword).Text()
	switch keyword {
	case "minLength", "minItems":
		return argument == "0"
	case "pattern":
		return schema.DescribePattern(argument, false).IsObvious
	}
	return false
}

// describeRule words a keyword so that it can follow "must"; "" if it asks for nothing.
func describeRule(holder *record.Node, keyword string) string {
	argument := holder.Member(keyword)
	count := func(noun string) string {
		n, _ := strconv.Atoi(argument.Text())
		return text.Count(n, noun)
	}
	if argument == nil {
		return ""
	}
	switch keyword {
	case "type":
		var kinds []string
		for _, name := range typeNames(argument) {
			kinds = append(kinds, typeWords[name])
		}
		return "be " + strings.Join(kinds, " or ")
	case "const":
		return "be " + text.Shorten(argument.Compact(), 60)
	case "format":
		return "be " + formatName(argument.Text())
	case "pattern":
		return schema.DescribePattern(argument.Text(), false).Words
	case "minLength":
		return "have at least " + count("character")
	case "maxLength":
		return "have at most " + count("character")
	case "minItems":
		return "have at least " + count("item")
	case "maxItems":
		return "have at most " + count("item")
	case "minProperties":
		return "have at least " + count("field") + " filled in"
	case "maxProperties":
		return "have at most " + count("field") + " filled in"
	case "additionalItems":
		return "have at most " + text.Count(holder.Member("items").Len(), "item")
	case "uniqueItems":
		if argument.IsTrue() {
			return "have no item twice"
		}
	case "multipleOf":
		return "be a multiple of " + argument.Text()
	case "not":
		return "not have this value, or this combination of fields"
	case "minimum", "exclusiveMinimum":
		return describeBound(holder, keyword, "minimum", "be at least ", "be more than ")
	case "maximum", "exclusiveMaximum":
		return describeBound(holder, keyword, "maximum", "be at most ", "be less than ")
	}
	return ""
}

// describeBound allows for draft 4, where the exclusive keyword is a flag on the plain one.
func describeBound(holder *record.Node, keyword, plain, inclusive, exclusive string) string {
	flag := holder.Member("exclusive" + text.Capitalise(plain))
	switch {
	case flag.IsTrue():
		return exclusive + holder.Member(plain).Text()
	case keyword == plain:
		return inclusive + holder.Member(plain).Text()
	case flag.Kind() == record.Number:
		return exclusive + flag.Text()
	}
	return ""
}
