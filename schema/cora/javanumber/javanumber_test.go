package javanumber

import (
	"encoding/base64"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/internal/testing/need"
)

var numbers = map[string]float64{
	"1": 1, "+5": 5, "007": 7, ".5": 0.5, "5.": 5, "-0": math.Copysign(0, -1), "1e2": 100, "1.E-1": 0.1,
	"1d": 1, "0.1F": 0.1, "1e1f": 10, "\t1\n": 1, "\x001\x1f": 1, "0x1p0": 1, "-0X.8P2d": -2, "0x1fp0f": 31,
	"NaN": math.NaN(), "-NaN": math.NaN(), "+Infinity": math.Inf(1), "-Infinity": math.Inf(-1),
	"1e999": math.Inf(1), "1e-999": 0, "-1e99999999999999999999": math.Inf(-1), "0x1p99999999999": math.Inf(1),
	"4.9e-324": math.SmallestNonzeroFloat64, "9007199254740993": 9007199254740992,
}

var refused = []string{
	"", " ", ".", "-", "e1", "1e", "1e+", "1,5", "1_0", "1 0", "- 1", "+-1", "1.2.3", "1dd", "1L", "1 d", "d",
	"nan", "NaNd", "Inf", "infinity", "Infinityf", "0x1", "0x1f", "0xp1", "0x_1p0", "0b1", "١", "\u00a01", "1\u2003",
}

// describe writes a result as testdata/Parse.java does.
func describe(value float64, isNumber bool) string {
	switch {
	case !isNumber:
		return "refused"
	case math.IsNaN(value):
		return "NaN"
	}
	return strconv.FormatUint(math.Float64bits(value), 16)
}

func TestParse(t *testing.T) {
	for text, want := range numbers {
		if got, isNumber := Parse(text); describe(got, isNumber) != describe(want, true) {
			t.Errorf("%q = %v, %v; want %v", text, got, isNumber, want)
		}
	}
	for _, text := range refused {
		if got, isNumber := Parse(text); isNumber {
			t.Errorf("%q = %v; want a refusal", text, got)
		}
	}
}

func TestAgreesWithJava(t *testing.T) {
	java := exec.CommandContext(t.Context(), need.Program(t, "java"), filepath.Join("testdata", "Parse.java"))
	texts := slices.AppendSeq(slices.Clone(refused), maps.Keys(numbers))
	scraps := strings.Split("0,1,1,9,308,324,1074,17976931348623158,.,.,+,-,-,e,E,0x,0x1,0X.,p,P-,a,f,d,D,_, ,\t,NaN,Infinity", ",")
	random := rand.New(rand.NewPCG(1879, 0))
	for range need.Size(5000, 100_000) {
		var text strings.Builder
		for range 1 + random.IntN(6) {
			text.WriteString(scraps[random.IntN(len(scraps))])
		}
		texts = append(texts, text.String())
	}
	var input, complaints strings.Builder
	for _, text := range texts {
		input.WriteString(base64.StdEncoding.EncodeToString([]byte(text)) + "\n")
	}
	java.Stdin, java.Stderr = strings.NewReader(input.String()), &complaints
	output, err := java.Output()
	answers := strings.Fields(string(output))
	if err != nil || len(answers) != len(texts) {
		t.Fatalf("java gave %d answers for %d texts: %v\n%s", len(answers), len(texts), err, &complaints)
	}
	for i, text := range texts {
		if got := describe(Parse(text)); got != answers[i] {
			t.Errorf("%q = %s, but Java says %s", text, got, answers[i])
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range slices.AppendSeq(slices.Clone(refused), maps.Keys(numbers)) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, isNumber := Parse(text)
		if padded := describe(Parse("\t" + text + " ")); padded != describe(value, isNumber) {
			t.Fatalf("outer white space changes %q", text)
		}
		if isNumber && !math.IsNaN(value) && !math.IsInf(value, 0) {
			if again, _ := Parse(strconv.FormatFloat(value, 'x', -1, 64)); again != value {
				t.Fatalf("%q gives %v, which reads back as %v", text, value, again)
			}
		}
	})
}
