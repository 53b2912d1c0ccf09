package data

import (
	"strings"
	"testing"
)

func inGroup(child string) string { return `{"name":"g","children":[` + child + `]}` }

func TestJSONIsReadStrictly(t *testing.T) {
	const link = `"children":[{"name":"linkedRecordType","value":"t"},{"name":"linkedRecordId","value":"1"}]`
	for text, want := range map[string]string{
		inGroup(`{"name":"a","value":"\u00a0"}`):                 "",
		inGroup(`{"name":"l",` + link + `,"actionLinks":{}}`):    "",
		inGroup(`{"name":"a","value":"\u2003\u001f"}`):           "has no value",
		inGroup(`{"name":"a","value":null}`):                     "key: value",
		inGroup(`{"name":"a","value":"1","repeatId":0}`):         "key: repeatId",
		inGroup(`{"name":"a","value":"1","attributes":null}`):    "key: attributes",
		inGroup(`{"name":"a","value":"1","attributes":{"b":1}}`): "key: b",
		inGroup(`{"name":"a","value":"1","value":"2"}`):          "Unable to parse",
		inGroup(`{"name":"a","value":"1","children":[]}`):        "must contain name and children",
		inGroup(`{"name":"a","repeatId":"0"}`):                   "one key value pair",
		inGroup(`null`):                                          "Not an object",
		`{"name":"a","value":"1"}`:                               "cannot be cast",
		"\ufeff" + inGroup(`{"name":"a","value":"1"}`):           "Unable to parse",
		strings.Repeat(`{"a":`, 100_000):                         "Unable to parse",
	} {
		_, err := ParseJSON(text)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.100s gave %v, want %q", text, err, want)
		}
	}
}

func TestXMLIsReadStrictly(t *testing.T) {
	for text, want := range map[string]string{
		`<?xml version="1.0" encoding="utf-8"?><g><a>1</a></g>`: "must be: version 1.0 and UTF-8",
		Declaration + `<g repeatId="0"><a>1</a></g>`:            "can not have repeatId",
		Declaration + `<g><a> </a></g>`:                         "Tag a has no value",
		Declaration + `<g>1</g>`:                                "must be a DataGroup",
	} {
		if _, err := ParseXML(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

func FuzzParsedDataCanBeWrittenAndParsedAgain(f *testing.F) {
	f.Add(inGroup(`{"name":"a","value":"<\"å\">","repeatId":"0","attributes":{"b":"c"}}`))
	f.Add(Declaration + `<g b="c"><a repeatId="0"> 1 &amp; 2 </a></g>`)
	f.Fuzz(func(t *testing.T, text string) {
		if n, err := ParseXML(text); err == nil && len(n.Children) == 0 {
			t.Fatalf("%q gave an empty root", text)
		}
		n, err := ParseJSON(text)
		if err != nil {
			return
		}
		written, _ := n.MarshalJSON()
		again, err := ParseJSON(string(written))
		if err != nil {
			t.Fatalf("%s: %v", written, err)
		}
		if rewritten, _ := again.MarshalJSON(); string(rewritten) != string(written) {
			t.Fatalf("%s became %s", written, rewritten)
		}
	})
}
