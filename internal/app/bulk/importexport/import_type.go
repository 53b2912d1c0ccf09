package importexport

import (
	"context"
	"errors"
	"os"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/ops"
)

type inferredHeader struct{}

type UnknownColumnsError struct{ Name, Type string }

func (e *UnknownColumnsError) Error() string { return e.Name + " has no header" }

func (im *importer) inferType(ctx context.Context, file *os.File, name string) (ops.TypeChange, error) {
	return ops.TypeChange{}, errors.New("x")
}

func (im *importer) skipToHeader(rows sheet.Reader, name string) (h header, ahead []sheet.Row, err error) {
	return
}
