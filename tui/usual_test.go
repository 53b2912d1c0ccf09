package tui

import (
	"errors"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/shell"
)

// longBook is the sample's Book as a long form. A guess picks its Author, but what the books have is an Imprint.
func longBook() *schema.Type {
	definition := `{"required":["title"],"properties":{"title":{"type":"string"},` + numbered(`"f%d":{"type":"string"}`, 30) +
		`,"author":{"type":"string"},"publication":{"title":"Imprint"}}}`
	return jsonschema.Compile(record.MustParse(definition), jsonschema.Options{}).Type("Book")
}

func (d *driver) begin(recordType *schema.Type) *driver {
	edit.OpenEditor(d, recordType, nil, recordType.New())
	d.deliver(shell.Event(func() {}))
	return d
}

func TestANewRecordOpensOnWhatItsTypeUsuallyHas(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).begin(longBook()).settle().sees("Imprint + 31 more fields")

	// A later workbench has only what was remembered.
	later := openWorkbench(t)
	later.Session().Store = d.Session().Store
	later.catalogue.beforeSearch = func(client.Query) error { return errors.New("sampled again") }
	later.begin(longBook()).settle().sees("Imprint + 31 more fields")
}

func TestASlowSampleNeitherHoldsKeysNorMovesTheForm(t *testing.T) {
	t.Parallel()
	d, answer := openWorkbench(t), make(chan struct{})
	d.catalogue.beforeSearch = func(client.Query) error { <-answer; return nil }
	d.begin(longBook()).hurry("'Ny").until(func() bool { return d.shows("› Ny") }).sees("Author + 31 more fields")
	close(answer)
	d.settle().sees("Author + 31 more fields").begin(longBook()).sees("Imprint + 31 more fields").settle()
}

func TestWithoutRecordsANewOutputOpensOnItsAuthor(t *testing.T) {
	t.Parallel()
	output, _ := corapools.Pool(t, "diva").Type("divaOutput", cora.Options{})
	d := openWorkbench(t).begin(output).settle().sees("Author + add", "Date of issue › Year")
	if _, found := ops.RememberedUsualFields(d.Session(), output); found {
		t.Error("a guess is remembered as a sample")
	}
}
