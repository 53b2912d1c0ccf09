package main

// The exit codes as scripts know them, apart from the program's own list.
const (
	exitDone       = 0
	exitFailed     = 1
	exitUsage      = 2
	exitInvalid    = 3
	exitConflict   = 4
	exitNotAllowed = 5
	exitNotFound   = 6
	exitPartly     = 7
)
