package importexport

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// stamp is what a file remembers of a record as it was exported. It needs nothing on this
// machine, so a file can be imported on another, and years later. Its spelling is a stored format.
type stamp struct {
	id short
	// content is of the record, and written of what the file holds of it.
	content, written record.Digest
	// parts tell which cells, and which repeats, have changed since. They are nil for a whole record, and for a very long row.
	parts []part
}

// short is the 24 low bits of a digest.
type short uint32

type part struct{ place, value short }

const (
	stampPrefix = "v1."
	shortBytes  = 3
	stampHead   = shortBytes + 8 + 8
	// maxParts keeps a stamp within a spreadsheet's cell.
	maxParts = 4000
)

func shorten(d record.Digest) short { return short(d & (1<<(8*shortBytes) - 1)) }

func shortOf(text string) short { return shorten(record.DigestOfText(text)) }

func newStamp(id string, content *record.Node) stamp {
	digest := record.DigestOf(content)
	return stamp{id: shortOf(id), content: digest, written: digest}
}

// digestOfCell is added up over a row, so that the order of the columns does not count.
func digestOfCell(heading, text string) record.Digest {
	return record.DigestOfText(heading, withPlainLineEnds(text))
}

func stampOfRow(id string, content *record.Node, cells []cell) stamp {
	s := newStamp(id, content)
	s.written, s.parts = 0, make([]part, 0, len(cells))
	var last *schema.Slot
	for _, c := range cells {
		s.written += digestOfCell(c.heading, c.text)
		s.parts = append(s.parts, part{shortOf(c.heading), shortOfCell(c.text)})
		if repeat := outermostRepeat(c.slot); repeat != nil && repeat != last && !isListCell(c, repeat) {
			s.parts, last = append(s.parts, part{placeOfRepeat(repeat), shortOfRepeat(repeat)}), repeat
		}
	}
	if len(s.parts) > maxParts {
		s.parts = nil
	}
	return s
}

func isListCell(c cell, repeat *schema.Slot) bool {
	return c.slot == repeat && c.heading == headingOf(listPath(repeat))
}

func shortOfCell(text string) short { return shortOf(withPlainLineEnds(text)) }

func outermostRepeat(slot *schema.Slot) (repeat *schema.Slot) {
	for ; slot != nil; slot = slot.Parent {
		if slot.IsRepeat() {
			repeat = slot
		}
	}
	return repeat
}

func placeOfRepeat(repeat *schema.Slot) short { return shortOf("\x00" + repeat.Path().String()) }

func shortOfRepeat(repeat *schema.Slot) short { return shorten(record.DigestOf(repeat.Node)) }

// valueAt gives what the first of some places held, if the export had any of them.
func (s stamp) valueAt(places ...short) (short, bool) {
	for _, place := range places {
		if at := slices.IndexFunc(s.parts, func(p part) bool { return p.place == place }); at >= 0 {
			return s.parts[at].value, true
		}
	}
	return 0, false
}

func (s short) appendTo(packed []byte) []byte {
	return append(packed, byte(s>>16), byte(s>>8), byte(s))
}

func readShort(packed []byte) short {
	return short(packed[0])<<16 | short(packed[1])<<8 | short(packed[2])
}

func (s stamp) String() string {
	packed := s.id.appendTo(make([]byte, 0, stampHead+2*shortBytes*len(s.parts)))
	packed = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(packed, uint64(s.content)), uint64(s.written))
	for _, p := range s.parts {
		packed = p.value.appendTo(p.place.appendTo(packed))
	}
	return stampPrefix + base64.RawURLEncoding.EncodeToString(packed)
}

// parseStamp gives nil for no stamp. An error continues a sentence about the version.
func parseStamp(written, id string) (*stamp, error) {
	written = strings.TrimSpace(written)
	if written == "" {
		return nil, nil
	}
	encoded, isKnown := strings.CutPrefix(written, stampPrefix)
	packed, err := base64.RawURLEncoding.DecodeString(encoded)
	format, _, _ := strings.Cut(strings.TrimPrefix(written, "v"), ".")
	switch number, _ := record.ParseIndex(format); {
	case written[0] == 'v' && number > 1:
		return nil, errors.New("was written by a newer kartotek; upgrade this one")
	case !isKnown || err != nil || len(packed) < stampHead || (len(packed)-stampHead)%(2*shortBytes) != 0:
		return nil, errors.New("is not as the export wrote it; export the record again, or empty the version to import it whatever has changed since")
	case readShort(packed) != shortOf(id):
		return nil, errors.New("is that of another record: the id has been altered, or the columns have been sorted apart; export again")
	}
	s := &stamp{id: readShort(packed)}
	s.content, s.written = record.Digest(binary.BigEndian.Uint64(packed[shortBytes:])), record.Digest(binary.BigEndian.Uint64(packed[shortBytes+8:]))
	for p := range slices.Chunk(packed[stampHead:], 2*shortBytes) {
		s.parts = append(s.parts, part{readShort(p), readShort(p[shortBytes:])})
	}
	return s, nil
}
