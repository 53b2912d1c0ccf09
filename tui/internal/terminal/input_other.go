//go:build !unix

package terminal

import (
	"io"
	"os"
)

// NewInput leaves the Windows console alone: it gives whole key events, not bytes.
func NewInput(terminal *os.File, _ *HeldText) io.Reader { return terminal }
