package importexport

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kartotek/schema"
)

// The rows of a table that are not records: labels and totals.

// repeatsHeader reports whether most of a row's cells, and two at least, name their own columns.
// Labels are looked up in types, which is too slow for any row but the first.
func (im *importer) repeatsHeader(read entry, types schema.Types) bool {
	filled, naming := 0, 0
	for _, c := range read.cells {
		if isBlank(c.text) {
			continue
		}
		filled++
		isLabel := func(t *schema.Type) bool {
			meant := im.headings.of(t, strings.TrimSpace(c.text))
			return meant.isDefined && (slices.Equal(meant.path, im.headings.of(t, c.heading).path) || slices.Contains(meant.mayBe, c.heading))
		}
		if strings.EqualFold(strings.TrimSpace(c.text), c.heading) || slices.ContainsFunc(types, isLabel) {
			naming++
		}
	}
	return naming >= 2 && 2*naming > filled
}

// totals adds up the columns of a table, from its top and from its last row of totals.
type totals struct{ all, recent sums }

type sums struct {
	rows    int
	columns map[string]float64
}

var totalWords = []string{"total", "totals", "grand total", "subtotal", "sum", "summa", "delsumma", "totalt", "summe", "gesamt"}

// take reports whether a row has a word for a sum, and otherwise only numbers, one of which sums up or counts the rows above.
func (t *totals) take(cells []typedCell) (isTotal bool) {
	words := slices.DeleteFunc(slices.Clone(cells), func(c typedCell) bool { return !strings.ContainsFunc(c.text, unicode.IsLetter) })
	if len(words) == 1 && slices.Contains(totalWords, strings.ToLower(strings.Trim(words[0].text, " :"))) {
		isTotal = strings.Contains(words[0].text, ":") || slices.ContainsFunc(cells, t.all.isMetBy) || slices.ContainsFunc(cells, t.recent.isMetBy)
	}
	if isTotal {
		t.recent = sums{}
	} else {
		t.all.add(cells)
		t.recent.add(cells)
	}
	return isTotal
}

func (s *sums) add(cells []typedCell) {
	if s.columns == nil {
		s.columns = map[string]float64{}
	}
	s.rows++
	for _, c := range cells {
		if amount, isNumber := amountIn(c.text); isNumber {
			s.columns[c.column] += amount
		}
	}
}

func (s *sums) isMetBy(c typedCell) bool {
	const rounding = 0.005
	amount, isNumber := amountIn(c.text)
	sum, isSummed := s.columns[c.column]
	return isNumber && s.rows > 0 && (isSummed && math.Abs(amount-sum) <= rounding*float64(s.rows) || amount == float64(s.rows))
}

var withoutGrouping = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "")

// amountIn takes a comma for a decimal sign, unless three digits follow it.
func amountIn(cell string) (float64, bool) {
	if cell == "" || len(cell) > 30 || cell[0] > '9' {
		return 0, false
	}
	cell = withoutGrouping.Replace(cell)
	if at := strings.LastIndexByte(cell, ','); at > strings.LastIndexByte(cell, '.') && len(cell)-at != 4 {
		cell = strings.ReplaceAll(cell[:at], ".", "") + "." + cell[at+1:]
	}
	amount, err := strconv.ParseFloat(strings.ReplaceAll(cell, ",", ""), 64)
	return amount, err == nil
}
