package importexport

import (
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var work = jsonschema.Compile(record.MustParse(`{"type":"object","required":["title","form"],"properties":{
	"title":{"type":"string"},"status":{"type":"string","default":"draft"},"shelf":{"type":"string","readOnly":true},
	"keywords":{"oneOf":[{"type":"string"},{"type":"array","items":{"type":"string"}}]},
	"when":{"oneOf":[{"type":"string","format":"date"},{"type":"integer"}]},
	"makers":{"type":"array","items":{"oneOf":[
		{"type":"string"},
		{"type":"object","additionalProperties":false,"required":["uri"],"properties":{"uri":{"type":"string"}}},
		{"type":"object","additionalProperties":false,"required":["name"],"properties":{"name":{"type":"string"}}}]}},
	"form":{"type":"object","oneOf":[
		{"required":["main"],"properties":{"main":{"const":"book","default":"book","readOnly":true},"size":{"type":"string"},"bound":{"type":"boolean","default":true}}},
		{"required":["main"],"properties":{"main":{"const":"score","default":"score","readOnly":true},"size":{"type":"integer"},"key":{"type":"string"}}}]}},
	"if":{"required":["status"],"properties":{"status":{"const":"lost"}}},"then":{"properties":{"lastSeen":{"type":"integer"}}}}`), jsonschema.Options{}).Type("Work")

func newWorkDesk(t *testing.T, contents ...string) *desk {
	t.Helper()
	d := newDesk(t)
	d.engine.Types = schema.Types{work}
	for _, content := range contents {
		d.add(work, record.MustParse(content))
	}
	return d
}

func TestTheValuesOfARowChooseItsVariants(t *testing.T) {
	for file, want := range map[string]string{
		"title,form/main\nA,score":                                               `{"title":"A","status":"draft","form":{"main":"score"}}`,
		"title,form/main\nA,book":                                                `"form":{"main":"book","bound":true}}`,
		"title,form/size,form/main\nA,12,score":                                  `"form":{"main":"score","size":12}`,
		"title,form/size,form/main\nA,12,book":                                   `"size":"12"`,
		"title,Key\nA,C minor":                                                   `"form":{"main":"score","key":"C minor"}`,
		"title,form/main,makers/0/name,makers/1/uri,makers/2\nA,book,Eva,u:1,Bo": `"makers":[{"name":"Eva"},{"uri":"u:1"},"Bo"]`,
		"title,form/main,keywords,when\nA,book,a | b,1879":                       `"keywords":["a","b"],"when":1879`,
		"title,form/main,keywords,when\nA,book,a,1879-11-14":                     `"keywords":"a","when":"1879-11-14"`,
		"title,form/main,lastSeen,status,shelf\nA,book,1990,lost,Hc":             `"status":"lost","shelf":"Hc" … "lastSeen":1990`,
		"title,form/main,makers/0/name,makers/0/uri\nA,book,Eva,u:1":             "failed: invalid: makers/0/ … belongs to another kind than",
		"title\nA":              "failed: invalid: form: Form is required",
		"title,form/size\nA,12": "failed: it does not say which kind Form is; fill in a column headed form/main",
	} {
		t.Run(want, func(t *testing.T) { newWorkDesk(t).want(Import{}, file, want) })
	}
}

func TestAnEditedRowCanChangeAVariant(t *testing.T) {
	d := newWorkDesk(t, `{"title":"A","makers":["Bo",{"uri":"u:1"}],"form":{"main":"book"}}`)
	exported := d.table()
	d.want(Import{}, exported.with("form/main", "score").String(), `"form":{"main":"score"}`)
	d.want(Import{}, exported.with("makers/1/uri", "", "makers/1/name", "Eva").String(), `"makers":["Bo",{"name":"Eva"}]`)
	d.want(Import{}, exported.with("makers/0", "", "makers/0/name", "Bo").String(), `"makers":[{"name":"Bo"},{"uri":"u:1"}]`)
	d.want(Import{}, exported.with("makers/0/name", "Eva").String(), "failed: … makers/0 holds a value of another kind")
}

func TestACellCanMakeALoneValueAListAndAKindRetypesWhatStays(t *testing.T) {
	d := newWorkDesk(t, `{"title":"A","keywords":"Sea","form":{"main":"book","size":"12"}}`)
	d.want(Import{}, d.table().with("keywords", "Sea | Hav").String(), `"keywords":["Sea","Hav"]`)
	d.want(Import{}, d.table().with("form/main", "score").String(), `"form":{"main":"score","size":12}`)
	barred := newWorkDesk(t, `{"title":"A","keywords":"a | b","form":{"main":"book"}}`)
	barred.want(Import{}, barred.table().with("keywords", "a | c").String(), `"keywords":"a | c"`)
}

func TestACopiedRowKeepsWhatCellsCannotHoldAndTakesEdits(t *testing.T) {
	const original = `{"title":"","keywords":["a"],"makers":[],"form":{"main":"score"},"own":{"code":"12"},"gone":null}`
	d := newWorkDesk(t, original)
	d.wantCopies(CSV, XLSX)
	copied := d.table().with(idColumn, "")
	d.want(Import{}, copied.with("title", "B", "keywords", "a | b", "own/code", "").String(), `{"title":"B","keywords":["a","b"],"makers":[],"form":{"main":"score"},"gone":null}`)
	d.want(Import{}, copied.with(exactColumn, "{").String(), "failed: its _exact is not as the export wrote it")
	if plain := newWorkDesk(t, `{"title":"A","form":{"main":"book"}}`).table(); strings.Contains(plain.String(), exactColumn) {
		t.Errorf("a plain record has the columns %v", plain[0])
	}
}

func TestARecordWithoutFieldsIsNamedAndLeftOut(t *testing.T) {
	var skipped []string
	file := newDesk(t, `[{"title":"a"}]`, `"text"`, room).export(Export{Format: CSV, Skip: func(id string, _ error) { skipped = append(skipped, id) }})
	if strings.Join(skipped, " ") != "b/1 b/2" || strings.Contains(file, "_type,,") {
		t.Errorf("left out %v of\n%s", skipped, file)
	}
}
