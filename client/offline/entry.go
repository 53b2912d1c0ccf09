package offline

import (
	"hash/crc32"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/packing"
	"kartotek/internal/record"
	"kartotek/schema"
)

// The copy's own marks, beside those of package index. What follows them is spelt exactly.
const (
	ofType  = "@"
	inSet   = "$"
	linksTo = ">"
)

// maxWord is how many bytes of a word count, in the index and in a query alike.
const maxWord = 100

func clip(word string) string { return word[:min(len(word), maxWord)] }

// keys are what a record is sorted by, unless that is a field.
type keys struct {
	id, title         string
	created, modified int64
}

// entry is a record that is ready to be stored.
type entry struct {
	id         string
	recordType *schema.Type
	keys       keys
	// words each follow a space, which the terms with the copy's own marks may hold.
	words    string
	marked   []string
	checksum uint32
	packed   []byte
}

// newEntry uses terms as scratch space.
func newEntry(r client.Record, recordType *schema.Type, terms *index.Terms) entry {
	title := recordType.Title(r.Content)
	terms.Reset()
	terms.AddTitle(title)
	terms.AddSlot(recordType.Bind(r.Content))
	if terms.HasSecret {
		r.Content, r.Source = recordType.WithoutSecrets(r.Content), ""
	}
	e := entry{
		id: r.ID, recordType: recordType, words: terms.String(), marked: []string{ofType + r.Type}, packed: pack(r),
		keys: keys{index.IDKey(r.ID), index.TextKey(title), milliseconds(r.Created.At), milliseconds(r.Modified.At)},
	}
	for _, set := range r.Sets {
		// A record in a:b is in a too.
		for end := len(set); end > 0; end = strings.LastIndexByte(set[:end], ':') {
			e.marked = append(e.marked, inSet+set[:end])
		}
	}
	for _, target := range terms.Targets(func(link *schema.Slot) bool { return link.Target() == r.ID }) {
		e.marked = append(e.marked, linksTo+target)
	}
	e.checksum = crc32.ChecksumIEEE([]byte(e.words + strings.Join(e.marked, " ")))
	return e
}

func (e entry) typeName() string { return e.marked[0][len(ofType):] }

func milliseconds(at time.Time) int64 {
	if at.IsZero() {
		return 0
	}
	return at.UnixMilli()
}

// The flags of a packed record.
const (
	isReadOnly = 1 << iota
	isUndeletable
)

// pack leaves out what the record's row holds. It is a stored format.
func pack(r client.Record) []byte {
	flags := 0
	if r.ReadOnly {
		flags |= isReadOnly
	}
	if r.Undeletable {
		flags |= isUndeletable
	}
	packed := packing.Number(make([]byte, 0, 1024+2*len(r.Source)), flags)
	packed = packing.Texts(packed, r.Version, r.Created.By, r.Modified.By, r.Source)
	packed = packing.Texts(packing.Number(packed, len(r.Sets)), r.Sets...)
	return record.Pack(packed, r.Content)
}

func unpack(r *client.Record, packed string) error {
	from := packing.Reader{Rest: packed}
	flags := from.Number()
	r.ReadOnly, r.Undeletable = flags&isReadOnly != 0, flags&isUndeletable != 0
	r.Version, r.Created.By, r.Modified.By, r.Source = from.Text(), from.Text(), from.Text(), from.Text()
	for range from.Count() {
		r.Sets = append(r.Sets, from.Text())
	}
	r.Content = record.Unpack(&from)
	if from.Failed {
		return errDamaged
	}
	return nil
}
