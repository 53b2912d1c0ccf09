package local

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
	"kartotek/schema"
)

var idPath = record.Path{"recordInfo", "id"}

// newID gives a new record its id, such as book/12.
func (b *Batch) newID(ctx context.Context, t recordType, content *record.Node) (string, error) {
	if !t.stored.isCora() {
		return b.nextID(ctx, strings.Join(text.Words(t.Name), "-"), strconv.Itoa)
	}
	pool, err := b.pool(ctx, t.stored)
	if err != nil {
		return "", err
	}
	if family, _ := pool.RecordType(t.Family.Name); family.UserSuppliedID {
		return b.suppliedID(ctx, t, content)
	}
	return b.nextID(ctx, t.Family.Name, func(number int) string { return spellCoraID(t.Type, number) })
}

// nextID counts past the numbers that have been given out, and past any id that a user has taken.
func (b *Batch) nextID(ctx context.Context, prefix string, spell func(number int) string) (string, error) {
	number, err := b.lastNumber(ctx, prefix)
	for err == nil {
		number++
		id := prefix + "/" + spell(number)
		var taken bool
		if taken, err = b.exists(ctx, id); err == nil && !taken {
			b.setLastNumber(prefix, number)
			return id, nil
		}
	}
	return "", err
}

func (v *view) exists(ctx context.Context, id string) (bool, error) {
	return sqlite.Value[bool](ctx, v, `SELECT 1 FROM records WHERE id = ?`, id)
}

// spellCoraID gives the bare number, unless the definition wants ids like binary:12, or longer ones.
func spellCoraID(t *schema.Type, number int) string {
	spellings := []string{strconv.Itoa(number), fmt.Sprintf("%s:%d", t.Family.Name, number), fmt.Sprintf("%06d", number)}
	for _, id := range spellings {
		probe := t.New().WithMember("recordInfo", record.NewGroup(record.NewString(id).Named("id")))
		if !slices.ContainsFunc(t.Verdict(probe), func(p schema.Problem) bool { return p.Path.HasPrefix(idPath) }) {
			return id
		}
	}
	return spellings[0]
}

func (v *view) suppliedID(ctx context.Context, t recordType, content *record.Node) (string, error) {
	supplied := content.At(idPath).Text()
	id := t.Family.Name + "/" + supplied
	taken, err := v.exists(ctx, id)
	keepsFiles := false
	if err == nil {
		keepsFiles, err = v.keepsFilesFor(ctx, id)
	}
	var message string
	switch {
	case err != nil:
		return "", err
	case strings.TrimSpace(supplied) == "":
		message = "is missing; give the record an id of your own"
	case supplied != text.Visible(strings.TrimSpace(supplied)) || strings.Contains(supplied, "/"):
		message = "cannot hold a slash or a control character, or start or end with a space; choose another id"
	case taken:
		message = fmt.Sprintf("is taken by %s; choose another id", text.Shorten(id, 100))
	case keepsFiles:
		message = "is that of a deleted record whose files are still kept; undo the delete, prune the history, or choose another id"
	default:
		return id, nil
	}
	label := t.Creating().Bind(content).Nearest(idPath).Label()
	return "", &client.InvalidError{Problems: []schema.Problem{{Path: idPath, Label: label, Message: message}}}
}
