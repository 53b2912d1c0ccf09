package spelling

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestKindsOfPair(t *testing.T) {
	for _, c := range []struct {
		preferred, variant string
		want               Kind
	}{
		{"Erik Lindqvist", "Lindqvist, Erik", WordOrder},
		{"Lindqvist, Erik, 1879-1950", "Erik Lindqvist (1879–1950)", WordOrder},
		{"Erik Lindqvist", "E. Lindqvist", Initials},
		{"Lindqvist, Erik Johan", "E.J. Lindqvist", Initials},
		{"Åke Lindqvist", "Lindqvist, Å.", Initials},
		{"Viktor Rydberg", "V. Rydberg", Initials},
		{"Carl von Linné", "C. von Linné", Initials},
		{"Erik J. Lindqvist", "Erik Lindqvist", MiddleName},
		{"Erik Johan Lindqvist", "Erik Lindqvist", MiddleName},
		{"J. August Strindberg", "August Strindberg", MiddleName},
		{"Uppsala", "Upsala", Misspelling},
		{"Albert Bonnier", "Bonier, Albert", Misspelling},
		{"Stockholm", "Stokcholm", Misspelling},
		{"Достоевский", "Достоевкий", Misspelling},
		{"Letters, volume 2", "Leters, volume 2", Misspelling},

		{"Volume 1", "Volume 2", ""},
		{"Volume 1, part 2", "Volume 2, part 1", ""},
		{"Uppsala 1879", "Upsala 1897", ""},
		{"1879-1897", "1897-1879", ""},
		{"Shelf123456", "Shelf123457", ""},
		{"Chapter XXXVII", "Chapter XXXVIII", ""},
		{"Gustav II Adolf", "Gustav Adolf", ""},
		{"Gustaf V Adolf", "Gustaf Adolf", ""},
		{"日本文学全集第一巻", "日本文学全集第二巻", ""},
		{"Berg", "Borg", ""},
		{"Maria Lindqvist", "Marie Lindqvist", ""},
		{"Anna Berg", "Anders Berg", ""},
		{"Anna Berg", "Berg", ""},
		{"Anna M. Berg", "Anna K. Berg", ""},
		{"Anna Maria Berg", "Maria Berg", ""},
		{"A. Maria Berg", "M. Berg", ""},
		{"History of northern Sweden", "History of Sweden", ""},
		{"Austria", "Australia", ""},
		{"?", "-", ""},
	} {
		var want []Pair
		if c.want != "" {
			want = []Pair{{1, 0, c.want}}
		}
		if got, _ := Pairs(t.Context(), []string{c.preferred, c.variant}); !slices.Equal(got, want) {
			t.Errorf("%s, and %s: got %v, want %v", c.preferred, c.variant, got, want)
		}
	}
}

func TestTheIndexMissesNoSlip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var words []string
	for range 400 {
		words = append(words, randomWord(random, "abд", 5+random.IntN(3)))
	}
	slices.Sort(words)
	words = slices.Compact(words)
	var want []Pair
	for i := range words {
		for j := i + 1; j < len(words); j++ {
			if isSlip(words[i], words[j]) {
				want = append(want, Pair{j, i, Misspelling})
			}
		}
	}
	if got, _ := Pairs(t.Context(), words); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %d pairs, want %d", len(got), len(want))
	}
}

func TestPairsCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Pairs(ctx, []string{"Uppsala"}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzPairs(f *testing.F) {
	f.Add("Lindqvist, E.J., 1879-", "Erik \xff V\u0301.")
	f.Fuzz(func(t *testing.T, a, b string) {
		pairs, _ := Pairs(t.Context(), []string{a, b})
		for _, pair := range pairs {
			if pair.Variant == pair.Preferred || parse(a).numbers != parse(b).numbers {
				t.Errorf("got %v", pair)
			}
		}
	})
}

func randomWord(random *rand.Rand, alphabet string, length int) string {
	letters, word := []rune(alphabet), make([]rune, length)
	for i := range word {
		word[i] = letters[random.IntN(len(letters))]
	}
	return string(word)
}

func BenchmarkPairsOf100000(b *testing.B) {
	for name, shape := range map[string]string{
		"words": "*", "names": "*, * *", "one surname": "* Andersson", "six words": "Letter From * * * Stockholm", "titles": "* * of * * and * * in * *",
	} {
		b.Run(name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			values := make([]string, 100_000)
			for i := range values {
				values[i] = shape
				for strings.Contains(values[i], "*") {
					word := fmt.Sprint(randomWord(random, "ABEHKLMS", 1), randomWord(random, "aeioulnrstgk", 4+random.IntN(5)))
					values[i] = strings.Replace(values[i], "*", word, 1)
				}
			}
			for b.Loop() {
				pairs, _ := Pairs(b.Context(), values)
				b.ReportMetric(float64(len(pairs)), "pairs")
			}
		})
	}
}
