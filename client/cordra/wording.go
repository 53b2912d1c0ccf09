package cordra

import (
	"regexp"
	"strings"
	"sync"
)

// rewordings put the complaints of Cordra's validator in plain words. None keeps
// the text that was sent, which may be a password.
var rewordings = []struct {
	pattern lazyPattern
	plain   string
}{
	{whole(`string ".*" is too long \(length: (\d+), maximum allowed: (\d+)\)`), "it is too long ($1 characters, and the most allowed is $2)"},
	{whole(`string ".*" is too short \(length: \d+, required minimum: (\d+)\)`), "it is too short (the least length allowed is $1)"},
	{whole(`ECMA 262 regex "(.*?)" does not match input string ".*"`), "it does not match the pattern $1"},
	{whole(`instance value \(.*\) not found in enum \(possible values: \[(.*)\]\)`), "it must be one of $1"},
	{whole(`string ".*" is not a valid ([\w ]+)`), "it is not a valid $1"},
	{whole(`string ".*" is invalid against requested date format.*`), "it must be a date and time such as 1879-11-14T09:30:00Z"},
	{whole(`numeric instance is greater than the required maximum \(maximum: (\S+), found: \S+\)`), "it must be at most $1"},
	{whole(`numeric instance is lower than the required minimum \(minimum: (\S+), found: \S+\)`), "it must be at least $1"},
	{whole(`array is too short: must have at least (\d+) elements.*`), "it has too few entries (the least allowed is $1)"},
	{whole(`array is too long: must have at most (\d+) elements.*`), "it has too many entries (the most allowed is $1)"},
	{whole(`array must not contain duplicate elements`), "it holds the same entry twice"},
	{whole(`instance failed to match exactly one schema \(matched [1-9].*`), "it fits more than one of the allowed forms"},
	{whole(`instance failed to match (?:exactly one|at least one required) schema.*`), "it fits none of the allowed forms"},
	{whole(`instance failed to match all required schemas.*`), "it does not keep to all the rules of its type"},
}

var (
	wrongKind = whole(`instance type \(\w+\) does not match any allowed primitive type \(allowed: \[([a-z",]+)\]\)`)
	kindNames = strings.NewReplacer(`"`, "", ",", " or ", "string", "text", "integer", "a whole number",
		"number", "a number", "boolean", "yes or no", "array", "a list", "object", "a group of fields")
)

// lazyPattern is compiled when it is first used, so that a launch does not pay for it.
type lazyPattern func() *regexp.Regexp

func lazily(pattern string) lazyPattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func whole(pattern string) lazyPattern { return lazily(`(?s)^` + pattern + `$`) }

func reword(complaint string) (plain string, known bool) {
	if match := wrongKind().FindStringSubmatch(complaint); match != nil {
		return "it must be " + kindNames.Replace(match[1]), true
	}
	for _, rewording := range rewordings {
		if rewording.pattern().MatchString(complaint) {
			return rewording.pattern().ReplaceAllString(complaint, rewording.plain), true
		}
	}
	return "", false
}
