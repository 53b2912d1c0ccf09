package condition

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/text"
)

// bound is what values are held against. 1888 is both a number and a period.
type bound struct {
	number   float64
	isNumber bool
	// from and until are zero unless it is a date or an age. until is the first instant after it.
	from, until time.Time
}

// boundsOf is nil unless every text is a number, a date or an age.
func boundsOf(texts ...string) (bounds []bound) {
	for _, s := range texts {
		var b bound
		b.number, b.isNumber = NumberIn(s)
		if b.from, b.until = PeriodOf(s); b.from.IsZero() {
			b.from, b.until = ageOf(s, time.Now())
		}
		if !b.isNumber && b.from.IsZero() {
			return nil
		}
		bounds = append(bounds, b)
	}
	return bounds
}

func rangeOf(s string) []bound {
	if from, to, isRange := strings.Cut(s, ".."); isRange {
		return boundsOf(from, to)
	}
	return nil
}

// Period is the instants that an Ordered condition or a range is about: those of its value, or of its two ends. Either is zero for a number.
func (c *Condition) Period() (from, until time.Time) {
	if len(c.bounds) == 0 {
		return from, until
	}
	return c.bounds[0].from, c.bounds[len(c.bounds)-1].until
}

// placeOf tells whether a value is before, within or after the bound. A value that spans a time counts by its start.
func (b bound) placeOf(s string) (order int, isComparable bool) {
	if number, isNumber := NumberIn(s); isNumber && b.isNumber {
		return cmp.Compare(number, b.number), true
	}
	start, _ := PeriodOf(s)
	switch {
	case start.IsZero():
		return 0, false
	case b.from.IsZero():
		return cmp.Compare(float64(start.Year()), b.number), true
	case start.Before(b.from):
		return -1, true
	case start.Before(b.until):
		return 0, true
	}
	return 1, true
}

// NumberIn reads a decimal number, but none of the words and other bases that Go takes for one.
func NumberIn(s string) (float64, bool) {
	s = strings.TrimSpace(s)
	if strings.Trim(s, "0123456789+-.eE") != "" {
		return 0, false
	}
	number, err := strconv.ParseFloat(s, 64)
	return number, err == nil
}

var (
	// catalogueDate takes 1888, 1888-05, ca. 1888, [1888?], 188X, 1880s and 1888/1890, and whatever follows a whole date.
	catalogueDate = text.Pattern(`(?i)^[\s\[(~]*(?:(?:ca?|circa|cirka|omkr|um|vers|about|approx)\.?\s*)?[\[(]?(\d\d[\dxu?-][\dxu?-]|\d{3})(?:-(0[1-9]|1[0-2])(?:-([0-3]\d))?)?(?:$|[-/–—?~%\]),;\s]|s$|'s$)`)
	age           = text.Pattern(`^-(\d{1,5})([hdwmy])$`)
	timeLayouts   = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02T15:04", "2006-01-02 15:04"}
)

// PeriodOf is the year, month, day, minute or second that a date stands for, in local time unless it says otherwise. Both are zero for other text.
func PeriodOf(s string) (from, until time.Time) {
	if len(s) > len(time.DateOnly)+5 && s[len(time.DateOnly)+3] == ':' {
		for _, layout := range timeLayouts {
			if at, err := time.ParseInLocation(layout, s, time.Local); err == nil && strings.HasSuffix(layout, "04") {
				return at, at.Add(time.Minute)
			} else if err == nil {
				return at, at.Add(time.Second)
			}
		}
	}
	parts := catalogueDate().FindStringSubmatch(s)
	if parts == nil {
		return from, until
	}
	known := strings.TrimRight(parts[1], "xXuU?-")
	year, err := strconv.Atoi(known)
	if err != nil {
		return from, until
	}
	years := 1
	for range len(parts[1]) - len(known) {
		year, years = year*10, years*10
	}
	month, _ := strconv.Atoi(parts[2])
	day, _ := strconv.Atoi(parts[3])
	from = time.Date(year, time.Month(max(month, 1)), max(day, 1), 0, 0, 0, 0, time.Local)
	switch {
	case day > 0:
		return from, from.AddDate(0, 0, 1)
	case month > 0:
		return from, from.AddDate(0, 1, 0)
	}
	return from, from.AddDate(years, 0, 0)
}

// ageOf reads today, yesterday, or a time ago such as -7d. Any but hours stands for that whole day.
func ageOf(s string, now time.Time) (from, until time.Time) {
	parts := age().FindStringSubmatch(strings.NewReplacer("today", "-0d", "yesterday", "-1d").Replace(strings.ToLower(s)))
	if parts == nil {
		return from, until
	}
	count, _ := strconv.Atoi(parts[1])
	from = time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, time.Local)
	switch parts[2] {
	case "h":
		from = now.Add(-time.Duration(count) * time.Hour)
		return from, from.Add(time.Second)
	case "d":
		from = from.AddDate(0, 0, -count)
	case "w":
		from = from.AddDate(0, 0, -7*count)
	case "m":
		from = from.AddDate(0, -count, 0)
	case "y":
		from = from.AddDate(-count, 0, 0)
	}
	return from, from.AddDate(0, 0, 1)
}

func (b bound) isAfter(other bound) bool {
	if b.isNumber && other.isNumber {
		return b.number > other.number
	}
	return !other.until.IsZero() && !b.from.Before(other.until)
}
