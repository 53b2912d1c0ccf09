package schema

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// PatternRule is a regular expression in plain words.
type PatternRule struct {
	// Words can follow "must".
	Words string
	// IsObvious marks a rule that any ordinary text keeps, and that is told only when it is broken.
	IsObvious bool
}

// DescribePattern words the common kinds of pattern, and quotes the others.
// isWhole says that the pattern has to match all of a text even without ^ and $.
func DescribePattern(pattern string, isWhole bool) PatternRule {
	quoted := PatternRule{Words: quotePattern(pattern)}
	parsed := parsePattern(pattern)
	if parsed == nil {
		return quoted
	}
	runs, starts, ends := runsOf(parsed)
	switch {
	case len(runs) == 1 && (isWhole || starts && ends):
		if rule := runs[0].describe(); rule.Words != "" {
			return rule
		}
	case len(runs) == 1 && runs[0].isAnyText() && runs[0].least <= 1:
		return PatternRule{"not be empty", true}
	case len(runs) == 1 && runs[0].is(nonSpaces) && runs[0].least == 1 && !starts && !ends:
		return PatternRule{"not be blank", true}
	case len(runs) == 2 && (isWhole || starts) && runs[0].is(nonSpaces) && runs[0].least == 1 && runs[0].most == 1 &&
		runs[1].isAnyText() && runs[1].least <= 1 && runs[1].most == endless:
		words := "start with something other than a space"
		if runs[1].least == 1 {
			words = "have at least 2 characters, and " + words
		}
		if runs[1].is(oneLine) && (isWhole || ends) {
			words += ", and be on one line"
		}
		return PatternRule{words, true}
	}
	return quoted
}

func quotePattern(pattern string) string { return "match the pattern " + pattern }

// parsePattern gives nil for what Go cannot read, or reads otherwise than Java and JavaScript do.
func parsePattern(pattern string) *syntax.Regexp {
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil || strings.Contains(pattern, "&&") || strings.Contains(pattern, "[[") || strings.Contains(pattern, "(?i") {
		return nil
	}
	return parsed
}

// characterRun is some characters out of one set, which is given as the ends of its ranges.
type characterRun struct {
	set         []rune
	least, most int
}

// endless is regexp/syntax's most for a run that has none.
const endless = -1

var (
	anything  = []rune{0, unicode.MaxRune}
	oneLine   = []rune{0, '\n' - 1, '\n' + 1, unicode.MaxRune}
	nonSpaces = []rune{0, '\t' - 1, '\v', '\v', '\r' + 1, ' ' - 1, ' ' + 1, unicode.MaxRune}
)

// setNouns are by the ends of a set's ranges. What follows the noun is kept apart for the plural's sake.
var setNouns = map[string][2]string{
	"09":     {"digit", ""},
	"az":     {"small letter", " (a–z)"},
	"AZ":     {"capital letter", " (A–Z)"},
	"AZaz":   {"letter", " (A–Z, a–z)"},
	"09AZaz": {"character", ", each a letter (A–Z, a–z) or a digit"},
}

func (r characterRun) is(set []rune) bool { return slices.Equal(r.set, set) }

func (r characterRun) isAnyText() bool { return r.is(anything) || r.is(oneLine) }

// runsOf gives no runs for a pattern that is anything but a row of them.
func runsOf(pattern *syntax.Regexp) (runs []characterRun, starts, ends bool) {
	parts, starts, ends := unanchored(pattern)
	for _, part := range parts {
		run := runOf(part)
		if run.set == nil {
			return nil, false, false
		}
		runs = append(runs, run)
	}
	return runs, starts, ends
}

// unanchored lists a pattern's parts, less the ^ and $ that it starts and ends with.
func unanchored(pattern *syntax.Regexp) (parts []*syntax.Regexp, starts, ends bool) {
	parts = flattened(pattern)
	starts = len(parts) > 0 && parts[0].Op == syntax.OpBeginText
	if starts {
		parts = parts[1:]
	}
	ends = len(parts) > 0 && parts[len(parts)-1].Op == syntax.OpEndText
	if ends {
		parts = parts[:len(parts)-1]
	}
	return parts, starts, ends
}

// runOf has no set if the part is no run.
func runOf(part *syntax.Regexp) characterRun {
	run := characterRun{least: 1, most: 1}
	switch part.Op {
	case syntax.OpStar:
		run.least, run.most, part = 0, endless, part.Sub[0]
	case syntax.OpPlus:
		run.most, part = endless, part.Sub[0]
	case syntax.OpRepeat:
		run.least, run.most, part = part.Min, part.Max, part.Sub[0]
	}
	run.set = setOf(part)
	return run
}

func flattened(pattern *syntax.Regexp) []*syntax.Regexp {
	if pattern.Op != syntax.OpConcat && pattern.Op != syntax.OpCapture {
		return []*syntax.Regexp{pattern}
	}
	var parts []*syntax.Regexp
	for _, part := range pattern.Sub {
		parts = append(parts, flattened(part)...)
	}
	return parts
}

func setOf(pattern *syntax.Regexp) []rune {
	switch pattern.Op {
	case syntax.OpCapture:
		return setOf(pattern.Sub[0])
	case syntax.OpAnyChar:
		return anything
	case syntax.OpAnyCharNotNL:
		return oneLine
	case syntax.OpCharClass:
		return pattern.Rune
	}
	return nil
}

// describe gives no words for a set that is too odd to spell out.
func (r characterRun) describe() PatternRule {
	isAnyLength := r.least <= 1 && r.most == endless
	noun, isNamed := setNouns[string(r.set)]
	switch {
	case r.is(anything) && isAnyLength:
		return PatternRule{"not be empty", true}
	case r.is(oneLine) && isAnyLength:
		return PatternRule{"be one line of text", true}
	case r.is(nonSpaces) && isAnyLength:
		return PatternRule{Words: "be text without spaces"}
	case r.is(anything):
		noun = [2]string{"character", ""}
	case r.is(oneLine):
		noun = [2]string{"character", " on one line"}
	case r.is(nonSpaces):
		noun = [2]string{"character", " without spaces"}
	case !isNamed:
		listed := listSet(r.set)
		if listed == "" {
			return PatternRule{}
		}
		noun = [2]string{"character", " out of " + listed}
	}
	return PatternRule{Words: "be " + r.count(noun[0]) + noun[1]}
}

func (r characterRun) count(noun string) string {
	switch {
	case r.most == endless && r.least <= 1:
		return "one or more " + noun + "s"
	case r.most == endless:
		return "at least " + text.Count(r.least, noun)
	case r.least == r.most:
		return text.Count(r.most, noun)
	case r.least == 0:
		return "at most " + text.Count(r.most, noun)
	}
	return fmt.Sprintf("%d to %s", r.least, text.Count(r.most, noun))
}

// maxListed is how many ranges and single characters are still easier to read than a pattern.
const maxListed = 24

func listSet(set []rune) string {
	var ranges, singles []string
	for pair := range slices.Chunk(set, 2) {
		for at := pair[0]; at <= pair[1]; at++ {
			last := at
			for _, ends := range []string{"09", "AZ", "az"} {
				if at >= rune(ends[0]) && at <= rune(ends[1]) {
					last = min(pair[1], rune(ends[1]))
				}
			}
			switch {
			case !unicode.IsPrint(at) || len(ranges)+len(singles) == maxListed:
				return ""
			case last > at:
				ranges, at = append(ranges, string(at)+"–"+string(last)), last
			case at == ' ':
				singles = append(singles, "space")
			default:
				singles = append(singles, string(at))
			}
		}
	}
	return strings.Join(append(ranges, singles...), " ")
}
