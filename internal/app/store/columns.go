package store

import (
	"database/sql/driver"
	"encoding/json"
	"errors"
	"time"

	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// These types put a Go value in one column, and read it back.

var errUnreadable = hint.With(errors.New("what is stored cannot be read"),
	"%s can bring back an earlier copy", hint.Command("backup --restore"))

type treeColumn struct{ tree **record.Node }

func (c treeColumn) Value() (driver.Value, error) { return record.Snapshot(*c.tree), nil }

func (c treeColumn) Scan(stored any) (err error) {
	encoded, isBlob := stored.([]byte)
	if *c.tree, err = record.FromSnapshot(encoded); err != nil || !isBlob && stored != nil {
		return errUnreadable
	}
	return nil
}

type jsonColumn[T any] struct{ value *T }

func asJSON[T any](value *T) jsonColumn[T] { return jsonColumn[T]{value} }

func (c jsonColumn[T]) Value() (driver.Value, error) {
	encoded, err := json.Marshal(c.value)
	return string(encoded), err
}

func (c jsonColumn[T]) Scan(stored any) error {
	if encoded, _ := stored.(string); json.Unmarshal([]byte(encoded), c.value) != nil {
		return errUnreadable
	}
	return nil
}

// timeColumn is in milliseconds since 1970.
type timeColumn struct{ at *time.Time }

func (c timeColumn) Value() (driver.Value, error) { return c.at.UnixMilli(), nil }

func (c timeColumn) Scan(stored any) error {
	milliseconds, isNumber := stored.(int64)
	*c.at = time.UnixMilli(milliseconds)
	if !isNumber {
		return errUnreadable
	}
	return nil
}
