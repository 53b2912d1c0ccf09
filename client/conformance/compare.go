package conformance

import (
	"math/big"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
)

// sameValues is record.Equal, but for the spelling of numbers and members that are null.
func sameValues(a, b *record.Node) bool {
	if a.Kind() != b.Kind() {
		return false
	}
	switch a.Kind() {
	case record.Number:
		x, _ := new(big.Rat).SetString(a.Text())
		y, _ := new(big.Rat).SetString(b.Text())
		return x.Cmp(y) == 0
	case record.Array:
		return slices.EqualFunc(a.Children(), b.Children(), sameValues)
	case record.Object:
		return hasMembersOf(a, b) && hasMembersOf(b, a)
	}
	return a.Text() == b.Text()
}

func hasMembersOf(object, other *record.Node) bool {
	return !slices.ContainsFunc(other.Members(), func(member *record.Node) bool {
		return member.Kind() != record.Null && !sameValues(member, object.Member(member.Name()))
	})
}

func (f *fixture) expectContent(what string, got, want *record.Node) {
	f.Helper()
	if got == nil {
		f.Fatalf("%s has no content", what)
	}
	got, want = f.plain(got), f.plain(want)
	if !sameValues(got, want) {
		f.Errorf("%s holds\n%s\nwant\n%s", what, got.Compact(), want.Compact())
	}
}

// expectRecord checks that two readings are of the same version of the same record.
func (f *fixture) expectRecord(what string, got, want client.Record) {
	f.Helper()
	f.expectContent(what, got.Content, want.Content)
	if got.ID != want.ID || got.Type != want.Type || got.Version != want.Version {
		f.Errorf("%s is %s %s in version %q, want %s %s in version %q", what, got.Type, got.ID, got.Version, want.Type, want.ID, want.Version)
	}
	if !sameStamp(got.Created, want.Created) || !sameStamp(got.Modified, want.Modified) {
		f.Errorf("%s has the stamps %v and %v, want %v and %v", what, got.Created, got.Modified, want.Created, want.Modified)
	}
}

func sameStamp(a, b client.Stamp) bool { return a.By == b.By && a.At.Equal(b.At) }
