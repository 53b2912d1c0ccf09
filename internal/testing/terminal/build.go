//go:build unix

package terminal

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"kartotek/internal/testing/need"
)

var (
	// buildEnv is taken before a test can move HOME, and with it Go's caches.
	buildEnv  = os.Environ()
	buildDir  string
	buildOnce = sync.OnceValues(build)
)

// Build returns the path of the kartotek binary, which it builds once for all
// of a package's tests. The package's TestMain must call Cleanup.
func Build(t testing.TB) string {
	t.Helper()
	need.OtherProcess(t)
	program, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// Cleanup removes what Build made.
func Cleanup() {
	if buildDir != "" {
		_ = os.RemoveAll(buildDir)
	}
}

func build() (program string, err error) {
	if buildDir, err = os.MkdirTemp("", "kartotek-build-"); err != nil {
		return "", err
	}
	program = filepath.Join(buildDir, "kartotek")
	command := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-o", program, "kartotek/cmd/kartotek")
	command.Dir, command.Env = need.ModuleRoot(), buildEnv
	if output, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build kartotek: %w\n%s", err, output)
	}
	return program, nil
}
