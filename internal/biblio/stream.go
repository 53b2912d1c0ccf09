package biblio

import (
	"io"
	"iter"
)

// Entry is one record of a file.
type Entry struct {
	Description
	// Line is where it starts, or 0 in a format without lines.
	Line int
	// Problem is why this record cannot be read. Those after it may still be.
	Problem error
}

// Reader streams the records of a file. An error ends them.
type Reader func(io.Reader) iter.Seq2[Entry, error]

// Writer streams descriptions into one file.
type Writer interface {
	// Write gives the labels of what the format has no place for.
	Write(id string, d Description) (lost []string, err error)
	// Close ends the file, but leaves open what it is written to.
	Close() error
}
