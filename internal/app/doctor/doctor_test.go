package doctor

import (
	"crypto/x509"
	"net/http"
	"strings"
	"testing"
	"time"
)

func TestThresholds(t *testing.T) {
	now := time.Date(2030, 1, 31, 12, 0, 0, 0, time.UTC)
	date := func(offset time.Duration) string { return now.Add(offset).Format(http.TimeFormat) }
	for want, got := range map[string]Finding{
		"ok within":                            clock(date(-59*time.Second), now, now),
		"ok within a minute":                   clock(date(90*time.Second), now, now.Add(2*time.Minute)),
		"warning this machine is 2m0s behind":  clock(date(2*time.Minute), now, now),
		"warning this machine is 5m0s ahead":   clock(date(-5*time.Minute), now, now),
		"skipped":                              clock("", now, now),
		"warning it runs out on 2030-02-03":    certificate(&x509.Certificate{NotAfter: now.AddDate(0, 0, 3)}, now),
		"ok trusted, and valid until 2031-01-": certificate(&x509.Certificate{NotAfter: now.AddDate(1, 0, 0)}, now),
		"failure only":                         judgeRoom("here", leastRoom-1),
		"warning only":                         judgeRoom("here", leastRoom),
		"ok 100.0 MB":                          judgeRoom("here", ampleRoom),
		"ok 72.4 GB":                           judgeRoom("here", 72_378_000_000),
	} {
		if !strings.HasPrefix(string(got.Status)+" "+got.Message, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}
