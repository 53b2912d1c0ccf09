package cordra_test

import (
	"net/http"
	"testing"

	"kartotek/internal/testing/standin/cordra"
)

func startElasticsearch(t *testing.T) visitor {
	v := start(t, cordra.Options{Elasticsearch: true, Window: 2})
	v.define("Note", `{}`)
	v.create("Note", "a", `{}`).has(http.StatusOK)
	v.create("Note", "a-1", `{"title":"Zebra"}`).has(http.StatusOK)
	v.create("Note", "B", `{"title":"ant"}`).has(http.StatusOK)
	return v
}

func TestElasticsearchPagesOnlyThroughItsWindow(t *testing.T) {
	v := startElasticsearch(t)
	v.finds("type:Note", "&sortFields=id&pageSize=1&pageNum=1", `["test/a-1"]`)
	v.get("/objects/?query=type:Note&pageSize=1&pageNum=2").has(http.StatusInternalServerError)
	v.get("/objects/?query=type:None&pageSize=3").has(http.StatusInternalServerError)
	v.finds("type:Note", "&sortFields=id&pageSize=-1", `["test/a","test/a-1","test/B"]`)
}

func TestElasticsearchSortsOnlyByAFieldThatItHasSeen(t *testing.T) {
	v := startElasticsearch(t)
	v.finds("type:Note", "&sortFields=/title", `["test/B","test/a-1","test/a"]`)
	v.finds("type:Note", "&sortFields=/title%20DESC", `["test/a-1","test/B","test/a"]`)
	v.get("/objects/?query=type:Note&sortFields=/year,id").has(http.StatusInternalServerError)
	v.create("Note", "c", `{"year":1879}`).has(http.StatusOK)
	v.send(http.MethodDelete, "/objects/test/c", "").has(http.StatusOK)
	v.finds("type:Note", "&sortFields=/year,score%20DESC,id", `["test/a","test/a-1","test/B"]`)
}

func TestElasticsearchSplitsAnIDIntoWords(t *testing.T) {
	v := startElasticsearch(t)
	v.finds(`id:"test/a"`, "&sortFields=id", `["test/a","test/a-1"]`)
	v.finds(`sort_id:"test/a" sort_id:"test/B"`, "&sortFields=sort_id", `["test/a","test/B"]`)
}
