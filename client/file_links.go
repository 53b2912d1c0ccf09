package client

// FileLinker is a FileStore whose files are records of their own, each with its own visibility.
type FileLinker interface {
	FileStore
	// IsFile reports whether an id is that of a file.
	IsFile(id string) bool
	// HostOf is the id of the record that a file links back to as its own, or "".
	HostOf(file Record) string
}
