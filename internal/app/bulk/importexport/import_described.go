package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// readDescriptions numbers the entries as the file's records are, since ISO 2709 has no lines.
func readDescriptions(read biblio.Reader, input io.Reader, name string, give func(entry) error) error {
	number := 0
	for one, err := range read(input) {
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		number++
		if err := give(entry{row: number, described: &one.Description, err: one.Problem}); err != nil {
			return err
		}
	}
	return nil
}

// newFromDescription goes through the crosswalk, as a copy does.
func (im *importer) newFromDescription(ctx context.Context, recordType *schema.Type, read entry) (*record.Node, error) {
	var stop error
	link := func(wanted crosswalk.Wanted) (string, error) {
		id, err := im.recordNamed(ctx, wanted)
		if save.StopsAll(err) {
			stop = err
		}
		return id, err
	}
	result, err := crosswalk.Described(*read.described).Copy(recordType, crosswalk.Options{Mapping: im.Mapping, Link: link, WithoutDefaults: read.hasAll})
	if err = cmp.Or(stop, err); err != nil {
		return nil, err
	}
	im.unplaced.add(read.row, result.Leftovers)
	content := result.Content
	for _, setting := range im.Settings {
		path, _, value := record.CutAfterPath(setting, "=")
		if content, err = recordType.Creating().Assign(content, record.ParsePath(path), value); err != nil {
			return nil, err
		}
	}
	return content, nil
}

var errNotThere = errors.New("has no record here; --create-linked creates one")

// recordNamed gives an error that continues a sentence about the name.
func (im *importer) recordNamed(ctx context.Context, wanted crosswalk.Wanted) (string, error) {
	ids, err := im.RecordsNamed(ctx, wanted)
	recordType := wanted.TypeAmong(im.Types)
	switch {
	case err != nil:
		return "", err
	case len(ids) == 1:
		return ids[0], nil
	case len(ids) > 1:
		return "", errors.New("fits several records, and has to be picked as a link")
	case !im.CreateLinked:
		return "", errNotThere
	case recordType == nil:
		return "", errors.New("has no record here, and the link may lead to several types")
	}
	missing := missingRecord{recordType, wanted.Agent.Inverted(), crosswalk.NewAgent(recordType, wanted.Agent)}
	return im.links.standInFor(record.DigestOfText(recordType.Name, wanted.Key()), missing), nil
}

// unplaced counts what found no place, by its label and the reason.
type unplaced struct {
	mutex sync.Mutex
	// A row may be built more than once.
	counted map[int]bool
	kinds   map[[2]string]*unplacedKind
}

type unplacedKind struct {
	crosswalk.Leftover
	values, firstRow int
}

func newUnplaced() *unplaced {
	return &unplaced{counted: map[int]bool{}, kinds: map[[2]string]*unplacedKind{}}
}

func (u *unplaced) add(row int, leftovers []crosswalk.Leftover) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.counted[row] {
		return
	}
	u.counted[row] = true
	for _, left := range leftovers {
		if left.Withheld {
			continue
		}
		// Reasons that name the repeat that was tried are of one kind.
		words := strings.Fields(left.Reason)
		key := [2]string{left.Label, strings.Join(words[:min(len(words), 3)], " ")}
		kind := cmp.Or(u.kinds[key], &unplacedKind{left, 0, row})
		if row < kind.firstRow {
			kind.Leftover, kind.firstRow = left, row
		}
		kind.values++
		u.kinds[key] = kind
	}
}

// tell has a line for each kind that has a reason of its own, and one for all that the type has no field for.
func (u *unplaced) tell(warn func(string)) {
	kinds := slices.SortedFunc(maps.Values(u.kinds), func(a, b *unplacedKind) int {
		return cmp.Or(b.values-a.values, cmp.Compare(a.Label, b.Label), cmp.Compare(a.Reason, b.Reason))
	})
	var fieldless []string
	total := 0
	for _, kind := range kinds {
		if kind.HasNoField() {
			fieldless, total = append(fieldless, fmt.Sprintf("%s (%d)", kind.Label, kind.values)), total+kind.values
			continue
		}
		warn(fmt.Sprintf("%s of %s found no place, such as %q in row %d, which %s", text.Count(kind.values, "value"), kind.Label, text.Shorten(kind.Value, 40), kind.firstRow, kind.Reason))
	}
	if total > 0 {
		warn(fmt.Sprintf("the type has no field for %s: %s; --mapping can give them one", text.Count(total, "value"), strings.Join(fieldless, ", ")))
	}
}

// refuseMisfits names the options that are for another kind of file, and a mapping that does not fit the type.
func (im *importer) refuseMisfits(name string) error {
	switch isDescribed := readers[im.Format] != nil; {
	case !isDescribed && im.Mapping != nil:
		return session.Usagef("--mapping is for MARC, MODS, RIS and CSL-JSON, and %s is none of them", name)
	case !isDescribed:
		return nil
	case im.NewType != "":
		return session.Usagef("--new-type is for a spreadsheet, and %s is %s; give it a --type", name, strings.ToUpper(string(im.Format)))
	}
	recordType, err := im.typeOfNew("")
	if err != nil && im.Type == "" {
		return &TypeNeededError{session.Usagef("%s is %s; say with --type what its records are to be", name, strings.ToUpper(string(im.Format)))}
	} else if err != nil {
		return err
	}
	_, err = crosswalk.Described(biblio.Description{}).Copy(recordType, crosswalk.Options{Mapping: im.Mapping})
	return err
}

// TypeNeededError is for a file that does not say what type its records are to have.
type TypeNeededError struct{ error }

func (e *TypeNeededError) Unwrap() error { return e.error }
