// Package condition is the one language in which records are asked for by their values: year<1885, isbn=, _modified>=-7d.
// It does no I/O.
package condition

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Forms lists the ways to write a condition, for help texts.
const Forms = "FIELD=VALUE, FIELD=FROM..TO, FIELD<VALUE, FIELD>=VALUE, FIELD%=WORDS, FIELD~=REGEX, FIELD= (empty) or FIELD (filled); !=, !%= and !~= say the opposite"

// Test is what a condition asks of a value.
type Test uint8

// The tests.
const (
	Filled Test = iota
	Equal
	Ordered
	HasWords
	Matches
)

// Condition is one that has been read. It may be used from several goroutines.
type Condition struct {
	Written string
	// Name is a path, a label, a stamp such as _modified, or * for every field.
	Name string
	Test Test
	// IsNegated makes it hold when no value passes the test. Otherwise one that does is enough.
	IsNegated bool
	// Operator has no ! before it.
	Operator, Value string

	pattern *regexp.Regexp
	// bounds are the value as a number or a date: one for Ordered, and two for an Equal that is a range.
	bounds []bound
	// paths has the []record.Path that the name stands for, by *schema.Type.
	paths sync.Map
	// options has the *record.Node that the value stands for, by *schema.Field.
	options sync.Map
}

// operators has the longer before those that they start or end with.
var operators = []string{"!~=", "!%=", "!=", "~=", "%=", "<=", ">=", "==", "<", ">", "="}

// Cut takes a condition apart. A name that could be misread is in quotes.
func Cut(written string) (name, operator, value string) {
	if quoted, err := strconv.QuotedPrefix(written); err == nil && written[0] == '"' {
		if between, operator, value := record.CutAfterPath(written[len(quoted):], operators...); between == "" {
			name, _ = strconv.Unquote(quoted) // it has just been checked
			return name, operator, value
		}
	}
	name, operator, value = record.CutAfterPath(written, operators...)
	if strings.HasSuffix(name, " ") {
		value = strings.TrimPrefix(value, " ")
	}
	return strings.TrimSpace(name), operator, value
}

// Parse reads a condition. An age counts from now.
func Parse(written string) (*Condition, error) {
	name, operator, value := Cut(written)
	c := &Condition{Written: written, Name: name, Value: norm.NFC.String(value)}
	c.Operator, c.IsNegated = strings.CutPrefix(operator, "!")
	var err error
	switch {
	case len(record.ParsePath(name)) == 0:
		err = fmt.Errorf("%q is not a condition; write one as %s", text.Shorten(written, 100), Forms)
	case value == "":
		c.IsNegated = operator != "" && !c.IsNegated
	case c.Operator == "~=":
		c.Test = Matches
		c.pattern, err = CompilePattern(c.Value)
	case c.Operator == "%=":
		c.Test = HasWords
	case strings.ContainsAny(c.Operator, "<>"):
		c.Test, c.bounds = Ordered, boundsOf(c.Value)
	default:
		c.Test, c.bounds = Equal, rangeOf(c.Value)
		if len(c.bounds) == 0 && isTimeStamp(name) {
			c.bounds = boundsOf(c.Value, c.Value)
		}
	}
	return c, err
}

// CompilePattern words a mistake in a regular expression.
func CompilePattern(source string) (*regexp.Regexp, error) {
	pattern, err := regexp.Compile(source)
	if err != nil {
		reason := err.Error()
		if fault, is := errors.AsType[*syntax.Error](err); is {
			reason = fmt.Sprintf("%s: `%s`", fault.Code, fault.Expr)
		}
		return nil, fmt.Errorf("%q is not a regular expression in Go's syntax (%s); put \\ before a sign that should match itself", source, reason)
	}
	return pattern, nil
}

// IsRange reports whether the condition is FROM..TO, or a stamp's day or month.
func (c *Condition) IsRange() bool { return c.Test == Equal && len(c.bounds) == 2 }

// Holds reports whether the condition is true of a field with some values.
func (c *Condition) Holds(values []Value) bool {
	return slices.ContainsFunc(values, c.Passes) != c.IsNegated
}

// All must all hold.
type All []*Condition

// ParseAll gives the first mistake as a client.ErrQuery.
func ParseAll(written []string) (All, error) {
	all := make(All, len(written))
	for i := range written {
		var err error
		if all[i], err = Parse(written[i]); err != nil {
			return nil, client.Errorf(client.ErrQuery, "%w", err)
		}
	}
	return all, nil
}

// Admit reports whether every condition holds of a whole record.
func (all All) Admit(r client.Record, recordType *schema.Type) bool {
	root := recordType.Bind(r.Content)
	return !slices.ContainsFunc(all, func(c *Condition) bool { return !c.Holds(c.ValuesIn(r, recordType, root.Matching)) })
}
