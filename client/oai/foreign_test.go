package oai

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/testing/oaitest"
)

func TestAgainstAProviderThatOthersWrote(t *testing.T) {
	const title = "Röda <rummet> & \"😀\"\r\n"
	provider, all := oaitest.StartForeign(t), numbered(1, usualCount)
	for i, id := range all {
		provider.Put(id, title, []string{"letters", "maps"}[i%2], time.Date(2020, 1, 1+i, 10, 0, 0, 0, time.UTC))
	}
	s := connect(t, provider.URL)

	found, err := Detect(t.Context(), s.connection)
	identity, identityErr := s.Identify(t.Context())
	formats, formatsErr := s.Formats(t.Context(), all[0])
	sets, setsErr := s.Sets(t.Context())
	one, getErr := s.Get(t.Context(), all[1])
	headers, headersErr := s.count(request{Verb: listIdentifiers, Set: "letters"})
	if err := errors.Join(err, identityErr, formatsErr, setsErr, getErr, headersErr); err != nil {
		t.Fatal(err)
	}
	expect(t, "the six verbs' answers", fmt.Sprintln(found, identity.Name, formats[0].Prefix, sets[1].Name, one.Sets, headers), "true Shelf oai_dc Maps & charts [maps] 18\n")
	expect(t, "the title", one.Content.Member("title").Children()[0].Text(), title)
	_, err = s.Get(t.Context(), "oai:example.org:0")
	expectError(t, err, client.ErrNotFound)
	expectError(t, s.harvest(client.Harvest{Query: client.Query{Types: []string{"mods"}}}).err, client.ErrQuery, "cannotDisseminateFormat")

	mark := s.all().gives(all...).warns().last.Mark
	s.harvest(sliced(client.Slice{Set: "maps", From: "2020-01-02T10:00:01Z", Until: "2020-01-06"})).gives(all[3], all[5])
	resume := s.harvestBatches(client.Harvest{}, 2).last.Resume
	s.harvest(client.Harvest{Resume: resume}).gives(all[20:]...)

	s.harvest(client.Harvest{Since: mark}).gives()
	provider.Put(all[7], "Changed", "maps", time.Now())
	expect(t, "the changes", s.harvest(client.Harvest{Since: mark}).gives(all[7]).titles(), []string{"Changed"})
	s.harvest(client.Harvest{Resume: resume}).gives(all...).warns("lost its place")
}
