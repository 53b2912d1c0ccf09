package mods

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
)

const (
	namespace      = "http://www.loc.gov/mods/v3"
	ownNamespace   = "urn:kartotek:description"
	origin         = "Exported from kartotek"
	responsibility = "statement of responsibility"
	dimensions     = "dimensions"
)

var collection = xml.StartElement{Name: xml.Name{Space: namespace, Local: "modsCollection"}}

type writer struct {
	output    io.Writer
	encoder   *xml.Encoder
	isStarted bool
}

// NewWriter writes a modsCollection in MODS 3.7. A record's id becomes its recordIdentifier.
func NewWriter(output io.Writer) biblio.Writer {
	encoder := xml.NewEncoder(output)
	encoder.Indent("", "  ")
	return &writer{output: output, encoder: encoder}
}

func (w *writer) start() error {
	if w.isStarted {
		return nil
	}
	w.isStarted = true
	if _, err := io.WriteString(w.output, xml.Header); err != nil {
		return err
	}
	return w.encoder.EncodeToken(collection)
}

func (w *writer) Write(id string, d biblio.Description) (lost []string, err error) {
	if err := w.start(); err != nil {
		return nil, err
	}
	form := findForm(func(f form) bool { return f.kind == d.Kind })
	if form.kind != d.Kind {
		lost = append(lost, "Kind")
	}
	record := recordElement(id, d, form)
	if !record.fitsXML() {
		lost = append(lost, "Control characters")
	}
	if err := record.encode(w.encoder); err != nil {
		return nil, err
	}
	return lost, w.encoder.Flush()
}

func (w *writer) Close() error {
	if err := w.start(); err != nil {
		return err
	}
	if err := w.encoder.EncodeToken(collection.End()); err != nil {
		return err
	}
	if err := w.encoder.Close(); err != nil {
		return err
	}
	_, err := io.WriteString(w.output, "\n")
	return err
}

func elements[T any](values []T, convert func(T) *element) []*element {
	var made []*element
	for _, value := range values {
		made = append(made, convert(value))
	}
	return made
}

func recordElement(id string, d biblio.Description, form form) *element {
	var parts []*element
	add := func(more ...*element) { parts = append(parts, more...) }
	add(group("titleInfo", leaf("title", d.Title), leaf("subTitle", d.Subtitle), leaf("partName", d.Part)))
	for _, title := range d.OtherTitles {
		add(group("titleInfo", leaf("title", title)).with("type", "alternative"))
	}
	add(elements(d.Agents, nameElement)...)
	if form.kind != "" {
		add(leaf("typeOfResource", form.resource).
			with("manuscript", text.If(d.Kind == biblio.Manuscript, "yes")).
			with("collection", text.If(d.Kind == biblio.Collection, "yes")))
		add(leaf("genre", form.genres[0]))
	}
	add(originElement(d))
	for _, code := range d.Languages {
		add(group("language", leaf("languageTerm", code).with("type", "code").with("authority", "iso639-2b")))
	}
	add(group("physicalDescription", leaf("extent", d.Extent), leaf("note", d.Dimensions).with("type", dimensions)))
	add(leaf("abstract", d.Summary))
	add(leaf("note", d.Responsibility).with("type", responsibility))
	for _, note := range d.Notes {
		add(leaf("note", note))
	}
	add(elements(d.Subjects, subjectElement)...)
	add(hostElement(d.Host, form.hostGenre))
	for _, series := range d.Series {
		add(group("relatedItem", group("titleInfo", leaf("title", series.Title), leaf("partNumber", series.Number))).with("type", "series"))
	}
	add(identifierElements("identifier", d.Identifiers)...)
	add(group("location", leaf("shelfLocator", d.ShelfMark)))
	add(leaf("accessCondition", d.Rights))
	add(group("extension", elements(d.Other, otherElement)...))
	add(group("recordInfo", leaf("recordIdentifier", id), leaf("recordOrigin", origin)))
	return group("mods", parts...).with("version", "3.7")
}

func originElement(d biblio.Description) *element {
	issuance := map[biblio.Kind]string{biblio.Book: "monographic", biblio.Serial: "serial"}
	date := d.Issued
	if date.Year != "" {
		date.Year = strings.Repeat("0", max(0, 4-len(date.Year))) + date.Year
	}
	return group("originInfo", slices.Concat(
		elements(d.Places, func(place string) *element { return group("place", leaf("placeTerm", place).with("type", "text")) }),
		elements(d.Publishers, func(publisher string) *element { return leaf("publisher", publisher) }),
		[]*element{
			leaf("dateIssued", date.ISO()).with("encoding", "w3cdtf").with("keyDate", "yes").with("point", text.If(date.EndYear != "", "start")),
			leaf("dateIssued", date.EndYear).with("encoding", "w3cdtf").with("point", "end"),
			leaf("dateIssued", date.Text),
			leaf("edition", d.Edition),
			leaf("issuance", issuance[d.Kind]),
		})...)
}

func subjectElement(subject biblio.Subject) *element {
	terms := strings.Split(subject.Text, "--")
	if slices.Contains(terms, "") {
		terms = []string{subject.Text}
	}
	children := elements(terms, func(term string) *element { return leaf("topic", term) })
	switch subject.Kind {
	case biblio.AboutPerson:
		children[0] = group("name", leaf("namePart", terms[0])).with("type", "personal")
	case biblio.AboutOrganisation:
		children[0] = group("name", leaf("namePart", terms[0])).with("type", "corporate")
	case biblio.AboutPlace:
		children[0] = leaf("geographic", terms[0])
	case biblio.AboutPeriod:
		children[0] = leaf("temporal", terms[0])
	case biblio.Genre:
		children[0] = leaf("genre", terms[0])
	}
	return group("subject", children...).with("authority", subject.Vocabulary)
}

func hostElement(host biblio.Host, genre string) *element {
	item := group("relatedItem", slices.Concat(
		[]*element{group("titleInfo", leaf("title", host.Title))},
		identifierElements("identifier", host.Identifiers),
		[]*element{group("part",
			group("detail", leaf("number", host.Volume)).with("type", "volume"),
			group("detail", leaf("number", host.Issue)).with("type", "issue"),
			group("extent", leaf("start", host.FirstPage), leaf("end", host.LastPage)).with("unit", "pages"),
		)})...)
	if item != nil && genre != "" {
		item.children = append(item.children, leaf("genre", genre).with("authority", "marcgt"))
	}
	return item.with("type", "host")
}

func identifierElements(name string, identifiers []biblio.Identifier) []*element {
	return elements(identifiers, func(id biblio.Identifier) *element {
		return leaf(name, id.Value).with("type", string(id.Scheme))
	})
}

func otherElement(other biblio.Other) *element {
	return leaf("other", other.Text).with("xmlns", ownNamespace).with("field", other.Field).with("label", other.Label)
}
