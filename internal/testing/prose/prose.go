// Package prose makes text for benchmarks.
package prose

import (
	"math/rand/v2"
	"strings"
)

// New makes words that are as unevenly common as those of a real language. The commonest are "the" and "history".
func New() func(words int) string {
	random := rand.New(rand.NewPCG(1879, 1912))
	vocabulary := []string{"the", "history"}
	for len(vocabulary) < 50_000 {
		word := make([]byte, 3+random.IntN(7))
		for i := range word {
			word[i] = byte('a' + random.IntN(26))
		}
		vocabulary = append(vocabulary, string(word))
	}
	rank := rand.NewZipf(random, 1.1, 1, uint64(len(vocabulary)-1))
	return func(count int) string {
		words := make([]string, count)
		for i := range words {
			words[i] = vocabulary[rank.Uint64()]
		}
		return strings.Join(words, " ")
	}
}
