package offline

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"kartotek/client/internal/index"
	"kartotek/internal/packing"
	"kartotek/internal/sqlite"
)

// A prefix that many terms share has a summary: a term that stands for them all, and
// sorts before them. So the start of a word never costs more than a few blocks.
const (
	summaryMark = "\x00"
	manyTerms   = 128
	blockSize   = 3500
)

// term is one entry of a block.
type term struct {
	text    string
	numbers []uint16
}

// segment is the index of the last segment, while records are added to it.
type segment struct {
	number  int
	terms   []term
	places  map[string]int
	keys    []keys
	isDirty bool
}

func newSegment(number int) *segment {
	return &segment{number: number, places: map[string]int{}, keys: make([]keys, segmentSize)}
}

func (s *segment) term(text string) *term {
	at, known := s.places[text]
	if !known {
		at, text = len(s.terms), strings.Clone(text)
		s.terms, s.places[text] = append(s.terms, term{text: text}), at
	}
	return &s.terms[at]
}

func (t *term) add(n uint16) {
	if len(t.numbers) == 0 || t.numbers[len(t.numbers)-1] != n {
		t.numbers = append(t.numbers, n)
	}
}

func (s *segment) add(number int, e entry) {
	n := uint16(number % segmentSize)
	for rest := e.words; rest != ""; {
		end := 1
		for end < len(rest) && rest[end] != ' ' {
			end++
		}
		s.term(clip(rest[1:end])).add(n)
		rest = rest[end:]
	}
	for _, marked := range e.marked {
		s.term(marked).add(n)
	}
	s.keys[n], s.isDirty = e.keys, true
}

// loadSegment reads back what write wrote, if anything.
func (v *view) loadSegment(ctx context.Context, number int) (*segment, error) {
	s := newSegment(number)
	err := v.eachTerm(ctx, number, "", func(text string, found postings) bool {
		if !strings.HasSuffix(text, summaryMark) {
			s.term(text).numbers = found.numbers()
		}
		return true
	})
	if err != nil {
		return nil, err
	}
	return s, v.eachRow(ctx, selectKeys+`number >= ?`, []any{number * segmentSize}, func(r row) { s.keys[r.number%segmentSize] = r.keys })
}

func dropSegment(ctx context.Context, statements *sqlite.Statements, number int) error {
	return errors.Join(statements.Exec(ctx, `DELETE FROM blocks WHERE segment = ?`, number), statements.Exec(ctx, `DELETE FROM columns WHERE segment = ?`, number))
}

func (s *segment) write(ctx context.Context, v *view, live bitset) error {
	if err := dropSegment(ctx, v.Statements, s.number); err != nil {
		return err
	}
	s.isDirty = false
	terms := slices.Clone(s.terms)
	slices.SortFunc(terms, func(a, b term) int { return strings.Compare(a.text, b.text) })
	terms = appendSummarised(make([]term, 0, len(terms)+len(terms)/manyTerms), terms, 0)
	var block []byte
	for i, t := range terms {
		block = t.append(block)
		if len(block) >= blockSize || i == len(terms)-1 {
			if err := v.Exec(ctx, `INSERT INTO blocks VALUES (?, ?, ?)`, s.number, []byte(t.text), block); err != nil {
				return err
			}
			block = block[:0]
		}
	}
	for _, o := range fixedOrders {
		places := make([]place, 0, segmentSize)
		for n := range live.segment(s.number).all() {
			places = append(places, o.place(row{number: n, keys: s.keys[n]}))
		}
		if err := (column{s.number, o.name, v.sizeOf(s.number), packOrder(places)}).write(ctx, v.Statements); err != nil {
			return err
		}
	}
	return column{s.number, datesColumn, v.sizeOf(s.number), packDates(s.keys[:v.sizeOf(s.number)])}.write(ctx, v.Statements)
}

func (t term) append(block []byte) []byte {
	return packing.Texts(block, t.text, string(postingsOf(t.numbers)))
}

// appendSummarised takes sorted terms that share their first depth bytes.
func appendSummarised(all, terms []term, depth int) []term {
	if len(terms) <= manyTerms || depth > 0 && strings.ContainsAny(terms[0].text[:1], ofType+inSet+linksTo) {
		return append(all, terms...)
	}
	summary, union := term{text: terms[0].text[:depth] + summaryMark}, make(bitset, segmentWords)
	if depth > 0 {
		for _, t := range terms {
			for _, n := range t.numbers {
				union.add(int(n))
			}
		}
	}
	if len(terms[0].text) == depth {
		all, terms = append(all, terms[0]), terms[1:]
	}
	summary.numbers = union.numbers()
	if depth > 0 {
		all = append(all, summary)
	}
	for len(terms) > 0 {
		end := 1
		for end < len(terms) && terms[end].text[depth] == terms[0].text[depth] {
			end++
		}
		all, terms = appendSummarised(all, terms[:end], depth+1), terms[end:]
	}
	return all
}

var errEnough = errors.New("enough")

// eachInBlock visits terms for as long as visit says so, and then gives errEnough.
func eachInBlock(block string, visit func(text string, found postings) bool) error {
	for from := (packing.Reader{Rest: block}); from.Rest != ""; {
		text, found := from.Text(), postings(from.Text())
		if from.Failed {
			return errDamaged
		}
		if !visit(text, found) {
			return errEnough
		}
	}
	return nil
}

// eachTerm visits a segment's terms that have a prefix, in order, for as long as visit says so.
func (v *view) eachTerm(ctx context.Context, segment int, prefix string, visit func(text string, found postings) bool) error {
	const query = `SELECT CAST(terms AS TEXT) FROM blocks WHERE segment = ? AND last >= CAST(? AS BLOB) ORDER BY last`
	err := v.Each(ctx, query, []any{segment, prefix}, func(rows *sql.Rows) error {
		var block string
		if err := rows.Scan(&block); err != nil {
			return err
		}
		return eachInBlock(block, func(text string, found postings) bool {
			return text < prefix || strings.HasPrefix(text, prefix) && visit(text, found)
		})
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// keep narrows hits to what find adds to each segment's set.
func keep(hits bitset, find func(segment int, among, found bitset) error) error {
	found := make(bitset, segmentWords)
	for segment, among := range hits.segments() {
		clear(found)
		if err := find(segment, among, found); err != nil {
			return err
		}
		among.keep(found)
	}
	return nil
}

// keepAny narrows hits to the records that have one of the terms.
func (v *view) keepAny(ctx context.Context, hits bitset, terms ...index.Term) error {
	return keep(hits, func(segment int, _, having bitset) error {
		for _, wanted := range terms {
			err := v.eachTerm(ctx, segment, wanted.Text, func(text string, found postings) bool {
				if wanted.IsPrefix || text == wanted.Text {
					found.addTo(having)
				}
				return wanted.IsPrefix && text[len(wanted.Text):] != summaryMark
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}
