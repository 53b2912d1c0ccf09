package client

import "context"

// DefinitionChecker may be given only part of what its forms are made of, such as no labels.
type DefinitionChecker interface {
	// CheckDefinitions asks the server, and stores nothing. It gives ErrIncomplete for a part that kartotek works without.
	CheckDefinitions(ctx context.Context) error
}
