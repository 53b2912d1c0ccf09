package alveo

// The values of the sample that an item's display copy gets wrong.
const (
	AwkwardTitle  = `The "Captain's" log & papers`
	AwkwardSource = "http://example.org/shelf/12"
)

// AddSample stores two small, invented collections of the owner's. The researcher has accepted
// the licence of "letters", and not that of "voices".
func (s *Server) AddSample() {
	document := func(name, kind, content string) Document {
		return Document{Name: name, Content: content, Values: Values{DC + "type": {kind}, DC + "title": {name}, DC + "extent": {textOf(float64(len(content)))}}}
	}
	item := func(name string, values Values, documents ...Document) *Item {
		values[rdf+"type"], values[OLAC+"language"] = []string{AusNC + "AusNCObject"}, []string{"eng"}
		made := &Item{Name: name, Values: values, Documents: documents}
		if len(documents) > 0 && documents[0].Values.first(DC+"type") == "Text" {
			made.Primary = documents[0].Name
		}
		return made
	}
	annotation := func(id, kind, start, end, label string) Annotation {
		return Annotation{"@id": "urn:example:" + id, "@type": "dada:TextAnnotation", "type": "http://example.org/annotation/" + kind, "start": start, "end": end, "label": label}
	}
	first := item("l-001", Values{
		DC + "title": {"Letter from the harbour"}, DC + "created": {"1848"}, DC + "creator": {"Harbour master"}, AusNC + "mode": {"written"},
		"http://example.org/terms/register": {"Private written"},
	}, document("l-001-plain.txt", "Text", "Dear sister, the ship came in on Tuesday.\n"), document("l-001.xml", "Original", "<letter>Dear sister</letter>\n"))
	first.Annotations = []Annotation{annotation("1", "pos", "0", "4", "JJ"), annotation("2", "pos", "5", "11", "NN"), annotation("3", "entity", "33", "40", "date")}
	s.Add(Collection{
		Name: "letters", Owner: OwnerKey, Accepted: []string{ResearcherKey}, Licence: 2,
		Values: Values{DC + "title": {"Harbour letters"}, DC + "abstract": {"Letters, logs and lists."}, marcrel + "OWN": {"Harbour trust"}, DC + "license": {Licences[1]}},
		Items: []*Item{first, item("l-002", Values{
			DC + "title": {AwkwardTitle}, DC + "creator": {"Captain, The", "First mate"}, AusNC + "source": {AwkwardSource},
		}, document("l-002-plain.txt", "Text", "Wind from the south. No land in sight.\n")), item("l-003", Values{})},
	})
	s.Add(Collection{
		Name: "voices", Owner: OwnerKey, Licence: 1, Private: true, Values: Values{DC + "title": {"Voices of the coast"}},
		Items: []*Item{item("S1s1", Values{DC + "title": {"Word list"}, AusNC + "mode": {"spoken"}}, document("S1s1.wav", "Audio", "RIFF\x00\x01\x02WAVE"))},
	})
}
