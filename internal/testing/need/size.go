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

// OtherProcess skips a test under the race detector, which sees nothing of a program that the test starts.
func OtherProcess(t testing.TB) {
	t.Helper()
	if isRaceDetected {
		t.Skip("this test drives another process, and runs without -race")
	}
}
