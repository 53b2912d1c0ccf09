package importexport

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// proposal is a row's item, on its way through the steps that take the rows in order.
type proposal struct {
	store.Item
	// typed is the digest of a new record's cells if it has links, whose ids may be others at the next import.
	typed record.Digest
	// files are to be attached to its record, and isFromFile is set where the row is itself a file.
	files      []save.Attachment
	isFromFile bool
}

// keysOf gives the keys that an earlier import may have stored for a new record's row. The first is the one to store.
// Rows that are just alike are counted, since each is a record of its own.
func (im *importer) keysOf(p proposal) (keys []string) {
	var digests []record.Digest
	if len(save.StandInsOf(p.Edit)) == 0 && !p.isFromFile {
		digests = append(digests, record.DigestOf(p.After))
	}
	if p.typed != 0 {
		digests = append(digests, p.typed)
	}
	for _, digest := range digests {
		digest += record.DigestOfText(p.Type)
		im.alike[bulk.KeyOf(digest)]++
		keys = append(keys, fmt.Sprintf("%016x-%d", uint64(digest), im.alike[bulk.KeyOf(digest)]))
	}
	return keys
}

// spareMade keeps a file that is imported again, with its bad rows mended, from doubling the good ones.
func (im *importer) spareMade(ctx context.Context, page []proposal) error {
	keys := make([][]string, len(page))
	for i, p := range page {
		if p.ID == "" && p.State == store.Pending {
			keys[i] = im.keysOf(p)
			page[i].RowKey = keys[i][0]
		}
	}
	if im.Again {
		return nil
	}
	earlier, err := im.Saver.Journal.Store.CreatedFrom(ctx, im.Saver.Journal.Scope, slices.Concat(keys...))
	for i := 0; i < len(page) && err == nil && len(earlier) > 0; i++ {
		var others []store.Item
		for _, key := range keys[i] {
			others = append(others, earlier[key]...)
		}
		page[i].Item, err = im.unlessMade(ctx, page[i].Item, others)
	}
	return err
}

func (im *importer) unlessMade(ctx context.Context, item store.Item, earlier []store.Item) (store.Item, error) {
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
		item.ID, item.Differences, item.Twin = other.ID, nil, nil
		item.State, item.Note = store.Unchanged, fmt.Sprintf("run %d has made this record of it already; --again makes another", other.Run)
		return item, err
	}
	return item, nil
}
