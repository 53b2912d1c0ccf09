package javaregex

import (
	"errors"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func mustCompile(t testing.TB, pattern string) *Pattern {
	t.Helper()
	compiled, err := Compile(pattern)
	if err != nil {
		t.Fatalf("%#q: %v", pattern, err)
	}
	return compiled
}

// patient lifts the time limit, so that a busy machine cannot fail a test.
func patient(pattern *Pattern) *Pattern {
	if pattern.backtracking != nil {
		pattern.backtracking.Allow(time.Minute)
	}
	return pattern
}

func TestKnownAnswers(t *testing.T) {
	for _, c := range known {
		pattern := patient(mustCompile(t, c.pattern))
		for want, examples := range map[bool]values{true: c.yes, false: c.no} {
			for _, value := range examples {
				if got, err := pattern.Matches(value); got != want || err != nil {
					t.Errorf("%#q on %.40q = %v, %v; want %v", c.pattern, value, got, err, want)
				}
			}
		}
	}
}

func TestRefusesWhatJavaRefuses(t *testing.T) {
	for _, pattern := range refused {
		if _, err := Compile(pattern); err == nil {
			t.Errorf("%#q compiled", pattern)
		}
	}
}

func TestRefusalNamesTheCause(t *testing.T) {
	for pattern, want := range map[string]string{
		`.+*`:                           "a * follows nothing",
		`[0-9:-\s]`:                     "a range ends in a class",
		`\p{Latin}`:                     `no character property is named "Latin"`,
		strings.Repeat("(", 100_000):    "limit of 1000 levels",
		strings.Repeat("[a&&", 100_000): "limit of 1000 levels",
	} {
		if _, err := Compile(pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", pattern, err, want)
		}
	}
}

func TestOrdinaryPatternsTakeLinearTime(t *testing.T) {
	for _, pattern := range []string{`.+`, `^\S.*$`, `(^[0-9]{4,4}$)|(^$)`, `(a+)+?b$`, `(?i)[\p{L}&&[^x]]{2,1000}\R`} {
		if mustCompile(t, pattern).linear == nil {
			t.Errorf("%#q needs backtracking", pattern)
		}
	}
}

func TestUndecided(t *testing.T) {
	for _, pattern := range []string{`(?=a)(a|aa)+\1b`, `\X+`, `a\b{g}`, `(?c)[å]`, strings.Repeat(`\pL`, 5000)} {
		if _, err := mustCompile(t, pattern).Matches(strings.Repeat("a", 200) + "cb"); !errors.Is(err, ErrUndecided) {
			t.Errorf("%.20q: got %v", pattern, err)
		}
	}
}

func TestBacktrackingTakesALongValue(t *testing.T) {
	if got, err := patient(mustCompile(t, `(?=\S)(\w+ )+`)).Matches(strings.Repeat("word ", 10_000)); !got || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

// FuzzEnginesAgree checks that whatever parses is translated, and that both translations mean the same.
func FuzzEnginesAgree(f *testing.F) {
	for _, c := range known {
		f.Add(c.pattern, strings.Join(c.yes[:min(len(c.yes), 1)], ""))
	}
	for _, pattern := range refused {
		f.Add(pattern, "a")
	}
	f.Fuzz(func(t *testing.T, pattern, value string) {
		tree, err := parse(pattern)
		if err != nil || utf8.RuneCountInString(pattern) > 100 {
			return
		}
		backtracking := compileBacktracking(tree)
		if backtracking == nil {
			if !tree.holdsKind(grapheme, graphemeBound) {
				t.Fatalf("%#q was not translated", pattern)
			}
			return
		}
		slow, err := (&Pattern{backtracking: backtracking}).Matches(value)
		if linear := compileLinear(tree); linear != nil && err == nil && linear.MatchString(value) != slow {
			t.Fatalf("%#q on %q: only backtracking says %v", pattern, value, slow)
		}
	})
}

func BenchmarkCompile(b *testing.B) {
	for b.Loop() {
		mustCompile(b, `(^[0-9A-ZÅÄÖ a-zåäö:\-_]{2,100}$)`)
	}
}
