package text

import "time"

// Age says how long ago something was: "5 minutes ago".
func Age(since time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case since < time.Minute:
		return "just now"
	case since < time.Hour:
		return Count(int(since/time.Minute), "minute") + " ago"
	case since < 2*day:
		return Count(int(since/time.Hour), "hour") + " ago"
	}
	return Count(int(since/day), "day") + " ago"
}
