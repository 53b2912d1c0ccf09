package template

import (
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// Every text that can count does, and every other value is asked for and typed in again.
func TestCoraRecordsCanBeEnteredAgainFromTheirTemplates(t *testing.T) {
	types, records, counted, withFiles := corapools.Pool(t, "alvin-mini").Types(cora.Options{}), 0, 0, 0
	for _, line := range need.Sample(3, corapools.Lines(t, "records", "alvin-mini")) {
		content, err := coradata.FromReply(line.Member("data"))
		if err != nil {
			t.Fatal(err)
		}
		recordType, found := types.Find(content.Member("recordInfo", "validationType", "linkedRecordId").Text())
		if !found {
			continue
		}
		counters, asked, answers := everyValue(recordType.Creating().Bind(recordType.Duplicate(content)))
		template, err := New("copy", recordType, content, counters, asked)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := template.Content.Member("recordInfo"), recordType.New().Member("recordInfo"); !record.Equal(got, want) {
			t.Fatalf("control data was kept: %s", got.Compact())
		}
		if content.Member("fileSection") != nil {
			withFiles++
		}
		if files := template.Content.Member("fileSection"); files != nil {
			t.Fatalf("the files were kept: %s", files.Compact())
		}
		filled := template.Content
		for i, path := range template.Asked {
			slots, err := recordType.Creating().Bind(filled).Locate(path)
			if err != nil || !slots[0].IsEmpty() {
				t.Fatalf("%s is not there to be filled in: %v", path, err)
			}
			filled = slots[0].Set(answers[i])
		}
		if changes := recordType.Changes(recordType.Duplicate(content), filled); len(changes) > 0 {
			t.Fatalf("the record came out differently: %v", changes)
		}
		for _, path := range template.Counters {
			want, _ := Next(filled.At(path).Text())
			same(t, template.After(filled).Content.At(path).Text(), want)
		}
		records, counted = records+1, counted+len(counters)
	}
	if t.Logf("%d records, %d counters", records, counted); counted == 0 || withFiles == 0 {
		t.Error("no record had a counter, or none a file")
	}
}

func everyValue(root *schema.Slot) (counters, asked []record.Path, answers []*record.Node) {
	for slot := range root.Walk() {
		switch {
		case slot.Node == nil, !slot.Field.IsLeaf(), slot.IsAttribute(), slot.IsHidden(), slot.Locked() != "", slot.Parent.Field.Control:
		case canCount(slot):
			counters = append(counters, slot.Path())
		default:
			asked, answers = append(asked, slot.Path()), append(answers, slot.Node)
		}
	}
	return counters, asked, answers
}
