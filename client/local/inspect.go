package local

import (
	"context"

	"kartotek/internal/sqlite"
)

// Inspect checks the catalogue at path without changing it.
func Inspect(ctx context.Context, path string) (sqlite.Condition, error) {
	return sqlite.Inspect(ctx, path, format, nil)
}
