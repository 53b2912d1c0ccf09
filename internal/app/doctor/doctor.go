// Package doctor checks a user's set-up, and says what to do about it. It changes nothing and asks nothing.
package doctor

import (
	"fmt"

	"kartotek/internal/hint"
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

	// cause is kept so that the advice can be worded once the profile is known.
	cause error
}

func fine(check, format string, args ...any) Finding {
	return Finding{Check: check, Status: OK, Message: fmt.Sprintf(format, args...)}
}

func warning(check, message, advice string) Finding {
	return Finding{Check: check, Status: Warning, Message: message, Advice: advice}
}

// Failed has an error's cause for its message, and its hint for its advice.
func Failed(check string, err error) Finding {
	return Finding{Check: check, Status: Failure, Message: err.Error(), Advice: hint.Wording{}.Advice(err), cause: err}
}

// Of marks findings as those of a profile.
func Of(profile string, findings ...Finding) []Finding {
	for i := range findings {
		findings[i].Profile = profile
		if advice := (hint.Wording{Profile: profile}).Advice(findings[i].cause); advice != "" {
			findings[i].Advice = advice
		}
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

func command(profile, format string, args ...any) string {
	return hint.Wording{Profile: profile}.Sprintf("%s", hint.Command(format, args...))
}
