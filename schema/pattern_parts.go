package schema

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// maxSequence is how many parts of a pattern are still easy to read in words.
const maxSequence = 5

// lineSpaces are the ranges of \s that cannot be shown.
var lineSpaces = []rune{'\t', '\n', '\f', '\r'}

// describeSequence words a row of literals and of digits or letters: be “Q”, then 4 digits. It gives "" for other patterns.
func describeSequence(pattern Pattern) string {
	parsed := parsePattern(pattern.Source)
	if parsed == nil {
		return ""
	}
	parts, starts, ends := unanchored(parsed)
	if len(parts) == 0 || len(parts) > maxSequence {
		return ""
	}
	isWhole := pattern.IsWhole || starts && ends
	if run := runOf(parts[0]); isWhole && len(parts) == 1 && slices.Equal(run.set[:min(len(run.set), len(lineSpaces))], lineSpaces) {
		// The space itself, which \s has too, stands for the rest.
		run.set = run.set[len(lineSpaces):]
		return run.describe().Words
	}
	words := make([]string, len(parts))
	for i, part := range parts {
		run := runOf(part)
		noun, isNamed := setNouns[string(run.set)]
		switch {
		case part.Op == syntax.OpLiteral && part.Flags&syntax.FoldCase == 0:
			words[i] = "“" + string(part.Rune) + "”"
		case isNamed && run.least > 0:
			words[i] = run.count(noun[0]) + noun[1]
		default:
			return ""
		}
	}
	verb := "contain "
	switch {
	case isWhole:
		verb = "be "
	case starts:
		verb = "start with "
	case ends:
		verb = "end with "
	}
	return verb + strings.Join(words, ", then ")
}

// Bounds on a specimen, and on an open-ended run in it.
const maxSpecimen, specimenRun = 60, 3

// specimenOf makes up a text that shows a pattern's form, such as abc@abc.abc. It gives "" if it cannot.
func specimenOf(pattern Pattern) string {
	parsed := parsePattern(pattern.Source)
	if parsed == nil {
		return ""
	}
	specimen := string(appendSpecimen(nil, parsed, 0))
	// "abc" or "0" would not show what is wrong with a value.
	isTelling := len(specimen) >= specimenRun && strings.ContainsFunc(specimen, func(r rune) bool { return !unicode.IsLetter(r) })
	if !isTelling || len(specimen) > maxSpecimen || !pattern.Matches(specimen) {
		return ""
	}
	return specimen
}

// appendSpecimen takes the nth character of a set, so that a run reads 123 or abc.
func appendSpecimen(specimen []rune, part *syntax.Regexp, nth int) []rune {
	if len(specimen) > maxSpecimen {
		return specimen
	}
	switch part.Op {
	case syntax.OpLiteral:
		return append(specimen, part.Rune...)
	case syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return append(specimen, characterOf(setOf(part), nth))
	case syntax.OpAlternate:
		return appendSpecimen(specimen, part.Sub[0], nth)
	case syntax.OpConcat, syntax.OpCapture:
		for _, sub := range part.Sub {
			specimen = appendSpecimen(specimen, sub, nth)
		}
	case syntax.OpQuest, syntax.OpStar, syntax.OpPlus, syntax.OpRepeat:
		for i := range specimenCount(part) {
			specimen = appendSpecimen(specimen, part.Sub[0], i)
		}
	}
	return specimen
}

func specimenCount(repeat *syntax.Regexp) int {
	run, inner := runOf(repeat), repeat.Sub[0]
	switch {
	case repeat.Op == syntax.OpQuest && inner.Op == syntax.OpLiteral && string(inner.Rune) == "s":
		return 1 // https
	case repeat.Op == syntax.OpQuest:
		return 0
	case run.set == nil:
		return run.least
	case run.most == endless:
		return max(run.least, specimenRun)
	}
	return max(run.least, min(run.most, specimenRun))
}

// characterOf prefers letters and digits to the other members of a set.
func characterOf(set []rune, nth int) rune {
	for _, alphabet := range []string{"abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "1234567890"} {
		members := slices.DeleteFunc([]rune(alphabet), func(r rune) bool {
			at, isEnd := slices.BinarySearch(set, r)
			return !isEnd && at%2 == 0
		})
		if len(members) > 1 {
			return members[nth%len(members)]
		}
	}
	if len(set) == 0 {
		return '?'
	}
	return set[0]
}
