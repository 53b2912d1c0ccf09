package client

import "context"

// SchemaRemover is a SchemaRecorder that can remove a type. The type's records stay.
type SchemaRemover interface {
	SchemaRecorder
	ExtrasKeeper
	DeleteSchema(ctx context.Context, typeName string) error
}
