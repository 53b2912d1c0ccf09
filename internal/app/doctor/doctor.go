// Package doctor checks a user's set-up, and says what to do about it. It changes nothing and asks nothing.
package doctor

import (
	"fmt"
	"strings"

	"kartotek/internal/text"
)

// Status is the outcome of a check.
type Status string

// The outcomes. Scripts read them.
const (
	OK      Status = "ok"
	Skipped Status = "skipped"
	// Warning is something that kartotek works without, or in spite of.
	Warning Status = "warning"
	Failure Status = "failure"
)

// Finding is the outcome of one check. Scripts read it, and may rely on Check and Status.
type Finding struct {
	Check   string `json:"check"`
	Profile string `json:"profile,omitempty"`
	Status  Status `json:"status"`
	Message string `json:"message"`
	Advice  string `json:"advice,omitempty"`
}

func fine(check, format string, args ...any) Finding {
	return Finding{Check: check, Status: OK, Message: fmt.Sprintf(format, args...)}
}

func warning(check, message, advice string) Finding {
	return Finding{Check: check, Status: Warning, Message: message, Advice: advice}
}

// Failed parts an error into its cause and the way out, which our errors give after a semicolon.
func Failed(check string, err error) Finding {
	message, advice, _ := strings.Cut(err.Error(), "; ")
	return Finding{Check: check, Status: Failure, Message: message, Advice: advice}
}

// Of marks findings as those of a profile.
func Of(profile string, findings ...Finding) []Finding {
	for i := range findings {
		findings[i].Profile = profile
	}
	return findings
}

// Summary counts what is amiss, and reports whether anything has failed.
func Summary(findings []Finding) (summary string, hasFailed bool) {
	counts := map[Status]int{}
	for _, finding := range findings {
		counts[finding.Status]++
	}
	return text.Count(counts[Failure], "failure") + " and " + text.Count(counts[Warning], "warning"), counts[Failure] > 0
}

func command(profile, words string) string { return "`kartotek -p " + profile + " " + words + "`" }
