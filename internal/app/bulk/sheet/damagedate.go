package sheet

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/text"
)

var (
	clockShape = text.Pattern(`(?i)(?:^|,? |T)(\d{1,3}):(\d\d?)(?::(\d\d)(?:[.,]\d+)?)?(?:[ \x{202f}]?([ap])m)?(Z|[-+]\d\d:?\d\d)?$`)
	dateShape  = text.Pattern(`^(\d{1,4}|\pL{3,9})[-/., ]{0,2}(\d{1,4}|\pL{3,9})(?:[-/., ]{1,2}(\d{1,4}))?\.?$`)
	yearMonth  = text.Pattern(`^\d{4}-\d\d$`)
)

// monthNames are English, Swedish and German. Any start of three letters or more stands for the month.
var monthNames = [...]string{
	"january januari januar jänner", "february februari februar", "march mars märz mrz", "april", "may maj mai", "june juni",
	"july juli", "august augusti", "september", "october oktober", "november", "december dezember",
}

// day is one way to read a date. What the text leaves out is 0, but a missing year is -1, and a short one is under 100.
type day struct{ year, month, day int }

// moment is a text read as a date, a time or both.
type moment struct {
	date          string
	days          []day
	named         bool // the month is a word
	parts         int
	timed, zoned  bool
	second        int // of the day
	statesSeconds bool
}

func dateDamage(old, now string) string {
	a, ok := readMoment(old)
	if !ok {
		return ""
	}
	for _, n := range numerals(now) {
		if !n.grouped && !n.percent && a.isSerial(n.value) {
			return "has been turned into a spreadsheet's serial number for a date or time"
		}
	}
	b, ok := readMoment(now)
	// Within one spelling, 1897-03-04 to 1897-04-03 is an edit. No spreadsheet writes a time zone.
	if !ok || b.zoned || spelling(old) == spelling(now) || !sameTime(a, b) {
		return ""
	}
	if a.date == "" && b.date == "" {
		return "has been rewritten as a time"
	}
	if b.parts < 3 && !b.named && !yearMonth().MatchString(b.date) {
		return ""
	}
	for _, d := range a.days {
		if slices.ContainsFunc(b.days, d.became) {
			return "has been rewritten as a date"
		}
	}
	return ""
}

func spelling(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return '0'
		}
		return r
	}, s)
}

func sameTime(a, b moment) bool {
	if a.timed && !b.timed {
		return a.second == 0 && !a.zoned
	}
	return a.second == b.second || (a.date != "" && !b.statesSeconds && a.second/60 == b.second/60)
}

// became allows for what a spreadsheet fills in: this year, the century and the first of the month.
func (d day) became(e day) bool {
	sameYear := d.year == e.year
	switch {
	case d.year < 0:
		sameYear = e.year < 100 || e.year >= 2000
	case e.year >= 0 && min(d.year, e.year) < 100:
		sameYear = d.year%100 == e.year%100
	}
	return sameYear && d.month == e.month && (d.day == e.day || (d.day == 0 && e.day == 1))
}

func (m moment) isSerial(serial float64) bool {
	whole := math.Floor(serial)
	if m.date == "" {
		return math.Abs(serial*secondsPerDay-float64(m.second)) < 1
	}
	// Small numbers are more likely meant as they stand: a year, say, or 3 for 3-4.
	if (serial >= 0 && serial < 61) || math.Abs(serial) > lastSerial || math.Abs((serial-whole)*secondsPerDay-float64(m.second)) >= 1 {
		return false
	}
	for _, offset := range []int{0, 1462} { // the 1900 and 1904 systems
		t := serialEpoch().AddDate(0, 0, int(whole)+offset)
		for _, d := range m.days {
			if (d.year >= 100 || (serial > 10000 && t.Year() < 2100)) && d.became(day{t.Year(), int(t.Month()), t.Day()}) {
				return true
			}
		}
	}
	return false
}

func readMoment(s string) (moment, bool) {
	m := moment{date: s}
	if clock := clockShape().FindStringSubmatch(s); clock != nil {
		hour, _ := strconv.Atoi(clock[1])
		minute, _ := strconv.Atoi(clock[2])
		second, _ := strconv.Atoi(clock[3])
		switch strings.ToLower(clock[4]) {
		case "a":
			hour %= 12
		case "p":
			hour = hour%12 + 12
		}
		m = moment{date: strings.TrimSuffix(s, clock[0]), timed: true, zoned: clock[5] != "", statesSeconds: clock[3] != "", second: hour*3600 + minute*60 + second}
		if m.date == "" {
			return m, true
		}
	}
	parts := dateShape().FindStringSubmatch(m.date)
	if parts == nil || strings.Trim(parts[1]+parts[2], "0123456789") == "" && strings.HasPrefix(m.date, parts[1]+parts[2]) {
		return m, false
	}
	parts = slices.DeleteFunc(parts[1:], func(part string) bool { return part == "" })
	m.parts, m.named = len(parts), slices.ContainsFunc(parts, func(part string) bool { return part[0] > '9' })
	for _, order := range []string{"ymd", "dmy", "mdy", "ym", "my", "md", "dm"} {
		if d, ok := readDay(parts, order); ok {
			m.days = append(m.days, d)
		}
	}
	return m, len(m.days) > 0
}

func readDay(parts []string, order string) (day, bool) {
	d := day{year: -1}
	if len(parts) != len(order) {
		return d, false
	}
	for i, part := range parts {
		n, err := strconv.Atoi(part)
		switch {
		case order[i] == 'm' && err != nil:
			d.month = monthNumber(part)
		case order[i] == 'm' && len(part) <= 2:
			d.month = n
		case order[i] == 'd' && len(part) <= 2 && n >= 1 && n <= 31:
			d.day = n
		case order[i] == 'y' && err == nil && len(part)%2 == 0:
			d.year = n
		default:
			return d, false
		}
	}
	return d, d.month >= 1 && d.month <= 12
}

func monthNumber(word string) int {
	word = " " + strings.ToLower(word)
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool { return strings.Contains(" "+names, word) })
}
