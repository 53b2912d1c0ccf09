package importexport

import (
	"context"
	"fmt"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/save"
)

// keptTargets is how many linked records an export holds at a time.
const keptTargets = 4096

// linkedRecords reads each target once, for as long as it is among those used last. Several goroutines share it.
type linkedRecords struct {
	engine *bulk.Engine
	kept   *lru.Cache[string, func() (crosswalk.Record, error)]
}

func newLinkedRecords(e *bulk.Engine) linkedRecords {
	kept, _ := lru.New[string, func() (crosswalk.Record, error)](keptTargets) // fails only for a size below 1
	return linkedRecords{e, kept}
}

func (l linkedRecords) get(ctx context.Context, id string) (crosswalk.Record, error) {
	if read, isKept := l.kept.Get(id); isKept {
		return read()
	}
	id = strings.Clone(id) // or it would keep the record that it is a part of
	read := sync.OnceValues(func() (crosswalk.Record, error) {
		r, err := l.engine.Get(ctx, id)
		if err != nil && !save.StopsAll(err) {
			l.engine.Warn(fmt.Sprintf("links to %s are left out: %v", id, err))
		}
		return crosswalk.Record{ID: r.ID, Type: r.TypeIn(l.engine.Types), Content: r.Content}, err
	})
	if earlier, isKept, _ := l.kept.PeekOrAdd(id, read); isKept {
		return earlier()
	}
	return read()
}

// withSource fails if the repository does, so that no file lacks its names for that reason.
func (l linkedRecords) withSource(ctx context.Context, r bulk.Selected, use func(*crosswalk.Source)) (failure error) {
	use(crosswalk.SourceOf(r.Record, r.Type, func(id string) (crosswalk.Record, error) {
		target, err := l.get(ctx, id)
		if save.StopsAll(err) {
			failure = err
		}
		return target, err
	}))
	return failure
}
