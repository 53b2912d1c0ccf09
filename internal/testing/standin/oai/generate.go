package oai

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"

	"kartotek/internal/text"
)

// Earliest is the datestamp of the first generated record. Each of the others is a minute later than the last.
var Earliest = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// Set is a part of the provider.
type Set struct{ Spec, Name string }

// Sets are those that the generated records are in, by turns.
var Sets = []Set{{"letters", "Letters"}, {"maps", "Maps & charts"}, {"maps:sea", "Sea charts"}, {"prints", "Äldre tryck"}}

// ID is the identifier of a generated record. They count from 1.
func (s *Server) ID(number int) string { return s.idPrefix() + strconv.Itoa(number) }

func (s *Server) idPrefix() string { return "oai:" + s.options.Repository + ":" }

func (s *Server) placeOf(id string) (int, bool) {
	if number, err := strconv.Atoi(strings.TrimPrefix(id, s.idPrefix())); err == nil && 1 <= number && number <= s.options.Generated && id == s.ID(number) {
		return number - 1, true
	}
	place, known := s.places[id]
	return place, known
}

var setSpecs = func() (specs []string) {
	for _, set := range Sets {
		specs = append(specs, set.Spec)
	}
	return specs
}()

// header is enough of a record to choose it by.
func (s *Server) header(place int) Record {
	r, isStored := s.stored[place]
	if turn := place % len(Sets); !isStored {
		r = Record{Datestamp: Earliest.Add(time.Duration(place) * time.Minute), Sets: setSpecs[turn : turn+1]}
	}
	if s.options.DaysOnly {
		r.Datestamp = r.Datestamp.Truncate(24 * time.Hour)
	}
	if s.options.NoSets {
		r.Sets = nil
	}
	return r
}

func (s *Server) record(place int) Record {
	r := s.header(place)
	if r.ID == "" {
		r.ID, r.Elements = s.ID(place+1), generate(place+1)
	}
	return r
}

// stock is made once: putting a record together from it costs little more than sending it.
type stock struct{ words, names, titles, descriptions []string }

var stocked = sync.OnceValue(func() (made stock) {
	random := rand.New(rand.NewPCG(1, 2))
	made.words = strings.Fields("the of and letter from map to with över brev av karta in on Uppsala Stockholm från till sea book")
	syllables := strings.Fields("al ber by dal en fors gran holm in ka lund mar nor ö pe qvist ro sjö ta ul vik ås än sten li")
	for range 20_000 {
		word := ""
		for range 2 + random.IntN(3) {
			word += syllables[random.IntN(len(syllables))]
		}
		made.words = append(made.words, word)
	}
	// As in a real language, a few words are in almost every record and most are rare.
	ranks := rand.NewZipf(random, 1.1, 2, uint64(len(made.words)-1))
	phrase := func(length int) string {
		words := make([]string, length)
		for i := range words {
			words[i] = made.words[ranks.Uint64()]
		}
		return text.Capitalise(strings.Join(words, " "))
	}
	rare := func() string { return text.Capitalise(made.words[random.IntN(len(made.words))]) }
	for range 4096 {
		made.names = append(made.names, rare()+", "+rare()+", "+strconv.Itoa(1600+random.IntN(300))+"-")
		made.titles = append(made.titles, phrase(2+random.IntN(4)))
		made.descriptions = append(made.descriptions, phrase(10+random.IntN(20))+". "+phrase(5+random.IntN(10))+" & "+phrase(4)+".")
	}
	return made
})

// generate gives the same sixteen statements, about 1.4 kB with their header, for the same number.
func generate(number int) []Element {
	from, random, digits := stocked(), rand.NewPCG(uint64(number), 1), strconv.Itoa(number)
	pick := func(choices ...string) string { return choices[random.Uint64()%uint64(len(choices))] }
	return []Element{
		{Name: "title", Text: pick(from.titles...) + " : " + pick(from.titles...) + " " + digits},
		{Name: "creator", Text: pick(from.names...)},
		{Name: "creator", Text: pick(from.names...)},
		{Name: "subject", Text: pick(from.words[:500]...)},
		{Name: "subject", Text: pick(from.words...)},
		{Name: "subject", Text: pick(from.words...)},
		{Name: "description", Text: pick(from.descriptions...), Language: pick("", "", "", "sv")},
		{Name: "publisher", Text: pick(from.names[:200]...)},
		{Name: "contributor", Text: pick(from.names...)},
		{Name: "date", Text: strconv.Itoa(1600 + int(random.Uint64()%400))},
		{Name: "type", Text: pick("Text", "Still image", "Cartographic", "Notated music")},
		{Name: "format", Text: pick("2 leaves", "1 map", "324 pages", "Digital, reformatted digital")},
		{Name: "identifier", Text: "https://example.org/records/" + digits},
		{Name: "identifier", Text: "Example Library, Ms " + digits},
		{Name: "language", Text: pick("Swedish", "Swedish", "Latin", "German", "English")},
		{Name: "rights", Text: pick("Public domain", "In copyright")},
	}
}
