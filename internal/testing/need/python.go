package need

import (
	"cmp"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// PythonWith returns the path of a Python that can import the modules: that in
// $KARTOTEK_TEST_PYTHON, or else python3.
func PythonWith(t testing.TB, modules ...string) string {
	t.Helper()
	python := Program(t, cmp.Or(os.Getenv("KARTOTEK_TEST_PYTHON"), "python3"))
	if len(modules) == 0 {
		return python
	}
	names := strings.Join(modules, ", ")
	if output, err := exec.CommandContext(t.Context(), python, "-c", "import "+names).CombinedOutput(); err != nil {
		lines := strings.Split(strings.TrimSpace(string(output)), "\n")
		Missing(t, "a Python with "+names+", which KARTOTEK_TEST_PYTHON can name ("+lines[len(lines)-1]+")")
	}
	return python
}
