package need

import (
	"os"
	"testing"
)

// IsFullSize reports whether the long suites run at full size. They do in CI,
// but not under the race detector, which makes SQLite ten times as slow.
func IsFullSize() bool {
	return os.Getenv("CI") != "" && !isRaceDetected
}

// Size picks how much a long suite does.
func Size[T any](small, full T) T {
	if IsFullSize() {
		return full
	}
	return small
}

// Sample is all the cases at full size, and else the first and every nth after it.
func Sample[T any](n int, cases []T) []T {
	if IsFullSize() {
		return cases
	}
	var sample []T
	for i := 0; i < len(cases); i += n {
		sample = append(sample, cases[i])
	}
	return sample
}

// FullSize skips a case that is costly and has no smaller form, unless the suites run at full size.
func FullSize(t testing.TB) {
	t.Helper()
	if !IsFullSize() {
		t.Skip("runs only at full size: set CI=true")
	}
}

// OtherProcess skips a test under the race detector, which sees nothing of a program that the test starts.
func OtherProcess(t testing.TB) {
	t.Helper()
	if isRaceDetected {
		t.Skip("this test drives another process, and runs without -race")
	}
}
