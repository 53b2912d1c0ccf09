package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"

	"kartotek/client/oai"
	"kartotek/internal/record"
)

// serving starts a server of a kind that answers every request alike, and gives the command that asks it.
func (m *machine) serving(kind string, reply http.HandlerFunc) []string {
	server := httptest.NewServer(reply)
	m.t.Cleanup(server.Close)
	m.run(exitDone, "profile", "add", "large", server.URL, "--kind", kind)
	if kind == "oai" {
		return []string{"oai", "identify"}
	}
	return []string{"get", "letters/1"}
}

func endless(opening, filling, encoding string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", encoding)
		for _, err := io.WriteString(w, opening); err == nil; {
			_, err = io.WriteString(w, filling)
		}
	}
}

func answering(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		_, _ = io.WriteString(w, gzipped(body)) // the client may have gone
	}
}

func replyLimits() (cases []limitCase) {
	const envelope = `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><Identify><repositoryName>Large</repositoryName>`
	filling := strings.Repeat("x", 1<<20)
	for kind, opening := range map[string]string{"cordra": `{"a":"`, "cora": `{"a":"`, "alveo": `{"a":"`, "oai": envelope} {
		cases = append(cases,
			limitCase{kind + "/reply/endless", exitFailed, " MB", func(m *machine) []string { return m.serving(kind, endless(opening, filling, "identity")) }},
			limitCase{kind + "/reply/endless and compressed", exitFailed, " MB", func(m *machine) []string {
				return m.serving(kind, endless(gzipped(opening), gzipped(filling), "gzip"))
			}})
	}
	for _, kind := range []string{"cordra", "alveo"} {
		cases = append(cases, limitCase{kind + "/reply/values", exitFailed, "limit of 2000000", func(m *machine) []string {
			return m.serving(kind, answering(zeros(record.MaxBytes/2-10)))
		}})
	}
	return append(cases,
		limitCase{"alveo/list/values", exitFailed, "limit of 4000000", func(m *machine) []string {
			m.serving("alveo", onlyAt("/catalog/search?", answering(`{"items":[`+strings.Repeat(`"",`, 5_000_000)+`""]}`), answering("{}")))
			return []string{"search", "harbour", "--ids"}
		}},
		limitCase{"alveo/list/below", exitDone, "", func(m *machine) []string {
			list := `{"items":[` + strings.Repeat(`"`+strings.Repeat("x", 64)+`",`, 3_999_000) + `""]}`
			m.serving("alveo", onlyAt("/catalog/search?", answering(list), answering("{}")))
			return []string{"search", "harbour", "--ids"}
		}},
		limitCase{"cora/reply/below", exitDone, "Ada", func(m *machine) []string {
			return m.gettingFromCora(func(sound []byte) string { return string(sound) + strings.Repeat(" ", record.MaxBytes-len(sound)) })
		}},
		limitCase{"cora/reply/values", exitFailed, "limit of 2000000", func(m *machine) []string {
			return m.gettingFromCora(func([]byte) string { return zeros(record.MaxValues + 1) })
		}},
		limitCase{"cora/definition/endless", exitFailed, "limit of 8 MB", func(m *machine) []string {
			m.serving("cora", onlyAt("/record/", endless(`{"dataList":{"data":[{"a":"`, filling, "identity"), answering(`{"coraVersion":"1"}`)))
			return []string{"types"}
		}},
		limitCase{"oai/reply/below", exitDone, "Large", func(m *machine) []string {
			return m.serving("oai", answering(envelope+"<!--"+strings.Repeat("x", oai.MaxReplyBytes-200)+"--></Identify></OAI-PMH>"))
		}},
		limitCase{"oai/reply/depth", exitFailed, "limit", func(m *machine) []string {
			return m.serving("oai", answering(envelope+nested(1<<20, "<a>", "", "</a>")+"</Identify></OAI-PMH>"))
		}},
		limitCase{"cordra/reply/below", exitDone, "Large", func(m *machine) []string {
			object := `{"id":"letters/1","type":"Letter","metadata":{},"content":{"name":"Large","text":` + titled(record.MaxBytes-5_000_000) + `,"values":` + zeros(record.MaxValues-20) + "}}"
			return append(m.serving("cordra", onlyAt("/objects/", answering(object), onlyAt("/startupStatus", answering(`{"state":"UP"}`), answering(`{"Letter":{}}`)))), "--path", "name")
		}})
}

// onlyAt goes by a part of the path. A question mark stands for its end.
func onlyAt(path string, there, elsewhere http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path+"?", path) {
			there(w, r)
		} else {
			elsewhere(w, r)
		}
	}
}

// gettingFromCora becomes a machine whose Cora has a record, and changes the reply that holds it.
func (m *machine) gettingFromCora(change func(sound []byte) string) []string {
	s := coraSite(m.t)
	id := s.create("Ada")
	s.proxy.Intercept(rewriting(func(r *http.Request, body []byte) []byte {
		if strings.HasSuffix(r.URL.Path, id) {
			return []byte(change(body))
		}
		return body
	}))
	*m = *s.machine
	return []string{"get", id}
}
