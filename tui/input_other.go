//go:build !unix

package tui

import (
	"io"
	"os"
)

// newInput leaves the Windows console alone: it gives whole key events, not bytes.
func newInput(terminal *os.File, _ *heldText) io.Reader { return terminal }
