package number

import (
	"testing"

	"kartotek/internal/record"
)

var spellings = []struct{ sent, decimal, trimmed, double string }{
	{"9007199254740993", "9007199254740993", "9007199254740993", "9007199254740992"},
	{"100", "100", "100", "100"},
	{"1.10", "1.10", "1.1", "1.1"},
	{"1e3", "1E+3", "1E+3", "1000"},
	{"1.0", "1.0", "1", "1"},
	{"-100.0", "-100.0", "-1E+2", "-100"},
	{"-0", "0", "0", "0"},
	{"0.00", "0.00", "0", "0"},
	{"1e-6", "0.000001", "0.000001", "0.000001"},
	{"0.00000012", "1.2E-7", "1.2E-7", "1.2e-7"},
	{"1E21", "1E+21", "1E+21", "1e+21"},
	{"1e400", "1E+400", "1E+400", "null"},
}

func TestSpellings(t *testing.T) {
	for _, want := range spellings {
		got := want
		got.decimal, got.trimmed, got.double = Decimal(want.sent), Trimmed(want.sent), Double(want.sent)
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func FuzzRespellingKeepsTheValue(f *testing.F) {
	for _, seed := range spellings {
		f.Add(seed.sent)
	}
	f.Fuzz(func(t *testing.T, sent string) {
		if _, isNumber := record.NewNumber(sent); !isNumber {
			return
		}
		exponent := parse(sent).exponent
		isExact := -maxExponent <= exponent && exponent+int64(len(sent)) <= maxExponent
		for _, respelt := range []string{Decimal(sent), Trimmed(sent)} {
			if _, isNumber := record.NewNumber(respelt); !isNumber || isExact && Value(respelt).Cmp(Value(sent)) != 0 {
				t.Errorf("%s became %s", sent, respelt)
			}
		}
	})
}
