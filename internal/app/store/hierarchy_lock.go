package store

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/internal/record"
)

// LockHierarchy lets one save at a time give a record another parent, among all of this machine's processes.
// Whoever holds it must not wait for LockRecord.
func (s *Store) LockHierarchy(ctx context.Context, scope Scope, id string) (unlock func(), err error) {
	number := uint64(record.DigestOfText(cmp.Or(scope.Server(), scope.Profile()))) % recordLocks
	return s.lockForSave(ctx, fmt.Sprint("hierarchy-", number), id)
}
