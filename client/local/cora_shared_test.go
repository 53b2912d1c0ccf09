package local

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

func sharedCora(t testing.TB, folder, pool string) *bytes.Reader {
	t.Helper()
	packed, err := os.ReadFile(need.Shared(t, "data/cora/"+folder+"/"+pool+".jsonl.gz"))
	must(t, err)
	return bytes.NewReader(packed)
}

type sharedRecord struct {
	Type, ID string
	Data     *record.Node
}

func sharedRecords(t testing.TB, pool string) (records []sharedRecord) {
	t.Helper()
	unpacked, err := gzip.NewReader(sharedCora(t, "records", pool))
	must(t, err)
	for lines := json.NewDecoder(unpacked); lines.More(); {
		var r sharedRecord
		must(t, lines.Decode(&r))
		r.Data, err = coradata.FromJSON(r.Data)
		must(t, err)
		records = append(records, r)
	}
	return records
}

func TestSharedPools(t *testing.T) {
	for _, pool := range corapools.Chosen() {
		t.Run(pool, func(t *testing.T) {
			t.Parallel()
			s := openShelf(t, tempPath(t))
			_, err := s.PutPool(t.Context(), sharedCora(t, "pools", pool), false)
			must(t, err)
			s.createAll(sharedRecords(t, pool))
			for _, recordType := range s.allTypes() {
				s.expectServersPartValid(recordType)
			}
		})
	}
}

// createAll makes the records in their order. One that links to a later one
// starts with a link that leads outside in its place, and is then updated.
func (s shelf) createAll(records []sharedRecord) {
	types, ids := s.allTypes(), map[string]string{}
	for _, r := range records {
		ids[r.Type+"/"+r.ID] = ""
	}
	relinked := func(t *schema.Type, content *record.Node) (_ *record.Node, whole bool) {
		whole = true
		return t.MapValues(content, func(slot *schema.Slot) *record.Node {
			id, ours := ids[slot.Target()]
			if !ours || slot.Field.Fixed != nil || slices.Contains(neverHeld, strings.Split(slot.Target(), "/")[0]) {
				return slot.Node
			}
			if id == "" {
				whole, id = false, "user/nobody"
			}
			recordType, bare, _ := strings.Cut(id, "/")
			return cora.Link("", recordType, bare)
		}), whole
	}
	var unfinished []sharedRecord
	keeps := func(made client.Record, sent *record.Node) {
		stored := s.get(made.ID)
		s.expectValidAs(types.Of(stored.Type), stored)
		if !record.Equal(values(stored.Content.WithoutMember("recordInfo")), values(sent.WithoutMember("recordInfo"))) {
			s.Errorf("%s changed in storage", made.ID)
		}
	}
	for _, r := range records {
		t := types.Of(cora.InfoOf(r.Data).ValidationType)
		content, whole := relinked(t, r.Data)
		sent := t.Creating().Prepare(content, nil)
		made, err := s.Create(s.Context(), t.Name, sent, client.WriteOptions{})
		if err != nil {
			s.Fatalf("%s/%s: %v", r.Type, r.ID, err)
		}
		if ids[r.Type+"/"+r.ID] = made.ID; whole {
			keeps(made, sent)
		} else {
			unfinished = append(unfinished, r)
		}
	}
	for _, r := range unfinished {
		base := s.get(ids[r.Type+"/"+r.ID])
		content, _ := relinked(types.Of(base.Type), r.Data)
		sent := types.Of(base.Type).Prepare(content.WithMember("recordInfo", base.Content.Member("recordInfo")), base.Content)
		updated, err := s.Update(s.Context(), base, sent, client.WriteOptions{})
		if err != nil {
			s.Fatalf("%s/%s: %v", r.Type, r.ID, err)
		}
		keeps(updated, sent)
	}
}

// values leaves out the repeat ids, which an update definition may want where the create definition has none.
func values(node *record.Node) *record.Node {
	return node.WithRepeatID("").MapChildren(func(_ int, child *record.Node) *record.Node { return values(child) })
}

// expectServersPartValid stores a record with nothing in it, which covers the types that have no records.
func (s shelf) expectServersPartValid(t *schema.Type) {
	create := func(content *record.Node) (client.Record, error) {
		return s.Create(s.Context(), t.Name, t.Creating().Prepare(content, nil), client.WriteOptions{DryRun: true})
	}
	made, err := create(t.Creating().New())
	supplied := errors.As(err, new(*client.InvalidError))
	if supplied {
		made, err = create(t.Creating().New().WithMember("recordInfo", record.NewGroup(record.NewString("own").Named("id"))))
	}
	must(s, err)
	for _, problem := range t.Verdict(made.Content) {
		if len(problem.Path) < 2 || problem.Path[0] != "recordInfo" {
			continue
		}
		if name := problem.Path[1]; name != "permissionUnit" && (name != "id" || !supplied) {
			s.Errorf("%s: %s: %s", t.Name, problem.Path, problem.Message)
		}
	}
}

func BenchmarkFirstUseOfPool(b *testing.B) {
	for _, pool := range []string{"alvin-mini", "alvin-2022"} {
		b.Run(pool, func(b *testing.B) {
			s := openShelf(b, tempPath(b))
			_, err := s.PutPool(b.Context(), sharedCora(b, "pools", pool), false)
			must(b, err)
			for b.Loop() {
				s.Refresh()
				s.allTypes()
			}
		})
	}
}
