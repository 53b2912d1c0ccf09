package index

import (
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// Vocabulary visits the terms that start with a letter, with how many records have each. A term may come several times.
type Vocabulary func(initial string, visit func(term string, records int)) error

// Bounds on what is respelt. A shorter word is near too many others.
const (
	shortestRespelt, longestRespelt = 4, 40
	maxRespelt                      = 8
	// twoSlipsFrom is the length of a word that may have two slips and still be known.
	twoSlipsFrom = 7
)

// Respell is client.Speller's method, for any index.
func Respell(typed string, vocabulary Vocabulary) (string, error) {
	words := text.Words(typed)
	if len(words) > maxRespelt {
		return "", nil
	}
	respelt := slices.Clone(words)
	for i, word := range words {
		letters := []rune(word)
		if len(letters) < shortestRespelt || len(letters) > longestRespelt || strings.ContainsFunc(word, unicode.IsDigit) {
			continue
		}
		search := nearest{typed: letters, mayGoOn: i == len(words)-1}
		// Reading every term would be slow, and most slips spare the first letter or only displace it.
		for _, initial := range slices.Compact(slices.Clone(letters[:2])) {
			if err := vocabulary(string(initial), search.consider); err != nil {
				return "", err
			}
			if search.best != "" {
				break
			}
		}
		if search.best != "" && search.score[0] > 0 {
			respelt[i] = search.best
		}
	}
	return text.If(!slices.Equal(respelt, words), strings.Join(respelt, " ")), nil
}

// nearest keeps the best term for one word.
type nearest struct {
	typed []rune
	// mayGoOn is set for the last word, which may be unfinished.
	mayGoOn bool
	best    string
	// score is the slips in what was typed, those in the whole term, and its rarity. Less is better.
	score []int
}

func (n *nearest) consider(term string, records int) {
	letters, allowed := []rune(term), 1
	if len(n.typed) >= twoSlipsFrom {
		allowed = 2
	}
	if len(letters) < len(n.typed)-allowed || len(letters) > len(n.typed)+allowed && !n.mayGoOn {
		return
	}
	whole := text.Distance(n.typed, letters)
	slips := whole
	for length := len(n.typed); n.mayGoOn && length <= len(n.typed)+1 && length < len(letters); length++ {
		slips = min(slips, text.Distance(n.typed, letters[:length]))
	}
	score := []int{slips, whole, -records}
	if slips <= allowed && (n.best == "" || slices.Compare(score, n.score) < 0) {
		n.best, n.score = term, score
	}
}
