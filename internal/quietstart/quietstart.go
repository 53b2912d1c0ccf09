// Package quietstart stops Bubble Tea from asking the terminal for its colours
// when it is imported, which takes five seconds on a terminal that does not
// answer and swallows what is typed ahead.
//
// It must import nothing but os: that is what gets it initialised first.
package quietstart

import "os"

var term, hadTerm = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts TERM back. Call it first thing in main.
func Restore() {
	if hadTerm {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
