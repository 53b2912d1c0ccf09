package schema_test

import (
	"testing"

	"kartotek/internal/record"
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

func TestAProblemGivesAnExampleOrWordsBeforeThePattern(t *testing.T) {
	t.Parallel()
	for definition, want := range map[string]string{
		`"pattern":"^Q[1-9]\\d*$","examples":["wrong","Q42","Q7"]`:                  "be written like Q42 or Q7",
		`"pattern":"^Q[1-9]\\d*$","description":"Its id: Q and a number, e.g. Q5."`: "be written like Q5",
		`"pattern":"^\\d{4}$","options":{"inputAttributes":{"placeholder":"1879"}}`: "be 4 digits, such as 1879",
		`"pattern":"^\\d{1,4}$","description":"Up to 4 digits"`:                     "be 1 to 4 digits",
		`"pattern":"^MS-[0-9]{3}$"`:                                                 "be “MS-”, then 3 digits",
		`"pattern":"^[a-z\\s]{2,9}$"`:                                               "be 2 to 9 characters out of a–z space",
		`"pattern":"^[^,?]+$"`:                                                      "match the pattern ^[^,?]+$",
		`"pattern":"^urn:"`:                                                         "start with “urn:”",
		`"pattern":"^https?://\\S+$"`:                                               "have the form of https://abc",
		`"pattern":"^\\d{13}$","title":"ISBN"`:                                      "be written like 9780306406157",
		`"format":"email","examples":["anna@example.org"]`:                          "be an e-mail address such as anna@example.org",
	} {
		got := typeWith(`"a":{"type":"string",` + definition + `}`).Check(record.MustParse(`{"a":"?"}`))
		if len(got) != 1 || got[0].Message != "must "+want {
			t.Errorf("%s: %v", definition, got)
		}
	}
}
