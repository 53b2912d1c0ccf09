package schema

import (
	"slices"
	"strings"

	"kartotek/internal/text"
)

// Pattern is a regular expression that a text must match.
type Pattern struct {
	Source string
	// IsWhole says that it has to match all of a text even without ^ and $.
	IsWhole bool
	Matches func(text string) bool
}

// maxExamples fit on a line.
const maxExamples = 5

// Wants says what a pattern asks of the slot, in words that can follow "must". The pattern itself is the last resort.
func (s *Slot) Wants(pattern Pattern) string {
	scheme := s.Scheme()
	if scheme == "" || DescribePattern(pattern.Source, pattern.IsWhole).IsObvious {
		return s.Field.wants(pattern)
	}
	examples := s.Field.examples(pattern)
	if usual, isNumber := scheme.Parse(scheme.Example()); isNumber && len(examples) == 0 {
		examples = slices.DeleteFunc(usual.Spellings(), func(spelling string) bool { return !pattern.Matches(spelling) })
	}
	if len(examples) == 0 {
		return s.Field.wants(pattern)
	}
	return "be written like " + examples[0]
}

func (f *Field) wants(pattern Pattern) string {
	rule := DescribePattern(pattern.Source, pattern.IsWhole)
	if rule.IsObvious {
		return rule.Words
	}
	examples := f.examples(pattern)
	isWorded := rule.Words != quotePattern(pattern.Source)
	switch {
	case isWorded && len(examples) > 0:
		return rule.Words + ", such as " + examples[0]
	case isWorded:
		return rule.Words
	case len(examples) > 0:
		return "be written like " + text.Either(examples[:min(len(examples), maxExamples)])
	}
	if words := describeSequence(pattern); words != "" {
		return words
	}
	if specimen := specimenOf(pattern); specimen != "" {
		return "have the form of " + specimen
	}
	return rule.Words
}

// PlainRules is the field's Rules, with its pattern as Wants words it.
func (s *Slot) PlainRules() []string {
	rules := slices.Clone(s.Field.Rules)
	if pattern := s.Field.Pattern; pattern != nil {
		if at := slices.Index(rules, DescribePattern(pattern.Source, pattern.IsWhole).Words); at >= 0 {
			rules[at] = s.Wants(*pattern)
			if s.Field.Kind == Number {
				// The pattern is that of the text which may stand in its place.
				return append(slices.Delete(slices.Clone(rules), at, at+1), "if it is text, "+rules[at])
			}
		}
	}
	return rules
}

// examples gives only what the pattern takes, since prose is easily misread and definitions contradict themselves.
func (f *Field) examples(pattern Pattern) []string {
	placeholder := examplesIn(f.Placeholder)
	if len(placeholder) == 0 && looksLikeValue(f.Placeholder) {
		placeholder = []string{f.Placeholder}
	}
	for _, candidates := range [][]string{slices.Clone(f.Examples), examplesIn(f.Help), placeholder} {
		candidates = slices.DeleteFunc(candidates, func(example string) bool { return example == "" || !pattern.Matches(example) })
		if len(candidates) > 0 {
			return candidates
		}
	}
	return nil
}

var (
	// exampleCue finds what follows "such as" or the like, in English or Swedish, or else a colon.
	exampleCue  = text.Pattern(`(?i)(\b(?:such as|e\.g\.?|eg|like|examples?|t\. ?ex\.?|exempel|exempelvis|ex\.?)[:,]?|:)\s+(.*)`)
	sentenceEnd = text.Pattern(`\.\s+\p{Lu}|[.)\]]+$|\)\s`)
	exampleGap  = text.Pattern(`[,;]\s+(?:or\s+)?|\s+(?:or|eller)\s+`)
)

// examplesIn picks the values out of a help text such as "The item's id, such as Q42 or Q7."
func examplesIn(help string) []string {
	var examples []string
	for match := exampleCue().FindStringSubmatch(help); match != nil; match = exampleCue().FindStringSubmatch(match[2]) {
		cue, listed := match[1], sentenceEnd().Split(match[2], 2)[0]
		for _, example := range exampleGap().Split(listed, -1) {
			example = strings.Trim(example, ` "'“”‘’`)
			if (cue != ":" || looksLikeValue(example)) && !slices.Contains(examples, example) {
				examples = append(examples, example)
			}
		}
	}
	return examples
}

// looksLikeValue tells "1879" and "ca. 1888" from "Year" and "Type 2 or more letters".
func looksLikeValue(phrase string) bool {
	return strings.ContainsAny(phrase, "0123456789@/") && strings.Count(phrase, " ") <= 1
}
