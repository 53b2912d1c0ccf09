package marc

import (
	"errors"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"kartotek/internal/biblio"
)

// A readCase's want has * for any text within one entry.
type readCase struct{ name, file, want string }

var unimarc = typed("001 u1", "100   $a19990101d1998", "200 1 $aIl titolo")

func binaryCases() []readCase {
	one, two := asBinary(titled("Öland")), asBinary(titled("Two"))
	unordered := two[:24] + two[36:48] + two[24:36] + two[48:]
	return []readCase{
		{"empty", "", ""},
		{"a mark and line ends", "\uFEFF" + one + "\r\n" + two + "\n\x1a", "Öland | Two"},
		{"UTF-8 that the leader does not name", inMARC8("Öland"), "Öland"},
		{"an unordered directory", unordered, "Two"},
		{"lengths in characters", strings.Replace(asBinary(titled("Oland")), "O", "Ö", 1), "Öland"},
		{"unordered and wrong", strings.Replace(unordered, "n1", "n123", 1) + two, "problem: *does not point* | Two"},
		{"cut off", one + two[:40], "Öland | problem: the file is cut off here; export*"},
		{"no leader", one + "rubbish\x1d" + two, "Öland | problem: *no leader* | Two"},
		{"a lost terminator", one[:len(one)-1] + two + two, "problem: *damaged* | Two"},
		{"accents", inMARC8("\xe8Oland \xa1\xe2od\xe2z Vi\xf2\xe3et \x88The \x89end"), "Öland Łódź Việt The end"},
		{"a tie", inMARC8("\xebT\xecsar"), "T\uFE20s\uFE21ar"},
		{"small sets and references", inMARC8("H\x1bb2\x1bsO \x1bga\x1b(B x\x1bp2\x1bs it&#x2019;s"), "H₂O α x² it’s"},
		{"a reference alone", inMARC8("it&#x2019;s &#xno;t"), "it’s &#xno;t"},
		{"Cyrillic", inMARC8("\x1b(NMIR\x1b(B") + two, "problem: id n1: *Cyrillic script in MARC-8*; export the records in UTF-8* | Two"},
		{"Chinese", inMARC8("\x1b$$1!04\x1b(B"), "problem: *Chinese*"},
		{"Latin-1 that is no MARC-8", inMARC8("M\xfcller") + inMARC8("Caf\xe9"), "problem: *Latin-1* | problem: *Latin-1*"},
		{"Latin-1 that could be MARC-8", inMARC8("G\xf6teborgs v\xe4gar"), "problem: *Latin-1*"},
		{"not the UTF-8 that the leader names", asBinary(titled("\xe8Oland")), "problem: *should be in UTF-8*"},
		{"UNIMARC", asBinary(unimarc) + asBinary(unimarc), "error: this is UNIMARC*; export the records as MARC 21*"},
		{"UNIMARC further on", two + asBinary(unimarc) + two, "Two | problem: this is UNIMARC* | Two"},
		{"an authority and holdings", asBinary(typed("LDR z", "100 1 $aA, B")) + asBinary(typed("LDR y", "852   $hX")), "problem: *an authority record* | problem: *a holdings record*"},
		{"mnemonic", "=LDR  00000nam  2200000 a 4500\n", "error: *.mrk*MarcMaker"},
		{"other text", "title,year\nA,1970\n", "error: this is not MARC*"},
	}
}

func xmlCases() []readCase {
	one, two := asXML(titled("Öland")), asXML(titled("Two"))
	collection := func(records string) string { return "<collection>\n" + records + "</collection>" }
	const latin = `<?xml version="1.0" encoding="ISO-8859-1"?>`
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + collection(one))
	inLatin := strings.Replace(one, "Ö", "\xd6", 1)
	return []readCase{
		{"one record", one, "Öland"},
		{"none", "<collection/>", ""},
		{"prefixes", regexp.MustCompile(`</?`).ReplaceAllString(collection(one+two), "${0}m:"), "Öland | Two"},
		{"a declared encoding", latin + collection(inLatin), "Öland"},
		{"a mark against the declaration", "\uFEFF" + latin + collection(one), "Öland"},
		{"UTF-16", wide, "Öland"},
		{"an undeclared encoding", collection(inLatin + two), "problem: *should be in UTF-8* | Two"},
		{"comments and CDATA", collection("<!-- " + one + " -->" + strings.Replace(two, "Two", "<![CDATA[a </record> b]]>", 1)), "a </record> b"},
		{"SRU", "<response><records><record><recordData>" + one + "</recordData><recordPosition>1</recordPosition></record><record><recordData><diagnostic/></recordData></record></records></response>", "Öland | problem: *no MARC data fields*"},
		{"SRU with records as text", "<response><record><recordData>" + strings.ReplaceAll(one, "<", "&lt;") + "</recordData></record></response>", "Öland"},
		{"OAI-PMH", `<OAI-PMH><record><header status="deleted"/></record><record><header/><metadata>` + two + "</metadata></record></OAI-PMH>", "Two"},
		{"two files in one", collection(one) + collection(two), "Öland | Two"},
		{"a broken record", collection(two + strings.Replace(one, "</subfield>", "", 1) + two), "Two | problem: *on line 5; correct it* | Two"},
		{"a lost end tag", collection(strings.Replace(one, "</record>", "", 1) + two), "Öland | Two"},
		{"cut off in a record", "<collection>" + one + two[:50], "Öland | problem: the file is cut off*"},
		{"cut off between records", "<collection>" + one, "Öland | problem: the file is cut off*"},
		{"UNIMARC", collection(asXML(unimarc)), "error: this is UNIMARC*"},
		{"other XML", "<mods><title>A</title></mods>", "error: the file has no MARC records*"},
		{"mnemonic", "=LDR  00000nam", "error: *.mrk*"},
		{"binary", asBinary(titled("A")), "error: this is not MARCXML*"},
	}
}

func checkCases(t *testing.T, read biblio.Reader, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		want := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(c.want), `\*`, "[^|]*") + "$")
		if got := outcome(read(strings.NewReader(c.file))); !want.MatchString(got) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestBinaryFiles(t *testing.T) { checkCases(t, ReadISO2709, binaryCases()) }
func TestXMLFiles(t *testing.T)    { checkCases(t, ReadXML, xmlCases()) }

func TestEntriesHaveTheirLinesHoweverTheFileArrives(t *testing.T) {
	file := "<collection>\n<!--\n<record>\n-->" + strings.Repeat(asXML(titled("A")), 20) + "</collection>"
	var got, want []int
	for entry := range ReadXML(iotest.OneByteReader(strings.NewReader(file))) {
		got = append(got, entry.Line)
	}
	for i := range 20 {
		want = append(want, 4+2*i)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'x'
	}
	return len(p), nil
}

func TestAnEndlessRecordAndAFailedReadEndTheFile(t *testing.T) {
	for start, read := range map[string]biblio.Reader{"<record>": ReadXML, asBinary(titled("A"))[:30]: ReadISO2709} {
		if got := outcome(read(io.MultiReader(strings.NewReader(start), endless{}))); !strings.HasPrefix(got, "error: a record is larger than 4 MiB") {
			t.Errorf("got %q", got)
		}
		failing := io.MultiReader(strings.NewReader(start), io.LimitReader(endless{}, 2*headSize), iotest.ErrReader(errors.New("no disk")))
		if got := outcome(read(failing)); !strings.HasSuffix(got, "error: no disk") {
			t.Errorf("got %q", got)
		}
	}
}

func TestLooks(t *testing.T) {
	for start, want := range map[string]bool{"\uFEFF\n" + asBinary(titled("A")): true, "": false, "12345,name,12345678901234567890": false, strings.Repeat("2", 30): false} {
		if Looks([]byte(start)) != want {
			t.Errorf("Looks(%q) is not %v", start, want)
		}
	}
}

func TestARecordIsShownAFieldALine(t *testing.T) {
	record, err := ParseXML(asXML(typed("001 n1", "245 1 $aA\nb /$cC")))
	if want := "LDR    00000nam a2200000 a 4500\n001    n1\n245 1_ $a A b / $c C"; err != nil || record.String() != want {
		t.Errorf("got %q, %v", record, err)
	}
}

func TestBothFormsGiveTheFieldsThatWereWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := rapid.StringMatching(`[3-9][0-9]{2} [0-9 ]{2}(\$[a-z0-9][a-z <>&"'åЖ中]{0,9}){1,4}`)
		want := typed(rapid.SliceOfN(line, 1, 6).Draw(t, "fields")...)
		for _, parse := range []func() (Record, error){
			func() (Record, error) { return parseBinary(asBinary(want)) },
			func() (Record, error) { return ParseXML(asXML(want)) },
		} {
			if got, err := parse(); err != nil || !reflect.DeepEqual(got.Fields, want.Fields) {
				t.Fatalf("got %v, %v", got, err)
			}
		}
	})
}

func checkTexts(t *testing.T, value reflect.Value) {
	t.Helper()
	switch value.Kind() {
	case reflect.String:
		if text := value.String(); !utf8.ValidString(text) || strings.Map(printable, text) != text {
			t.Fatalf("%q is not plain text", text)
		}
	case reflect.Slice:
		for i := range value.Len() {
			checkTexts(t, value.Index(i))
		}
	case reflect.Struct:
		for i := range value.NumField() {
			checkTexts(t, value.Field(i))
		}
	default:
	}
}

func fuzzReader(f *testing.F, read biblio.Reader, cases []readCase) {
	for _, c := range cases {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		for entry := range read(strings.NewReader(file)) {
			checkTexts(t, reflect.ValueOf(entry.Description))
		}
		// The head is read whole, so it is filled to have the file itself arrive in pieces.
		file = cases[1].file + strings.Repeat(" ", headSize) + file
		if whole, split := outcome(read(strings.NewReader(file))), outcome(read(iotest.OneByteReader(strings.NewReader(file)))); whole != split {
			t.Fatalf("read whole: %s\nread by the byte: %s", whole, split)
		}
	})
}

func FuzzISO2709(f *testing.F) { fuzzReader(f, ReadISO2709, binaryCases()) }
func FuzzXML(f *testing.F)     { fuzzReader(f, ReadXML, xmlCases()) }
