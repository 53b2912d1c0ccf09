package sheet

import (
	"fmt"
	"math"
	"time"
)

// dateUnit is the finest part of a date that a format shows.
type dateUnit uint8

const (
	notDate dateUnit = iota
	years
	months
	days
	minutes
	seconds
	milliseconds
)

const (
	secondsPerDay = 24 * 60 * 60
	march1900     = 61      // programs disagree about the days before it
	start1904     = 1462    // 1904-01-01
	lastSerial    = 2958465 // 9999-12-31
)

// date gives a serial number in ISO 8601, as far as the format goes, or "" if it is no date.
func (f *numberFormat) date(serial float64, date1904 bool) string {
	if f.finest == notDate || math.Abs(serial) >= lastSerial+1 {
		return ""
	}
	ms := int64(math.Round(serial * secondsPerDay * 1000))
	if f.finest < milliseconds {
		ms = int64(math.Round(serial*secondsPerDay)) * 1000
	}
	if ms >= 0 && (f.elapsed || (!f.hasDate && serial < 1)) {
		clock := time.UnixMilli(ms).UTC().Format(":04:05.000")
		return fmt.Sprintf("%02d", ms/3600000) + clock[:[...]int{minutes: 3, seconds: 6, milliseconds: 10}[f.finest]]
	}
	epoch := serialEpoch()
	switch {
	case f.elapsed:
		return ""
	case date1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case serial >= 1 && serial < 60:
		// Excel counts a 29 February 1900. Negative serials come from programs that do not.
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + ms).UTC()
	if moment.Year() < 1 || moment.Year() > 9999 {
		return ""
	}
	return f.iso(moment)
}

func serialEpoch() time.Time { return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC) }

func serialOf(moment time.Time) float64 {
	return float64(moment.UnixMilli()-serialEpoch().UnixMilli()) / (secondsPerDay * 1000)
}

func (f *numberFormat) iso(moment time.Time) string {
	const layout = "2006-01-02T15:04:05.000"
	return moment.Format(layout[:[...]int{years: 4, months: 7, days: 10, minutes: 16, seconds: 19, milliseconds: 23}[f.finest]])
}
