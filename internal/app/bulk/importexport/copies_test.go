package importexport

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/generate"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// wantCopies exports the shelf, and imports the file into an empty one.
func (d *desk) wantCopies(formats ...Format) {
	d.t.Helper()
	originals := d.records
	defer func() { d.records = originals }()
	for _, format := range formats {
		d.records = originals
		file := d.export(Export{Format: format})
		d.records = nil
		items := d.preview(Import{Ignore: []string{idColumn}, Force: true}, file)
		if len(items) != len(originals) {
			d.t.Fatalf("%s: %d of %d records came back", format, len(items), len(originals))
		}
		for at, item := range items {
			recordType := d.engine.Types.Of(originals[at].Type)
			if item.State != store.Pending {
				d.t.Fatalf("%s: %s is %s\n%s", format, originals[at].ID, outcome(item), originals[at].Content.Compact())
			}
			want, got := essence(recordType, originals[at].Content), essence(recordType, item.After)
			if !record.Equal(want, got) {
				d.t.Fatalf("%s: %s of %s comes back with %v\n%s", format, originals[at].ID, recordType.Name, recordType.Changes(want, got), want.Compact())
			}
		}
	}
}

// essence is a record without its ids, generated values, passwords and files. On Cora, line ends and the order of different elements do not count.
func essence(recordType *schema.Type, content *record.Node) *record.Node {
	if recordType.Conventions == nil {
		return recordType.Duplicate(recordType.WithoutSecrets(content))
	}
	var sorted func(node *record.Node) *record.Node
	sorted = func(node *record.Node) *record.Node {
		if !node.IsContainer() {
			return record.NewString(withPlainLineEnds(node.Text())).InPlaceOf(node)
		}
		children := slices.Clone(node.MapChildren(func(_ int, child *record.Node) *record.Node { return sorted(child).Named(child.Name()) }).Children())
		for at := range children {
			children[at] = children[at].WithRepeatID("")
		}
		slices.SortStableFunc(children, func(a, b *record.Node) int {
			return strings.Compare(record.Selector{Name: a.Name(), Attrs: a.Attrs()}.String(), record.Selector{Name: b.Name(), Attrs: b.Attrs()}.String())
		})
		return record.NewGroup(children...).InPlaceOf(node)
	}
	return sorted(recordType.Duplicate(content).WithoutMember("recordInfo"))
}

func TestARecordOfAnyRealSchemaIsCopiedWhole(t *testing.T) {
	for _, entry := range need.Sample(5, realschemas.All(t)) {
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			d, recordType := newDesk(t), entry.Compile(t).Type("Real")
			d.engine.Types = schema.Types{recordType}
			for _, instance := range entry.Instances {
				d.add(recordType, realschemas.Read(t, instance.File))
			}
			for seed := range need.Size(3, 12) {
				if made := realschemas.Invent(recordType, seed); hasHeadings(recordType.Bind(made)) && made.Len() > 0 {
					d.add(recordType, made)
				}
			}
			if len(d.records) == 0 {
				t.Skip("the schema is that of a single value, or only holds definitions")
			}
			d.wantCopies(CSV, JSONL)
		})
	}
}

// canBeCreated is false for a record that has what Cora allows only in a stored one, such as a file's thumbnail, or cannot store at all.
func canBeCreated(recordType *schema.Type, content *record.Node) bool {
	for slot := range recordType.Creating().Bind(content.WithoutMember("recordInfo")).Walk() {
		if slot.Field.Undefined {
			return false
		}
	}
	return slices.Equal(recordType.Duplicate(content).Attrs(), content.Attrs()) &&
		!slices.ContainsFunc(recordType.CheckSave(content, nil), func(p schema.Problem) bool { return p.Severity == schema.Unreadable })
}

func TestARecordOfAnyCoraPoolIsCopiedWhole(t *testing.T) {
	for _, name := range corapools.Chosen() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			d.engine.Types = corapools.Pool(t, name).Types(cora.Options{})
			for _, line := range need.Sample(8, corapools.Lines(t, "records", name)) {
				content, err := coradata.FromReply(line.Member("data"))
				if recordType, isKnown := d.engine.Types.Find(cora.InfoOf(content).ValidationType); err == nil && isKnown && canBeCreated(recordType, content) {
					d.add(recordType, content)
				}
			}
			t.Logf("%d records", len(d.records))
			d.wantCopies(CSV, JSONL)
		})
	}
}

func TestAnyRecordIsCopiedWhole(t *testing.T) {
	d := newDesk(t)
	rapid.Check(t, func(t *rapid.T) {
		source := generate.JSON().Draw(t, "value")
		d.t, d.records = t, nil
		d.add(book, record.MustParse(`{"title":"T","code":`+source+`,"subjects":`+source+`,"publication":`+source+`,"own":`+source+`}`))
		d.wantCopies(CSV, XLSX)
	})
}
