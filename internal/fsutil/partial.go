package fsutil

import (
	"os"
	"path/filepath"
)

// CreatePartial makes a private file in a folder, for content whose name is not known yet.
// Sweep leaves it alone for as long as it is open.
func CreatePartial(folder string) (*os.File, error) {
	return createBeside(filepath.Join(folder, "partial"), 0o600)
}
