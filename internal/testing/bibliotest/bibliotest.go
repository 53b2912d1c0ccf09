// Package bibliotest has what the tests of the bibliographic formats share.
package bibliotest

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"kartotek/internal/biblio"
	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/need"
)

// Read gives every record of a text, and fails the test at any error.
func Read(t testing.TB, read biblio.Reader, file string) []biblio.Description {
	t.Helper()
	var all []biblio.Description
	for entry, err := range read(strings.NewReader(file)) {
		if err != nil || entry.Problem != nil {
			t.Fatalf("after %d records: %v, %v", len(all), err, entry.Problem)
		}
		all = append(all, entry.Description)
	}
	return all
}

// Outline has, for each record, its line and its title or problem, and then any error.
func Outline(read biblio.Reader, input io.Reader) string {
	var lines []string
	for entry, err := range read(input) {
		switch {
		case err != nil:
			lines = append(lines, errtext.Of(err))
		case entry.Problem != nil:
			lines = append(lines, strconv.Itoa(entry.Line)+" "+errtext.Of(entry.Problem))
		default:
			lines = append(lines, strconv.Itoa(entry.Line)+" "+entry.Title)
		}
	}
	return strings.Join(lines, "|")
}

// Write gives the file that a writer makes, with every id the same, and what it lost.
func Write(t testing.TB, open func(io.Writer) biblio.Writer, id string, all ...biblio.Description) (file string, lost []string) {
	t.Helper()
	var output strings.Builder
	writer := open(&output)
	for _, d := range all {
		labels, err := writer.Write(id, d)
		if err != nil {
			t.Fatal(err)
		}
		lost = append(lost, labels...)
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return output.String(), lost
}

// Same fails the test unless two descriptions are.
func Same(t testing.TB, got, want biblio.Description) {
	t.Helper()
	if got, want := got.Node().Compact(), want.Node().Compact(); got != want {
		t.Fatalf("\n got %s\nwant %s", got, want)
	}
}

// Has fails the test unless the description, as JSON, holds each piece.
func Has(t testing.TB, d biblio.Description, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if got := d.Node().Compact(); !strings.Contains(got, piece) {
			t.Errorf("no %s in %s", piece, got)
		}
	}
}

// Shared is the text of a file among the real ones.
func Shared(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(need.Shared(t, "data/lookup/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Pipe sends a text through an installed program.
func Pipe(t testing.TB, input, program string, arguments ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), need.Program(t, program), arguments...)
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", program, err, &complaints)
	}
	return string(output)
}

// Endless is a file that starts with a text and then repeats another for ever.
func Endless(start, repeated string) io.Reader {
	return io.MultiReader(strings.NewReader(start), &cycle{text: strings.Repeat(repeated, 4096)})
}

type cycle struct {
	text string
	at   int
}

func (c *cycle) Read(buffer []byte) (int, error) {
	n := copy(buffer, c.text[c.at:])
	c.at = (c.at + n) % len(c.text)
	return n, nil
}

// Words makes a text of one line from pieces that look like markup.
func Words(random *rand.Rand) string {
	pieces := []string{"Åsa", "ö", "水", "𝔸", "</", "<i>", "</mods>", "&", "&amp;", "]]>", `"`, `\`, "x /", "a:", "1999", "<jats:p>", `<a href="&lt;">`, "end."}
	words := make([]string, 1+random.IntN(4))
	for i := range words {
		words[i] = pieces[random.IntN(len(pieces))]
	}
	return strings.Join(words, " ")
}

// Some makes up to two values.
func Some[T any](random *rand.Rand, value func() T) []T {
	var values []T
	for range random.IntN(3) {
		values = append(values, value())
	}
	return values
}

// OneOf picks a value.
func OneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// Article is a made-up one, for other programs to read.
func Article() biblio.Description {
	return biblio.Description{
		Kind: biblio.Article, Title: "Tides & <i> tags", Subtitle: "a survey",
		Agents: []biblio.Agent{
			{Family: "Öberg", Given: "Åsa", Roles: []string{"aut"}},
			{Name: "Harbour Board", IsOrganisation: true, Roles: []string{"aut"}},
			{Family: "Lind", Given: "Per", Roles: []string{"edt"}},
		},
		Issued:      biblio.Date{Year: "1970", Month: "08", Day: "14"},
		Host:        biblio.Host{Title: "Coastal Notes", Volume: "12", Issue: "3", FirstPage: "635", LastPage: "641", Identifiers: []biblio.Identifier{{Scheme: biblio.ISSN, Value: "1234-5679"}}},
		Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: "10.5555/tides"}},
	}
}

// Book is a made-up one, for other programs to read.
func Book() biblio.Description {
	return biblio.Description{
		Kind: biblio.Book, Title: "Lighthouses", Edition: "2nd ed.", Places: []string{"Visby"}, Publishers: []string{"Fyr & Co"},
		Agents:      []biblio.Agent{{Family: "Holm", Given: "Eva", Born: "1901", Died: "1980", Roles: []string{"aut"}}},
		Issued:      biblio.Date{Year: "1950", Text: "[ca. 1950]"},
		Identifiers: []biblio.Identifier{{Scheme: biblio.ISBN, Value: "9780306406157"}},
	}
}
