package coradata

import (
	"errors"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

func atomic(name, value string) *record.Node { return record.NewString(value).Named(name) }

func group(name string, children ...*record.Node) *record.Node {
	return record.NewGroup(children...).Named(name)
}

func asJSON(root *record.Node) string { return ToJSON(root).Compact() }

// holding wraps children, in JSON, in a root group.
func holding(children string) string { return `{"name":"r","children":[` + children + `]}` }

const linkChildren = `{"name":"linkedRecordType","value":"place"},{"name":"linkedRecordId","value":"2"}`

func TestDecodeReadsFilesAsPeopleSaveThem(t *testing.T) {
	want := holding(`{"name":"t","value":"Åre & <Ö>","attributes":{"lang":"s v"},"repeatId":"0"}`)
	plain := `<r><t lang="s v" repeatId="0">Åre &amp; &lt;Ö></t></r>`
	latin1 := strings.NewReplacer("Å", "\xc5", "Ö", "\xd6").Replace(plain)
	for name, source := range map[string]string{
		"bare JSON":         want,
		"JSON with a BOM":   "\uFEFF\r\n" + want + "\r\n",
		"JSON envelope":     `{"record":{"data":` + want + `,"actionLinks":{}}}`,
		"a pool's line":     `{"type":"r","id":"1","data":` + want + `}`,
		"bare XML":          plain,
		"XML with a BOM":    "\uFEFF" + declaration + "\r\n" + plain + "\r\n",
		"late declaration":  "\n" + declaration + plain,
		"XML envelope":      `<record><data>` + plain + `</data><actionLinks><read/></actionLinks><permissions/></record>`,
		"Latin-1":           `<?xml version='1.0' encoding='iso-8859-1'?>` + latin1,
		"Windows-1252":      `<?xml version="1.0" encoding="Windows-1252"?>` + latin1,
		"stale declaration": `<?xml version="1.0" encoding="UTF-16"?>` + plain,
		"a DTD":             `<!DOCTYPE r SYSTEM "absent.dtd">` + plain,
		"every device":      "<!-- a --><r>\r\n<t\nlang='s\r\nv' repeatId='0'>\n &#xC5;re<!-- b --> <![CDATA[& <Ö>]]>\t</t><?c?></r>",
	} {
		if root, err := Decode(source); err != nil || asJSON(root) != want {
			t.Errorf("%s: got %s, %v", name, asJSON(root), err)
		}
	}
}

func TestDecodeKeepsAndDrops(t *testing.T) {
	link := holding(`{"name":"l","children":[` + linkChildren + `]}`)
	for source, want := range map[string]string{
		holding(`{"name":"a","value":" x ","repeatId":""}`):                                 holding(`{"name":"a","value":" x "}`),
		holding(`{"name":"l","actionLinks":{"read":{}},"children":[` + linkChildren + `]}`): link,
		"<r><l><linkedRecordType>place</linkedRecordType><linkedRecordId>2</linkedRecordId>" +
			"<actionLinks><read/></actionLinks></l></r>": link,
		"<r><a> \u00a0x\r\n  y </a></r>":                                   holding("{\"name\":\"a\",\"value\":\"\u00a0x\\n  y\"}"),
		"<?xml version='1.0' encoding='Shift_JIS'?><r><a>\x96\x7b</a></r>": holding(`{"name":"a","value":"本"}`),
		"<?xml version='1.0' encoding='cp1252'?><r><a>\x80</a></r>":        holding(`{"name":"a","value":"€"}`),
		"<record><data>x</data></record>":                                  `{"name":"record","children":[{"name":"data","value":"x"}]}`,
		"<record><data><a>x</a></data><b>y</b></record>": `{"name":"record","children":[` +
			`{"name":"data","children":[{"name":"a","value":"x"}]},{"name":"b","value":"y"}]}`,
	} {
		if root, err := Decode(source); err != nil || asJSON(root) != want {
			t.Errorf("%q: got %s, %v", source, asJSON(root), err)
		}
	}
}

var misshapen = map[string]string{
	holding(`{"name":"a","value":"\u2003"}`): "a is empty, and Cora takes no empty values; fill it in or remove it",
	holding(`{"name":"g","attributes":{"type":"x"},"children":[{"name":"a","value":""},{"name":"a","value":"b"}]}`): "g[type=x]/a/0 is empty",
	holding(`{"name":"a","value":null}`):                                                            "a is empty",
	holding(`{"name":"a","value":1}`):                                                               `a has a "value" that is not text`,
	holding(`{"name":"a","value":["b"]}`):                                                           `a has a "value" that is not text`,
	holding(`{"name":"a","children":[]}`):                                                           "a has nothing in it",
	holding(`{"name":"a","children":{}}`):                                                           `a has "children" that are not a list`,
	holding(`{"name":"a"}`):                                                                         "a has neither",
	holding(`{"name":"a","value":"b","children":[]}`):                                               "a has both",
	holding(`{"name":"a","value":"b","note":"c"}`):                                                  `a has the key "note"`,
	holding(`{"name":"a","value":"b","value":"c"}`):                                                 `a has the key "value" twice`,
	holding(`{"name":"a","value":"b","repeatId":0}`):                                                `a/0 has a "repeatId" that is not text`,
	holding(`{"name":"a","value":"b","attributes":null}`):                                           `a has "attributes" in the wrong form`,
	holding(`{"name":"a","value":"b","attributes":{"n":1}}`):                                        "a[n=1] has an attribute, n, that is not text",
	holding(`{"name":"a","value":"b","attributes":{"n":"1","n":"2"}}`):                              "a[n=2] has the attribute n twice",
	holding(`{"name":"a","value":"b","attributes":{` + strings.Repeat(`"n":"",`, 100) + `"m":""}}`): "a has more attributes than the limit of 100",
	holding(`{"name":"a","value":"b","actionLinks":{}}`):                                            `a has "actionLinks"`,
	holding(`{"name":"a","value":"b"},"c"`):                                                         "the record has a child, number 2, without a name",
	holding(`{"name":"\u001b[2J","value":""}`):                                                      "␛[2J is empty",
	`{"name":"r","value":"a"}`:                                                                      "the record is a single value",
	`{"title":"a"}`:                                                                                 "the record is not Cora data",
	`{"dataList":{"data":[]}}`:                                                                      "the record is a list of records",
	`<dataList><totalNo>0</totalNo><data/></dataList>`:                                              "the record is a list of records",
	`<record><data><r><g><a repeatId="7"> </a></g></r></data></record>`:                             "g/a/0 is empty",
	`<r><g>loose<a>b</a></g></r>`:                                                                   `g has the text "loose" between its elements`,
	`<r repeatId="0"><a>b</a></r>`:                                                                  "the record has a repeatId",
	`<r>a</r>`:                                                                                      "the record is a single value",
}

func TestDecodeNamesWhatCoraWouldRefuse(t *testing.T) {
	for source, want := range misshapen {
		_, err := Decode(source)
		var shape *ShapeError
		if !errors.As(err, &shape) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %q, want %q", source, err, want)
		}
	}
}

var malformed = map[string]string{
	" \n":                         "line 1, column 1: there is no record here",
	"\n title: a":                 "line 2, column 2: this is neither Cora JSON",
	"{\n\"name\" 1}":              "line 2, column 8: expected ':'",
	"\uFEFF<r>\r\n<å>b</c></r>":   "line 2, column 5: expected </å>, found </c>",
	"<r><a>b</a>":                 "line 1, column 12: the text ends too early; expected </r>",
	"<r><!-- a":                   "line 1, column 4: the text ends too early",
	"<r><a>b & c</a></r>":         "line 1, column 9: this & starts nothing",
	"<r><a>1 < 2</a></r>":         "line 1, column 9: this < starts no element",
	"<r><a n=1>b</a></r>":         "line 1, column 4: an attribute must be written",
	"<r><a n>b</a></r>":           "line 1, column 4: an attribute must be written",
	"<r><a n=\"1>b</a></r>":       "line 1, column 4: an attribute here lacks its closing quote",
	"<r><a n='1' n='2'>b</a></r>": "line 1, column 4: <a> has the attribute n twice",
	"<r><a>\x1b</a></r>":          "line 1, column 7: here is the control character U+001B",
	"<r><a>&#1;</a></r>":          "line 1, column 7: this names the character U+0001",
	"<r><a>\xe5</a></r>":          "line 1, column 7: the byte 0xE5 is not UTF-8",
	"<r><a>]]></a></r>":           "line 1, column 10: this is not valid XML",
	"<r/>\n<r/>":                  "line 2, column 1: <r> comes after the end of the record",
	"<r/> a":                      "line 1, column 6: there is text outside the record",
	"</r>":                        "line 1, column 1: </r> closes nothing",
	declaration:                   "line 1, column 39: there is no record here",
	"<?xml version='1.1'?><r/>":   "line 1, column 1: only XML 1.0",
	"<!DOCTYPE r [<!ENTITY e SYSTEM 'coradata.go'>]>\n<r><a>&e;</a></r>": "line 2, column 7: this & starts nothing",
	strings.Repeat("<a>", record.MaxDepth+1):                             "line 1, column 1501: elements are nested deeper than the limit of 500",
	"<a" + strings.Repeat(" n=''", 101) + ">":                            "line 1, column 1: <a> has more attributes than the limit of 100",
}

func TestDecodePlacesSyntaxErrors(t *testing.T) {
	for source, want := range malformed {
		_, err := Decode(source)
		var syntax *record.SyntaxError
		if !errors.As(err, &syntax) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q: got %q, want %q", source, err, want)
		}
	}
	if _, err := Decode(strings.Repeat("<", record.MaxBytes+1)); err == nil || !strings.Contains(err.Error(), "limit of 64 MB") {
		t.Errorf("a vast text: got %v", err)
	}
}

func TestFromReplyTakesWhatServersSend(t *testing.T) {
	root, err := FromReply(record.MustParse(holding(
		`{"name":"a"},{"name":"b","children":[],"actionLinks":{}},{"name":"c","value":" ","new":1}`)))
	if want := holding(`{"name":"a"},{"name":"b"},{"name":"c","value":" "}`); err != nil || asJSON(root) != want {
		t.Errorf("got %s, %v", asJSON(root), err)
	}
	for _, source := range []string{`null`, holding(`{"value":"a"}`), holding(`{"name":"a","value":{}}`)} {
		if _, err := FromReply(record.MustParse(source)); err == nil {
			t.Errorf("%s was taken", source)
		}
	}
}

func TestWriting(t *testing.T) {
	root := group("r",
		group("g", atomic("a", "<b> & \"c\"\r\n\td")).WithAttr("type", "\"x\"\t\r\n").WithRepeatID("0"),
		record.NewUnfinished("12,").Named("n"),
		group("hidden"),
	).WithRepeatID("1")
	wantJSON := `{"name":"r","children":[{"name":"g","children":[{"name":"a","value":"<b> & \"c\"\r\n\td"}],` +
		`"attributes":{"type":"\"x\"\t\r\n"},"repeatId":"0"},{"name":"n","value":"12,"},{"name":"hidden"}],"repeatId":"1"}`
	if got := asJSON(root); got != wantJSON {
		t.Errorf("got %s", got)
	}
	wantXML := `<?xml version="1.0" encoding="UTF-8"?>
<r>
  <g type="&quot;x&quot;&#9;&#13;&#10;" repeatId="0">
    <a>&lt;b&gt; &amp; "c"&#13;` + "\n\t" + `d</a>
  </g>
  <n>12,</n>
  <hidden/>
</r>
`
	if got, err := ToXML(root); err != nil || got != wantXML {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestToXMLNamesWhatItCannotWrite(t *testing.T) {
	for want, child := range map[string]*record.Node{
		"g/a holds the control character U+000B": atomic("a", "b\vc"),
		"g/a/0 holds the character U+FFFF":       atomic("a", "b").WithRepeatID("\uffff"),
		"g/a holds bytes that are not UTF-8":     atomic("a", "\xe5"),
		"g/a b='' has a name that XML does not":  atomic("a b=''", "c"),
		`g/a[1=b] has an attribute named "1"`:    atomic("a", "c").WithAttr("1", "b"),
		"g/a[repeatId=b] has an attribute named": atomic("a", "c").WithAttr("repeatId", "b"),
	} {
		if _, err := ToXML(group("r", group("g", child))); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestIsBlank(t *testing.T) {
	for value, want := range map[string]bool{
		"": true, " \t\n\v\f\r": true, "\x1c\x1f\u1680\u2003\u2028\u3000": true, " a ": false, "\x00": false,
		"\u0085": false, "\u00a0": false, "\u2007": false, "\u202f": false, "\u200b": false, "\ufeff": false,
	} {
		if IsBlank(value) != want {
			t.Errorf("IsBlank(%q) = %v", value, !want)
		}
	}
}
