package spelling

import (
	"cmp"
	"context"
	"strings"
	"unicode/utf8"
)

// maxNameWords is the most that a name is taken to have. Each word triples its short forms.
const maxNameWords = 6

func (p phrase) mayBeName() bool { return len(p.words) >= 2 && len(p.words) <= maxNameWords }

// shortened pairs names with those of their short forms that are among the phrases.
func shortened(ctx context.Context, phrases []phrase, leaders []int) (pairs []Pair) {
	written := make(map[string][]int, len(phrases))
	for i, p := range phrases {
		if p.mayBeName() {
			key := p.numbers + strings.Join(p.words, " ")
			written[key] = append(written[key], i)
		}
	}
	for full, p := range phrases {
		if ctx.Err() != nil {
			return nil
		}
		if !p.mayBeName() {
			continue
		}
		p.shortForms(func(key []byte, kind Kind) {
			for _, short := range written[string(key)] {
				pairs = append(pairs, Pair{short, leaders[full], kind})
			}
		})
	}
	return pairs
}

// shortForms visits the name with each given name kept, cut to its initial or left out. The key lasts only for the visit.
func (p phrase) shortForms(visit func(key []byte, kind Kind)) {
	var extend func(key []byte, at int, kind Kind)
	extend = func(key []byte, at int, kind Kind) {
		word := p.words[at]
		hasGivenName := len(key) > len(p.numbers)
		if at == len(p.words)-1 {
			if hasGivenName && kind != "" {
				visit(append(key, word...), kind)
			}
			return
		}
		extend(append(append(key, word...), ' '), at+1, kind)
		_, size := utf8.DecodeRuneInString(word)
		isInitial := size == len(word)
		// A word without a capital is part of a title or a surname.
		if p.isLower[at] {
			return
		}
		// Whoever goes by a middle name, as in "A. Prasad Sistla", has it written out.
		if !isInitial && (hasGivenName || at == 0) {
			extend(append(append(key, word[:size]...), ' '), at+1, Initials)
		}
		if hasGivenName || isInitial && utf8.RuneCountInString(p.words[at+1]) > 1 {
			extend(key, at+1, cmp.Or(kind, MiddleName))
		}
	}
	extend(append(make([]byte, 0, 128), p.numbers...), 0, "")
}
