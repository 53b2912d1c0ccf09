package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/match"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Decision is what becomes of a new row that looks like a record which is there.
type Decision string

// The decisions, as users type them. Without one the row is created.
const (
	CreateTwin Decision = "create"
	SkipTwin   Decision = "skip"
	UpdateTwin Decision = "update"
)

// ParseDecision takes "" for none.
func ParseDecision(typed string) (Decision, error) {
	switch decision := Decision(strings.ToLower(typed)); decision {
	case "", CreateTwin, SkipTwin, UpdateTwin:
		return decision, nil
	}
	return "", fmt.Errorf("%q is nothing to do with duplicates; use create, skip or update", typed)
}

const (
	// maxUnaskedCompared keeps the memory of a very large import flat, unless the user asks about duplicates.
	maxUnaskedCompared = 50_000
	// maxBuiltBytes bounds the contents that are kept from the look ahead, so as not to be built twice.
	maxBuiltBytes = 8 << 20
)

// comparedRow is a new row as the look ahead saw it.
type comparedRow struct {
	row     int
	card    match.Card
	content *record.Node
}

var errManyRows = errors.New("too many rows")

// findTwins reads the file ahead, since which words are rare, and which row is likest a record, depends on all the rows.
func (im *importer) findTwins(ctx context.Context, file *os.File, name string) error {
	rows, cards, err := im.cardsOf(ctx, file, name)
	if errors.Is(err, errManyRows) {
		im.Warn(fmt.Sprintf("duplicates are not looked for among more than %d new rows, unless you give --duplicates", maxUnaskedCompared))
	}
	// What is wrong with the file is told when it is read for the rows.
	if err != nil || len(cards) == 0 {
		return ctx.Err()
	}
	found, source, err := im.FindTwins(ctx, cards)
	if needsThem := im.Duplicates == SkipTwin || im.Duplicates == UpdateTwin || len(im.Decisions) > 0; err != nil && (needsThem || save.StopsAll(err)) {
		return fmt.Errorf("duplicates could not be looked for: %w", err)
	} else if err != nil {
		im.Warn("duplicates could not be looked for: " + im.Saver.Wording.Error(err))
	}
	im.twins, im.twinSource = make(map[int]*store.Twin, len(found)), source
	for at, twin := range found {
		im.twins[rows[at]] = &store.Twin{ID: twin.ID, Title: twin.Title, Why: twin.Why, Certainty: twin.Certainty}
		if twin.Card >= 0 {
			im.twins[rows[at]].Row = rows[twin.Card]
		}
	}
	return nil
}

func (im *importer) cardsOf(ctx context.Context, file *os.File, name string) (rows []int, cards []match.Card, err error) {
	progress, bytes := client.Progress{Doing: "Looking for duplicates", Unit: "rows"}, 0
	im.built = map[int]*record.Node{}
	err = bulk.InOrder(ctx, im.Parallel, func(_ context.Context, give func(entry) error) error {
		return im.lookingAhead().read(file, name, im.onceEach(bulk.Sparing(im.Except), inheritingType(im.Type, func(read entry) error {
			if read.id != "" || read.err != nil {
				return nil
			}
			return give(read)
		})))
	}, func(ctx context.Context, read entry) (comparedRow, error) {
		recordType, content, err := im.newContent(ctx, read)
		if err != nil {
			return comparedRow{}, nil //nolint:nilerr // the row fails when its turn comes
		}
		return comparedRow{read.row, match.CardOf(recordType.Creating(), content, im.titlesOfLinks(ctx)), content}, nil
	}, func(compared comparedRow) error {
		progress.Done++
		client.Report(ctx, progress)
		if compared.content == nil {
			return nil
		}
		rows, cards = append(rows, compared.row), append(cards, compared.card)
		if bytes += compared.content.Size(); bytes < maxBuiltBytes {
			im.built[compared.row] = compared.content
		}
		if len(cards) > maxUnaskedCompared && im.Duplicates == "" {
			return errManyRows
		}
		return nil
	})
	if err != nil {
		im.built = nil
	}
	return rows, cards, err
}

// titlesOfLinks also names the records that the import is to make.
func (im *importer) titlesOfLinks(ctx context.Context) schema.Titles {
	return func(id string) string {
		if standIn := client.StandInOf(id); standIn != "" {
			return cmp.Or(im.links.targets[im.links.rowOf(standIn)].title, im.links.missingOne(standIn).name)
		}
		title, _ := im.TitleOf(ctx, id) // without one it goes by its id
		return title
	}
}

// decide does with a new row what the user wants done with those that have a twin.
func (im *importer) decide(ctx context.Context, p proposal, read entry) (_ proposal, err error) {
	twin := im.twins[read.row]
	decision := cmp.Or(im.Decisions[read.row], im.Duplicates)
	switch {
	case twin == nil || p.Type == "":
		return p, nil
	case decision == UpdateTwin && twin.ID != "":
		if p.Item, err = im.proposeUpdate(ctx, twin.ID, read); err != nil && !save.StopsAll(err) {
			p.State, p.Note, err = store.Failed, im.Saver.Wording.Error(err), nil
		}
	case decision == SkipTwin || decision == UpdateTwin:
		p.Item = store.Item{Edit: store.Edit{ID: twin.ID, Type: p.Type, Title: p.Title}, State: store.Unchanged, Note: "it is skipped"}
		p.files = nil
	}
	p.Row, p.Twin = read.row, twin
	return p, err
}

// proposeUpdate gives a record the row's values, and joins their lists. An empty cell removes nothing, since the row was not made from the record.
func (im *importer) proposeUpdate(ctx context.Context, id string, read entry) (store.Item, error) {
	failed := store.Item{Edit: store.Edit{ID: id}}
	stored, err := im.Get(ctx, id)
	if err != nil {
		return failed, err
	}
	read.hasAll = true
	rowType, content, err := im.newContent(ctx, read)
	if err != nil {
		return failed, err
	}
	pair := combine.Pair{Keep: stored, KeepType: stored.TypeIn(im.Types), Other: client.Record{Content: record.Prune(content)}, OtherType: rowType.Creating()}
	combined := combine.Records(pair, combine.Options{Take: map[string]combine.Side{combine.Rest: combine.Other}})
	return im.Engine.Propose(ctx, pair.KeepType, &stored, combined.Content, im.Force)
}

// tellOfTwins sums up, where a long preview could hide them.
func (im *importer) tellOfTwins(created int) {
	switch {
	case created > 0:
		im.Warn(fmt.Sprintf("%s may be there already, going by %s, and would be made again; --duplicates skip or --duplicates update avoids that",
			text.Count(created, "row"), im.twinSource))
	case len(im.twins) > 0 && im.Duplicates != "":
		im.Warn("the rows were compared with " + im.twinSource)
	}
}
