package local

import (
	"context"

	"kartotek/internal/database"
)

// Inspect checks the catalogue at path without changing it.
func Inspect(ctx context.Context, path string) (database.Condition, error) {
	return database.Inspect(ctx, path, format, nil)
}
