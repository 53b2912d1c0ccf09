package cora_test

import (
	"bytes"
	"slices"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

func faults(problems []schema.Problem) []schema.Problem {
	return slices.DeleteFunc(problems, func(p schema.Problem) bool { return p.Severity == schema.Warning })
}

func TestTheValidatorAgreesWithCorasOwn(t *testing.T) {
	cases := 0
	for _, name := range corapools.Names {
		// By way of the cache, which must lose nothing that a verdict depends on.
		var cache bytes.Buffer
		if err := corapools.Pool(t, name).WriteCache(&cache); err != nil {
			t.Fatal(err)
		}
		pool, err := cora.ReadCache(cache.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		types := pool.Types(cora.Options{})
		for _, verdict := range corapools.Lines(t, "verdicts", name) {
			cases++
			recordType := types.Of(verdict.Member("validationType").Text())
			if verdict.Member("mode").Text() == "create" {
				recordType = recordType.Creating()
			}
			var problems []schema.Problem
			content, err := coradata.FromJSON(verdict.Member("data"))
			if err == nil {
				problems = faults(recordType.Verdict(content))
			}
			if valid := err == nil && len(problems) == 0; valid != verdict.Member("valid").IsTrue() {
				t.Errorf("%s, %s: we say %v %v, Cora %s", name, verdict.Member("change").Text(), problems, err, verdict.Member("errors").Compact())
			}
		}
	}
	if cases != 3050 {
		t.Errorf("%d cases", cases)
	}
}

func TestEveryRecordSurvivesAnEditElsewhereAndIsKnown(t *testing.T) {
	for _, name := range corapools.Chosen() {
		pool := corapools.Pool(t, name)
		types := pool.Types(cora.Options{})
		for _, line := range corapools.Lines(t, "records", name) {
			id := name + " " + line.Member("type").Text() + "/" + line.Member("id").Text()
			content, _ := coradata.FromJSON(line.Member("data"))
			recordType := types.Of(cora.InfoOf(content).ValidationType)
			if !pool.Knows(content) && name != "edge" {
				t.Errorf("%s is not known", id)
			}
			// An unknown child stands for an edit: it makes Prepare do all its work, and is left alone.
			edited := content.Insert(0, record.NewString("x").Named("edit"))
			if changes := record.Diff(edited, recordType.Prepare(edited, content)); len(changes) > 0 {
				t.Errorf("%s: %s changed too", id, changes[0].Path())
			}
			copied := recordType.Creating().Prepare(recordType.Duplicate(content), nil)
			for _, problem := range faults(recordType.Creating().Check(copied)) {
				if problem.Path[0] != "recordInfo" && name == "alvin-mini" && !recordType.System {
					t.Errorf("a copy of %s: %s", id, problem)
				}
			}
		}
	}
}
