package conformance

import (
	"errors"

	"kartotek/client"
)

const twoCreators = `{"title":"Letters","creators":[{"person":%q},{"person":%q}]}`

func refusesBadLinks(f *fixture) {
	f.need(Links)
	person := f.create(f.person, `{"name":"Selma Lagerlöf"}`)
	work := f.create(f.work, twoCreators, person.ID, person.ID)
	for what, target := range map[string]string{"nothing": "test/" + f.marker, "the wrong type": work.ID} {
		bad := content(twoCreators, person.ID, target)
		for _, options := range []client.WriteOptions{{DryRun: true}, {}} {
			_, err := f.tryCreate(f.work, bad, options)
			f.expectRefusal("a create with a link to "+what, err, f.secondCreator())
			if _, ok := f.Repository.(client.Updater); ok {
				_, err = f.tryUpdate(work, bad, options)
				f.expectRefusal("an update with a link to "+what, err, f.secondCreator())
			}
		}
	}
	f.expectHits(f.works(""), work)
	f.expectRecord("the stored record", f.get(work.ID), work)
}

func (f *fixture) expectRefusal(what string, err error, path string) {
	f.Helper()
	var refusal *client.InvalidError
	switch {
	case !errors.As(err, &refusal):
		f.Errorf("%s gave %v, want a refusal", what, err)
	case refusal.Local || len(refusal.Problems) != 1 || refusal.Problems[0].Path.String() != path || refusal.Problems[0].Message == "":
		f.Errorf("%s gave %#v, want the repository's one problem at %s", what, refusal, path)
	}
}

func countsReferrers(f *fixture) {
	counter := capability[client.ReferrerCounter](f)
	expect := func(target client.Record, want int) {
		f.Helper()
		if got, err := counter.CountReferrers(f.Context(), target.ID); err != nil || got != want {
			f.Errorf("%s has %d referrers (%v), want %d", target.ID, got, err, want)
		}
	}
	first, second := f.create(f.person, `{"name":"First"}`), f.create(f.person, `{"name":"Second"}`)
	f.create(f.work, `{"title":"A mention is no link","note":%q}`, first.ID)
	expect(first, 0)

	twice := f.create(f.work, twoCreators, first.ID, first.ID)
	both := f.create(f.work, twoCreators, first.ID, second.ID)
	expect(first, 2)
	expect(second, 1)

	_, err := f.tryUpdate(twice, content(twoCreators, second.ID, second.ID), client.WriteOptions{})
	f.must(err)
	expect(first, 1)
	expect(second, 2)

	f.must(writer[client.Deleter](f).Delete(f.Context(), both.ID))
	expect(first, 0)
	expect(second, 1)
}
