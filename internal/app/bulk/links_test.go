package bulk

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// surnameIndex has people by their titles, of which it indexes only the words in capitals.
type surnameIndex struct {
	client.Repository
	titles []string
}

var titled = &schema.Type{Root: &schema.Field{Kind: schema.Group, Members: func() []*schema.Field {
	return []*schema.Field{{Name: "title", Kind: schema.Text, Preview: schema.Preview{IsTitle: true}}}
}}}

func (surnameIndex) Get(context.Context, string) (client.Record, error) {
	return client.Record{}, client.ErrNotFound
}

func (x surnameIndex) Search(_ context.Context, query client.Query) (client.Page, error) {
	var hits []client.Record
	for i, title := range x.titles {
		indexed := slices.DeleteFunc(strings.Fields(title), func(word string) bool { return word != strings.ToUpper(word) })
		if text.StartsWords(strings.Join(indexed, " "), query.Text) {
			hits = append(hits, client.Record{ID: fmt.Sprint("person/", i), Definition: titled, Content: record.NewObject(record.NewString(title).Named("title"))})
		}
	}
	start, _ := strconv.Atoi(query.After)
	end := min(start+query.Limit, len(hits))
	return client.Page{Hits: hits[start:end], Total: len(hits), Next: text.If(end < len(hits), strconv.Itoa(end))}, nil
}

func TestALinkIsFoundByATitleThatIsOnlyPartlyIndexed(t *testing.T) {
	t.Parallel()
	titles := slices.Concat(
		[]string{"BERG, ANNA, painter, poet", "dame SMYTH, composer", "LIND, smith", "EK, smith"},
		slices.Repeat([]string{"LIND, farmer"}, 2*titlePageSize), slices.Repeat([]string{"EK, farmer"}, maxTitlePages*titlePageSize),
		[]string{"LIND, smith", "LIND, singer", "EK, smith"},
	)
	e := &Engine{Saver: save.Saver{Repository: surnameIndex{titles: titles}}}
	for typed, want := range map[string]string{
		titles[0]: "person/0", titles[1]: "person/1", "LIND, singer": fmt.Sprint("person/", len(titles)-2),
		"BERG, ANNA, sculptor": "BERG, ANNA, sculptor",
		// Too many to look through, so the first is not taken for the only one.
		"EK, smith": "EK, smith",
	} {
		if got, err := e.IDForLink(t.Context(), &schema.LinkRule{}, typed); got != want || err != nil {
			t.Errorf("%q is %q, want %q: %v", typed, got, want, err)
		}
	}
	if got, err := e.IDForLink(t.Context(), &schema.LinkRule{}, "LIND, smith"); err == nil {
		t.Errorf("of two namesakes, %s was taken", got)
	}
}
