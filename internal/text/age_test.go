package text

import (
	"testing"
	"time"
)

func TestAge(t *testing.T) {
	for since, want := range map[time.Duration]string{
		-time.Hour: "just now", 90 * time.Second: "1 minute ago", 47 * time.Hour: "47 hours ago", 72 * time.Hour: "3 days ago",
	} {
		if got := Age(since); got != want {
			t.Errorf("%v is %q, want %q", since, got, want)
		}
	}
}
