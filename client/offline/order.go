package offline

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/packing"
	"kartotek/schema"
)

// order is a way to sort records. Those with an empty key come last in both directions.
type order struct {
	name string
	// selecting reads as much of a record as key needs.
	selecting  string
	key        func(row) string
	descending bool
}

// fixedOrders are kept up to date by every write.
var fixedOrders = map[client.SortKey]order{
	client.ByID:       {name: "id", selecting: selectKeys, key: func(r row) string { return r.keys.id }},
	client.ByCreated:  {name: "created", selecting: selectKeys, key: func(r row) string { return timeKey(r.keys.created) }},
	client.ByModified: {name: "modified", selecting: selectKeys, key: func(r row) string { return timeKey(r.keys.modified) }},
}

// timeKey is "" for a time that is not known.
func timeKey(milliseconds int64) string {
	if milliseconds == 0 {
		return ""
	}
	return string(binary.BigEndian.AppendUint64(nil, uint64(milliseconds)^1<<63))
}

func (c *Copy) orderOf(ctx context.Context, v *view, sort client.Sort) (o order, err error) {
	switch sort.By {
	case client.ByRelevance:
		o, sort.Descending = fixedOrders[client.ByModified], true
	case client.ByTitle, client.ByPath:
		o, err = c.collatedOrder(ctx, v, sort)
	default:
		o = fixedOrders[sort.By]
	}
	o.descending = sort.Descending
	return o, err
}

// collated starts the names of the columns that depend on the definitions and the user's language. The definitions' digest follows.
const collated = "collated "

// collatedOrder sorts a link by its target's id, since a stored order would not follow the target's title.
func (c *Copy) collatedOrder(ctx context.Context, v *view, sort client.Sort) (order, error) {
	types, digest, err := c.digestedTypes(ctx, v)
	if err != nil {
		return order{}, err
	}
	v.collatedPrefix = collated + digest
	name := v.collatedPrefix + " " + labelsMark(types) + " " + c.collation.Name()
	typeOf := map[string]*schema.Type{}
	for _, h := range v.Types {
		typeOf[h.Name] = v.typeNamed(types, h.Name)
	}
	typed := func(r row) *schema.Type {
		if known := typeOf[r.Type]; known != nil {
			return known
		}
		return schema.Untyped(r.Type)
	}
	if sort.By == client.ByTitle {
		return order{name: name + " title", selecting: selectRows, key: func(r row) string { return c.collation.Text(typed(r).Title(r.Content)) }}, nil
	}
	return order{name: name + " " + sort.Path.Pointer(), selecting: selectRows, key: func(r row) string {
		key, _ := c.collation.Field(typed(r).Bind(r.Content), sort.Path)
		return key
	}}, nil
}

// labelsMark tells the languages of some types apart, since only the server's client knows which it was given.
func labelsMark(types schema.Types) string {
	var labels []byte
	for _, t := range types {
		labels = packing.Texts(labels, t.Label, t.Family.Label)
	}
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(labels))
}

// place is where a record is in an order.
type place struct {
	key, id string
	number  int
	// recordID is the id as it is spelt, where id is its key.
	recordID string
}

func (o order) place(r row) place { return place{o.key(r), r.keys.id, r.number, r.ID} }

func (o order) compare(a, b place) int {
	if (a.key == "") != (b.key == "") {
		return len(b.key) - len(a.key)
	}
	if o.descending {
		a, b = b, a
	}
	if a.key == b.key {
		return strings.Compare(a.id, b.id)
	}
	return strings.Compare(a.key, b.key)
}

// packOrder writes how many records have a key, and then the numbers in ascending order.
func packOrder(places []place) []byte {
	slices.SortFunc(places, order{}.compare)
	numbers, keyed := make([]uint16, len(places)), 0
	for i, p := range places {
		numbers[i] = uint16(p.number % segmentSize)
		if p.key != "" {
			keyed++
		}
	}
	return appendNumbers(packing.Number(nil, keyed), numbers)
}

// sorted lists at most limit of a segment's hits, in order.
func (v *view) sorted(ctx context.Context, o order, segment int, hits bitset, limit int) (numbers []uint16, err error) {
	packed, err := v.columnOf(ctx, o.name, segment, hits, func(among bitset) ([]byte, error) {
		var places []place
		err := v.eachIn(ctx, o.selecting, segment, among, func(r row) { places = append(places, o.place(r)) })
		return packOrder(places), err
	})
	from := packing.Reader{Rest: packed}
	keyed, all, among := from.Number(), len(from.Rest)/2, hits.segment(segment)
	if err != nil || from.Failed || keyed > all {
		return nil, cmp.Or(err, errDamaged)
	}
	limit = min(limit, among.count())
	for i := 0; i < all && len(numbers) < limit; i++ {
		at := i
		if o.descending {
			at = (keyed - 1 - i + all) % all
		}
		if n := numberAt(from.Rest, at); among.has(n) {
			numbers = append(numbers, uint16(n))
		}
	}
	return numbers, nil
}

// queue is what is left of a segment's hits, in order.
type queue struct {
	first   int
	numbers []uint16
	// head is the place of numbers[0].
	head place
}

func (v *view) placeAt(ctx context.Context, o order, q queue, i int) (place, error) {
	r, err := v.numbered(ctx, o.selecting, q.first+int(q.numbers[i]))
	return o.place(r), err
}

// countUpTo finds how many of a queue's hits come no later than a place.
func (v *view) countUpTo(ctx context.Context, o order, q queue, last place) (int, error) {
	low, high := 0, len(q.numbers)
	for low < high {
		middle := (low + high) / 2
		at, err := v.placeAt(ctx, o, q, middle)
		if err != nil {
			return 0, err
		}
		if o.compare(at, last) <= 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, nil
}

// enqueue puts a queue among the others by its head, unless it is empty.
func (v *view) enqueue(ctx context.Context, o order, queues []queue, q queue) (_ []queue, err error) {
	if len(q.numbers) == 0 {
		return queues, nil
	}
	q.head, err = v.placeAt(ctx, o, q, 0)
	at, _ := slices.BinarySearchFunc(queues, q, func(a, b queue) int { return o.compare(a.head, b.head) })
	return slices.Insert(queues, at, q), err
}

// first merges the segments' orders, and gives the first hits after a place, which may be nil.
func (v *view) first(ctx context.Context, o order, hits bitset, after *place, limit int) (places []place, err error) {
	var queues []queue
	for segment := range hits.segments() {
		q, passed, needed := queue{first: segment * segmentSize}, 0, limit
		if after != nil {
			needed = segmentSize
		}
		if q.numbers, err = v.sorted(ctx, o, segment, hits, needed); err == nil && after != nil {
			passed, err = v.countUpTo(ctx, o, q, *after)
		}
		q.numbers = q.numbers[passed:]
		if err == nil {
			queues, err = v.enqueue(ctx, o, queues, q)
		}
		if err != nil {
			return nil, err
		}
	}
	for len(queues) > 0 && len(places) < limit && err == nil {
		q := queues[0]
		places, q.numbers = append(places, q.head), q.numbers[1:]
		queues, err = v.enqueue(ctx, o, queues[1:], q)
	}
	return places, err
}
