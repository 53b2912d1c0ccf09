package offline

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"time"

	"kartotek/client"
)

// datesColumn has four bytes for each number: the second since 1970 in which the record last changed, or 0.
const datesColumn = "dates"

func packDates(all []keys) []byte {
	packed := make([]byte, 0, 4*len(all))
	for _, k := range all {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(min(max(k.modified/1000, 0), math.MaxUint32)))
	}
	return packed
}

// parseSpan gives the first and the last second of a day or a time.
func parseSpan(written string) (first, last int64, err error) {
	if at, err := time.Parse(time.DateOnly, written); err == nil {
		return at.Unix(), at.AddDate(0, 0, 1).Unix() - 1, nil
	}
	at, err := time.Parse(time.RFC3339, written)
	if err != nil {
		return 0, 0, client.Errorf(client.ErrQuery, "%q is not a day or a time; write 2026-01-31 or 2026-01-31T12:00:00Z", written)
	}
	return at.Unix(), at.Unix(), nil
}

// keepModified narrows hits to those that last changed between a slice's dates.
func (v *view) keepModified(ctx context.Context, hits bitset, slice client.Slice) error {
	from, _, badFrom := parseSpan(cmp.Or(slice.From, "0001-01-01"))
	_, until, badUntil := parseSpan(cmp.Or(slice.Until, "9999-12-31"))
	if err := cmp.Or(badFrom, badUntil); err != nil {
		return err
	}
	return keep(hits, func(segment int, among, within bitset) error {
		dates, err := v.columnOf(ctx, datesColumn, segment, hits, func(among bitset) ([]byte, error) {
			all := make([]keys, v.sizeOf(segment))
			err := v.eachIn(ctx, selectKeys, segment, among, func(r row) { all[r.number%segmentSize] = r.keys })
			return packDates(all), err
		})
		if err != nil {
			return err
		}
		for n := range among.all() {
			if len(dates) < 4*n+4 {
				return errDamaged
			}
			if at := int64(binary.LittleEndian.Uint32([]byte(dates[4*n : 4*n+4]))); at > 0 && from <= at && at <= until {
				within.add(n)
			}
		}
		return nil
	})
}
