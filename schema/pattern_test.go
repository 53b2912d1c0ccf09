package schema_test

import (
	"testing"

	"kartotek/schema"
)

func TestCommonPatternsAreSaidInWords(t *testing.T) {
	for pattern, want := range map[string]schema.PatternRule{
		`(^[0-9]{2,2}$)`:    {Words: "be 2 digits"},
		`^\d{1,4}$`:         {Words: "be 1 to 4 digits"},
		`^[0-9]$`:           {Words: "be 1 digit"},
		`^[a-z]{2,}$`:       {Words: "be at least 2 small letters (a–z)"},
		`^[0-9a-f]+$`:       {Words: "be one or more characters out of 0–9 a–f"},
		`^[A-Zå_ ]{0,9}$`:   {Words: "be at most 9 characters out of A–Z space _ å"},
		`^.{1,1000}$`:       {Words: "be 1 to 1000 characters on one line"},
		`^\S+$`:             {Words: "be text without spaces"},
		`^\S[\s\S]*$`:       {Words: "start with something other than a space", IsObvious: true},
		`.+`:                {Words: "not be empty", IsObvious: true},
		`^((.|\n)*)$`:       {Words: "not be empty", IsObvious: true},
		`[0-9]{2}`:          {Words: "match the pattern [0-9]{2}"},
		`^[^,]+$`:           {Words: "match the pattern ^[^,]+$"},
		`^[a-z&&b]$`:        {Words: "match the pattern ^[a-z&&b]$"},
		`^[a-z]{3}$|^9f$`:   {Words: "match the pattern ^[a-z]{3}$|^9f$"},
		`^[0-9]{4}-[0-9]+$`: {Words: "match the pattern ^[0-9]{4}-[0-9]+$"},
	} {
		if got := schema.DescribePattern(pattern, false); got != want {
			t.Errorf("%s: %+v", pattern, got)
		}
	}
	if got := schema.DescribePattern(`[0-9]{2}`, true).Words; got != "be 2 digits" {
		t.Errorf("as a whole: %s", got)
	}
}
