package importexport

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// unlessMade keeps a file that is imported again, with its bad rows mended, from doubling the good ones.
// made counts the rows so far that are just alike, each of which is a record of its own.
func (im *importer) unlessMade(ctx context.Context, item store.Item, made map[record.Digest]int) (store.Item, error) {
	digest := record.DigestOf(item.After) + record.DigestOfText(item.Type)
	made[digest]++
	item.RowKey = fmt.Sprintf("%016x-%d", uint64(digest), made[digest])
	if im.Again {
		return item, nil
	}
	earlier, err := im.Saver.Journal.Store.CreatedFrom(ctx, im.Saver.Journal.Scope, item.RowKey)
	for _, other := range slices.Backward(earlier) {
		if other.State != store.Changed {
			item.Differences = nil
			item.State = store.Failed
			item.Note = im.Saver.Wording.Sprintf("run %d may still make a record of it; finish that with %s, or stop it", other.Run, hint.Command("runs resume %d", other.Run))
			return item, nil
		}
		found, err := im.Get(ctx, other.ID)
		if errors.Is(err, client.ErrNotFound) || err == nil && found.TypeIn(im.Types).Status(found.Content).Trashed {
			continue
		}
		item.ID, item.Differences = other.ID, nil
		item.State, item.Note = store.Unchanged, fmt.Sprintf("run %d has made this record of it already; --again makes another", other.Run)
		return item, err
	}
	return item, err
}
