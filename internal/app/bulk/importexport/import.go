package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/infer"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/biblio"
	"kartotek/internal/charset"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Import says how a file is read.
type Import struct {
	// Format is "" to go by what the file holds.
	Format Format
	Sheet  sheet.Options
	// Type is for new records whose rows name none.
	Type string
	// Ignore are headings of columns to pass over, and Except ids of records to leave out.
	Ignore, Except []string
	// Decimal is the decimal sign, or 0 to tell it from each number.
	Decimal rune
	// AsTyped takes cells that look damaged by a spreadsheet.
	AsTyped bool
	// Overwrite disregards what has changed since the export.
	Overwrite bool
	// Again creates records from rows that an earlier import has made some of.
	Again bool
	Force bool

	// The rest are left out of the fingerprint where they are not used, so that a run of an earlier release is still resumed.

	// NewType is the name of a type to make of the sheet's columns.
	NewType string `json:",omitempty"`
	// HeaderRow counts from 1, and is 0 to look for the header.
	HeaderRow int `json:",omitempty"`
	// CreateLinked makes a record for each name in a link that finds none.
	CreateLinked bool `json:",omitempty"`
	// Duplicates is for new rows that look like a record, and Decisions for single ones of them, by row.
	Duplicates Decision         `json:",omitempty"`
	Decisions  map[int]Decision `json:",omitempty"`
	// FilesIn is the folder that the names in a _file column start from, and may not leave.
	FilesIn string `json:"-"`
	// Settings are PATH=VALUE, for the new records of a folder or of descriptions, and for fields that a record needs once it links to a file.
	Settings []string `json:",omitempty"`
	// Mapping is for a file of descriptions, such as MARC. It may be nil.
	Mapping *crosswalk.Mapping `json:",omitempty"`
}

// entry is one row, line or element of a file.
type entry struct {
	row                   int
	id, typeName, version string
	exact, files          string
	// isTotal marks a row that sums up those above it.
	isTotal bool
	// hasAll marks a row that gets no defaults.
	hasAll bool
	// It has cells, a description or a whole record. An error from whole continues a sentence about the entry.
	cells     []typedCell
	described *biblio.Description
	whole     func(*schema.Type) (*record.Node, error)
	isXML     bool
	err       error
}

// typedCell is a cell as a file has it.
type typedCell struct {
	heading, text string
	// column is the spreadsheet's name for it, or "".
	column string
	kind   sheet.Kind
	// shown and doubt are as in sheet.Cell.
	shown, doubt string
}

type importer struct {
	Import
	*bulk.Engine
	// Warn is the engine's, but for a pass that only looks ahead.
	Warn                                     func(string)
	headings                                 *headingCache
	idForLink                                LinkFinder
	warnOfVersion, warnOfList, warnOfMissing sync.Once
	// warnedOfSpace has the headings of the columns whose stray white space has been told of.
	warnedOfSpace sync.Map
	// inferred is nil unless the type is made of the sheet.
	inferred *infer.Inferred
	links    *newLinks
	// alike counts the rows so far that would make the same record.
	alike bulk.Digests
	// twins and built are by row, and twinSource says what the rows were compared with.
	twins      map[int]*store.Twin
	built      map[int]*record.Node
	twinSource string
	unplaced   *unplaced
}

func (i Import) newImporter(e *bulk.Engine) *importer {
	return &importer{Import: i, Engine: e, Warn: e.Warn, headings: &headingCache{}, links: newNewLinks(), alike: bulk.Digests{}, unplaced: newUnplaced()}
}

// Propose reads a file from its start each time that it is called. The name is for messages.
func (i Import) Propose(e *bulk.Engine, file *os.File, name string) bulk.Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		im := i.newImporter(e)
		if im.Format == "" {
			im.Format = describedFormat(file, name)
		}
		if err := im.refuseMisfits(name); err != nil {
			return err
		}
		if i.NewType != "" {
			return im.proposeWithType(ctx, file, name, take)
		}
		return im.proposeRows(ctx, file, name, take)
	}
}

func (im *importer) proposeRows(ctx context.Context, file *os.File, name string, take func(store.Item) error) error {
	if readers[im.Format] == nil {
		if err := cmp.Or(im.refuseSettings(), im.findLinkedRows(ctx, file, name)); err != nil {
			return err
		}
	}
	im.idForLink = func(rule *schema.LinkRule, typed string) (string, error) { return im.resolveLink(ctx, rule, typed) }
	if err := im.findTwins(ctx, file, name); err != nil {
		return err
	}
	twinsCreated := 0
	count, err := proposeInOrder(ctx, im, func(_ context.Context, give func(entry) error) error {
		spared := bulk.Sparing(im.Except)
		err := im.read(file, name, im.onceEach(spared, inheritingType(im.Type, give)))
		return cmp.Or(err, spared.Err())
	}, im.propose, func(item store.Item) error {
		if item.Twin != nil && item.State == store.Pending && item.ID == "" {
			twinsCreated++
		}
		return take(item)
	})
	if err == nil {
		im.unplaced.tell(im.Warn)
		im.tellOfTwins(twinsCreated)
	}
	if err == nil && count == 0 {
		im.Warn(name + " has no records")
	}
	return err
}

// proposeInOrder proposes several rows at a time, and then takes them through the steps that need them in order. It counts them.
func proposeInOrder[Row any](ctx context.Context, im *importer,
	rows func(context.Context, func(Row) error) error, propose func(context.Context, Row) (proposal, error), take func(store.Item) error,
) (int64, error) {
	progress, uniqueness, sequence := client.Progress{Doing: "Reading", Unit: "rows"}, im.NewUniqueness(), im.newSequencer(take)
	pages := bulk.Pager[proposal]{Take: func(page []proposal) error {
		err := im.spareMade(ctx, page)
		if err == nil && !im.Force {
			err = uniqueness.Check(ctx, itemsOf(page))
		}
		for i := 0; i < len(page) && err == nil; i++ {
			err = sequence.add(ctx, page[i])
		}
		return err
	}}
	err := bulk.InOrder(ctx, im.Parallel, rows, propose, func(p proposal) error {
		progress.Done++
		client.Report(ctx, progress)
		return pages.Add(p, p.After.Size())
	})
	// The rows above a mistake that ends the reading are still shown.
	if err = cmp.Or(pages.Flush(), err); err != nil {
		return 0, err
	}
	return progress.Done, sequence.finish(ctx)
}

func itemsOf(page []proposal) []*store.Item {
	items := make([]*store.Item, len(page))
	for i := range page {
		items[i] = &page[i].Item
	}
	return items
}

func fromStart(file *os.File) io.Reader { return io.NewSectionReader(file, 0, 1<<62) }

// formatOf gives "" for a table of any kind.
func (im *importer) formatOf(file *os.File, name string) Format {
	format := im.Format
	if byEnding, _ := FormatOf(name); format == "" && !byEnding.IsTable() {
		format = byEnding
	}
	if format == "" {
		head, _ := io.ReadAll(io.LimitReader(charset.NewReader(fromStart(file)), 1024)) // a read error comes again below
		switch start := strings.TrimLeft(string(head), "\uFEFF \t\r\n"); {
		case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "[") && !strings.HasSuffix(strings.ToLower(name), "sv"):
			format = JSONL
		case strings.HasPrefix(start, "<") && !strings.Contains(strings.ToLower(start), "<html"):
			format = XML
		}
	}
	return format
}

func (im *importer) read(file *os.File, name string, give func(entry) error) error {
	if read := readers[im.Format]; read != nil {
		return readDescriptions(read, fromStart(file), name, give)
	}
	switch im.formatOf(file, name) {
	case JSONL:
		return readLines(fromStart(file), name, give)
	case XML:
		return readXML(fromStart(file), name, give)
	}
	return im.readTable(file, name, give)
}

// onceEach refuses a second row for a record, which would undo the first or clash with it.
func (im *importer) onceEach(spared *bulk.Spared, give func(entry) error) func(entry) error {
	rows := map[string]int{}
	resolver, resolves := im.Saver.Repository.(client.IDResolver)
	return func(read entry) error {
		if slices.Contains(im.Ignore, idColumn) {
			read.id = ""
		}
		read.id = strings.TrimSpace(read.id)
		if read.id == "" {
			return give(read)
		}
		if resolves {
			read.id = resolver.ResolveID(read.id)
		}
		if spared.Meets(read.id) {
			return nil
		}
		if first, isRepeated := rows[read.id]; isRepeated {
			read.err = cmp.Or(read.err, fmt.Errorf("row %d is for the same record; keep one of them, or empty the id to make a new record", first))
		} else {
			rows[strings.Clone(read.id)] = read.row
		}
		return give(read)
	}
}

// inheritingType gives a row that is added at the foot of a table the type that all the rows above have.
func inheritingType(given string, give func(entry) error) func(entry) error {
	var named []string
	return func(read entry) error {
		if name := strings.TrimSpace(read.typeName); name != "" && len(named) < 2 && !slices.Contains(named, name) {
			named = append(named, name)
		} else if name == "" && read.id == "" && given == "" && len(named) == 1 {
			read.typeName = named[0]
		}
		return give(read)
	}
}

// clash is a row that cannot be merged with what has been changed since its export.
type clash struct{ error }

func (im *importer) propose(ctx context.Context, read entry) (p proposal, err error) {
	if p.files, err = im.filesOf(read); read.err == nil {
		read.err = err
	}
	if p.Item, err = im.proposeItem(ctx, read); read.id != "" || err != nil {
		return p, err
	}
	if slices.ContainsFunc(p.Differences, func(d store.Difference) bool { return len(d.Links) > 0 }) {
		for _, c := range read.cells {
			p.typed += digestOfCell(c.heading, c.text)
		}
		if read.described != nil {
			p.typed = record.DigestOf(read.described.Node())
		}
	}
	return im.decide(ctx, p, read)
}

func (im *importer) proposeItem(ctx context.Context, read entry) (item store.Item, err error) {
	switch {
	case read.err != nil:
		err = read.err
	case read.id == "":
		item, err = im.proposeNew(ctx, read)
	default:
		item, err = im.proposeChange(ctx, read)
	}
	if save.StopsAll(err) {
		return item, err
	}
	item.Row, item.ID = read.row, read.id
	if err != nil {
		item.State, item.Note = store.Failed, im.Saver.Wording.Error(err)
	}
	if _, isClash := errors.AsType[clash](err); isClash {
		item.State = store.Conflict
	}
	return item, nil
}

func (im *importer) typeOfNew(name string) (*schema.Type, error) {
	name = cmp.Or(strings.TrimSpace(name), im.Type)
	if name != "" {
		return session.FindType(im.Types, name)
	}
	if ordinary := slices.DeleteFunc(slices.Clone(im.Types), func(t *schema.Type) bool { return t.System }); len(ordinary) == 1 {
		return ordinary[0], nil
	}
	return nil, errors.New("it has no id, so it is a new record, but of no known type; give one with --type, or in a column headed _type")
}

func (im *importer) proposeNew(ctx context.Context, read entry) (item store.Item, err error) {
	recordType, content, err := im.newContent(ctx, read)
	switch {
	case recordType == nil:
		return item, err
	case err != nil:
		return store.Item{Edit: store.Edit{Type: recordType.Name}}, err
	}
	return im.Engine.Propose(ctx, recordType, nil, content, im.Force)
}

// newContent gives no type for a row that is no record at all.
func (im *importer) newContent(ctx context.Context, read entry) (recordType *schema.Type, content *record.Node, err error) {
	if recordType, err = im.typeOfNew(read.typeName); err != nil {
		return nil, nil, err
	}
	if !im.AsTyped && read.isTotal {
		return nil, nil, errors.New("it looks like a row of totals; remove it, or use --as-typed if it is a record")
	}
	if im.twins != nil && im.built[read.row] != nil && !read.hasAll {
		return recordType, im.built[read.row], nil
	}
	if read.described != nil {
		content, err = im.newFromDescription(ctx, recordType, read)
	} else if read.whole == nil {
		content, err = im.newFromCells(recordType, read)
	} else if content, err = read.whole(recordType); err != nil {
		err = fmt.Errorf("it %w", err)
	} else if read.version != "" {
		content = recordType.Duplicate(content)
	}
	return recordType, content, err
}

// wayToNew says how a row with an unknown id becomes a new record. Its id may be a value that is to be kept.
func (im *importer) wayToNew(read entry) string {
	recordType, err := im.typeOfNew(read.typeName)
	if err != nil || read.whole != nil || read.version != "" {
		return "empty its id, or use --ignore id"
	}
	if recordType.Defines(record.Path{idColumn}) == nil {
		return "head the column /id, which keeps the value in the field id"
	}
	return "head the column with a field that is to keep the value, or drop it with --ignore id"
}

func (im *importer) proposeChange(ctx context.Context, read entry) (item store.Item, err error) {
	var exportedAs *stamp
	if !im.Overwrite {
		if exportedAs, err = parseStamp(read.version, read.id); err != nil {
			return item, fmt.Errorf("its version %w", err)
		}
	}
	if exportedAs != nil && im.isUntouched(read, *exportedAs) {
		return store.Item{Edit: store.Edit{Type: read.typeName}, State: store.Unchanged}, nil
	}
	current, err := im.Get(ctx, read.id)
	if damage := sheet.Suspicious(read.id); errors.Is(err, client.ErrNotFound) && damage != "" {
		return item, fmt.Errorf("its id %s", damage)
	} else if errors.Is(err, client.ErrNotFound) {
		return item, fmt.Errorf("%w. To make a new record of it, %s", err, im.wayToNew(read))
	} else if err != nil {
		return item, err
	}
	recordType := current.TypeIn(im.Types)
	edited, err := im.edit(recordType, current.Content, read, exportedAs)
	if err != nil {
		return bulk.Untouched(recordType, current, store.Failed), err
	}
	if item, err = im.Engine.Propose(ctx, recordType, &current, edited, im.Force); item.State == store.Pending && exportedAs == nil && !im.Overwrite {
		im.warnOfVersion.Do(func() {
			im.Warn("rows with no _version cannot show what others have changed since, so read the old values in the preview")
		})
	}
	return item, err
}

// isUntouched spares the server a request for each row that nobody has edited.
func (im *importer) isUntouched(read entry, exportedAs stamp) bool {
	if read.whole != nil {
		content, err := read.whole(im.Types.Of(read.typeName))
		return err == nil && record.DigestOf(content) == exportedAs.written
	}
	var written record.Digest
	for _, c := range read.cells {
		if c.text != "" {
			written += digestOfCell(c.heading, c.text)
		}
	}
	return written == exportedAs.written
}

func (im *importer) edit(recordType *schema.Type, current *record.Node, read entry, exportedAs *stamp) (*record.Node, error) {
	hasChanged := exportedAs != nil && exportedAs.content != record.DigestOf(current)
	if named := strings.TrimSpace(read.typeName); !hasChanged && named != "" && !strings.EqualFold(named, recordType.Name) && !strings.EqualFold(named, recordType.Family.Name) {
		return nil, fmt.Errorf("the record is of the type %s, and an import does not change that to %s", recordType.Name, named)
	}
	if read.whole == nil {
		// A cell's column says where a repeat is now, and not which one it was.
		content, err := im.applyCells(recordType, current, read.cells, exportedAs, false)
		return record.Untraced(content), err
	}
	content, err := read.whole(recordType)
	if err != nil {
		return nil, fmt.Errorf("it %w", err)
	}
	if read.isXML {
		content, _ = recordType.Merge(trimmed(current), content, current, nil)
	}
	switch {
	case save.AreAlike(recordType, current, content):
		return current, nil
	case hasChanged:
		return nil, clash{errors.New("the record has been changed since the export, and so has the file's copy of it; " + wayOutOfClash)}
	}
	return record.Rebase(current, content), nil
}

const wayOutOfClash = "export it again and repeat the edit, or use --overwrite"
