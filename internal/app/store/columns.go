package store

import (
	"database/sql/driver"
	"encoding/json"
	"errors"
	"strconv"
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

// afterColumn holds a number in place of the tree where both trees are in a bundle.
type afterColumn struct{ edit *Edit }

func (c afterColumn) Value() (driver.Value, error) {
	if c.edit.treesAt != 0 {
		return int64(c.edit.treesAt), nil
	}
	return treeColumn{&c.edit.After}.Value()
}

func (c afterColumn) Scan(stored any) error {
	if at, isBundled := stored.(int64); isBundled {
		c.edit.treesAt = place(at)
		return nil
	}
	return treeColumn{&c.edit.After}.Scan(stored)
}

// differencesColumn likewise holds a number in place of its JSON.
type differencesColumn struct{ edit *Edit }

func (c differencesColumn) Value() (driver.Value, error) {
	if c.edit.differencesAt != 0 {
		return int64(c.edit.differencesAt), nil
	}
	return asJSON(&c.edit.Differences).Value()
}

func (c differencesColumn) Scan(stored any) error {
	written, _ := stored.(string)
	if at, err := strconv.ParseInt(written, 10, 64); err == nil {
		c.edit.differencesAt = place(at)
		return nil
	}
	return asJSON(&c.edit.Differences).Scan(stored)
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

// twinColumn is JSON, or NULL for the many that have none.
type twinColumn struct{ twin **Twin }

func (c twinColumn) Value() (driver.Value, error) {
	if *c.twin == nil {
		return nil, nil //nolint:nilnil // NULL
	}
	return asJSON(c.twin).Value()
}

func (c twinColumn) Scan(stored any) error {
	if stored == nil {
		return nil
	}
	return asJSON(c.twin).Scan(stored)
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
