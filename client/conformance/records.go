package conformance

import (
	"errors"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
)

func reportsNotFound(f *fixture) {
	for _, id := range []string{"test/" + f.marker, "test/" + f.marker + " å/b?c#d%e&f+g", f.marker} {
		_, err := f.Repository.Get(f.Context(), id)
		f.expectKind("getting "+id, err, client.ErrNotFound)
	}
}

func createsAndGets(f *fixture) {
	sent := content(`{"year":1879,"title":"Röda rummet","tags":["b","a"]}`)
	made := f.create(f.work, "%s", sent.JSON())
	if made.ID == "" || made.Version == "" || made.Type != f.work || made.ReadOnly {
		f.Errorf("the new record is %+v", made)
	}
	f.expectContent("the reply", made.Content, sent)
	f.expectRecord("the stored record", f.get(made.ID), made)
	if twin := f.create(f.work, "%s", sent.JSON()); twin.ID == made.ID {
		f.Errorf("two records got the id %s", made.ID)
	}
	if _, err := f.tryCreate("No"+f.marker, sent, client.WriteOptions{}); err == nil {
		f.Error("a record of an unknown type was made")
	}
}

const awkwardValues = `{
  "title": " a\ttab ",
  "note": "CRLF\r\nLF\no\u0308 ö \u0098The\u009c \u001b[2J <&> \"\\ \ud83d\ude00 \u0000",
  "tags": ["", "007", "null"],
  "unknown": {"big": 9007199254740993, "decimal": 1.10, "power": 1e3, "zero": 0, "no": false,
    "empty": "", "list": [], "group": {}, "nothing": null, "holes": [null, 1], "a/b~c": "é", "@id": "x"}
}`

func keepsAwkwardValues(f *fixture) {
	f.needSchemas()
	sent := record.MustParse(awkwardValues)
	made := f.create(f.work, "%s", awkwardValues)
	f.expectContent("the reply", made.Content, sent)
	f.expectContent("the stored record", f.get(made.ID).Content, sent)
	hits := f.search(f.works(""))
	if len(hits) != 1 {
		f.Fatalf("the search found %v", ids(hits))
	}
	f.expectRecord("the hit", hits[0], made)

	f.set(f.get(made.ID), "title", "Plain")
	f.expectContent("the edited record", f.get(made.ID).Content, sent.WithMember("title", record.NewString("Plain")))
}

func updates(f *fixture) {
	made := f.create(f.work, `{"title":"Roda rummet","year":1897}`)
	replacement := content(`{"title":"Röda rummet"}`)
	if !f.has(Removals) {
		_, err := f.tryUpdate(made, content(`{"title":"Roda rummet"}`), client.WriteOptions{})
		if _, isRefused := errors.AsType[*client.InvalidError](err); !isRefused {
			f.Errorf("a removal that cannot be made gave %v, want a refusal", err)
		}
		replacement = content(`{"title":"Röda rummet","year":1897}`)
	}
	nextMillisecond()
	stored, err := f.tryUpdate(made, replacement, client.WriteOptions{})
	f.must(err)
	f.expectContent("the reply", stored.Content, replacement)
	f.expectRecord("the stored record", f.get(made.ID), stored)
	if !sameStamp(stored.Created, made.Created) {
		f.Errorf("the stamp of creation went from %v to %v", made.Created, stored.Created)
	}
	if !stored.Modified.At.IsZero() && !stored.Modified.At.After(made.Modified.At) {
		f.Errorf("the stamp of the last change went from %v to %v", made.Modified, stored.Modified)
	}
	again := f.set(stored, "title", "Röda rummet")
	if stored.Version == made.Version || again.Version == stored.Version && f.has(CountedWrites) || again.Version == made.Version {
		f.Errorf("three writes gave the versions %q, %q and %q", made.Version, stored.Version, again.Version)
	}
}

func refusesStaleUpdate(f *fixture) {
	if !f.AtomicUpdates {
		f.Skip("the repository has no AtomicUpdates")
	}
	base := f.create(f.work, `{"title":"Original"}`)
	theirs := f.set(base, "title", "Theirs")
	for _, options := range []client.WriteOptions{{DryRun: true}, {}} {
		_, err := f.tryUpdate(base, content(`{"title":"Mine"}`), options)
		var conflict *client.ConflictError
		if !errors.As(err, &conflict) {
			f.Fatalf("%+v: got %v, want a conflict", options, err)
		}
		f.expectRecord("the conflict's base", conflict.Base, base)
		f.expectRecord("the conflict's newer version", conflict.Theirs, theirs)
	}
	f.expectRecord("the stored record", f.get(base.ID), theirs)
}

func deletes(f *fixture) {
	deleter := writer[client.Deleter](f)
	kept, gone := f.create(f.work, `{"title":"Kept"}`), f.create(f.work, `{"title":"Gone"}`)
	f.must(deleter.Delete(f.Context(), gone.ID))
	f.expectKind("deleting twice", deleter.Delete(f.Context(), gone.ID), client.ErrNotFound)
	if updater, ok := f.Repository.(client.Updater); ok {
		_, err := updater.Update(f.Context(), gone, gone.Content, client.WriteOptions{})
		f.expectKind("updating a deleted record", err, client.ErrNotFound)
	}
	next := f.create(f.work, `{"title":"Next"}`)
	_, err := f.Repository.Get(f.Context(), gone.ID)
	f.expectKind("getting a deleted record", err, client.ErrNotFound)
	f.expectHits(f.works(""), kept, next)
	f.expectHits(f.works("gone"))
}

func storesNothingOnDryRun(f *fixture) {
	dry, rehearsal := client.WriteOptions{DryRun: true}, content(`{"title":"Rehearsal"}`)
	shown, err := f.tryCreate(f.work, rehearsal, dry)
	f.must(err)
	f.expectContent("the reply to a create", shown.Content, rehearsal)
	f.expectHits(f.works(""))

	made := f.create(f.work, `{"title":"Original"}`)
	shown, err = f.tryUpdate(made, rehearsal, dry)
	f.must(err)
	f.expectContent("the reply to an update", shown.Content, rehearsal)
	f.expectRecord("the stored record", f.get(made.ID), made)
	f.expectHits(f.works("rehearsal"))
}

func fillsGeneratedFields(f *fixture) {
	f.needSchemas()
	made := f.create(f.person, `{"name":"Selma Lagerlöf"}`)
	f.expectGenerated(made)
	f.expectRecord("the stored record", f.get(made.ID), made)

	stored := f.set(made, "id", "typed over")
	f.expectGenerated(stored)
	if before, after := made.Content.Member("createdOn").Text(), stored.Content.Member("createdOn").Text(); before != after {
		f.Errorf("createdOn went from %s to %s", before, after)
	}
}

// stampTolerance allows for a server that reads its clock once for the content and once for the stamp.
const stampTolerance = 5 * time.Second

func (f *fixture) expectGenerated(person client.Record) {
	f.Helper()
	for member, want := range map[string]string{"id": person.ID, "modifiedBy": person.Modified.By} {
		if got := person.Content.Member(member).Text(); got != want {
			f.Errorf("%s is %q, want %q", member, got, want)
		}
	}
	for member, want := range map[string]time.Time{"createdOn": person.Created.At, "modifiedOn": person.Modified.At} {
		written := person.Content.Member(member).Text()
		if got, err := time.Parse(time.RFC3339, written); err != nil || got.Sub(want).Abs() > stampTolerance {
			f.Errorf("%s is %q, want %v", member, written, want)
		}
	}
}
