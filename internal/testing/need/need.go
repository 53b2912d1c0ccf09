// Package need skips a test whose prerequisite is absent, or fails it when CI is set.
package need

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Missing ends the test for want of something.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// ModuleRoot is the folder that holds go.mod.
func ModuleRoot() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Shared returns the path of a file in the folder "shared" beside the checkout,
// which holds other people's schemas and recordings.
func Shared(t testing.TB, relative string) string {
	t.Helper()
	path := filepath.Join(ModuleRoot(), "..", "shared", filepath.FromSlash(relative))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "../shared/"+relative)
	}
	return path
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}
