//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/coratest/tap"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/alveo"
	"kartotek/internal/testing/standin/oai"
	"kartotek/internal/testing/terminal"
)

// escapes has a window title, a control sequence in its two forms, and a change of direction.
const (
	escapes       = "\u009b5z\x1b]0;zq\a\x1b[5z\u202e"
	escapesInJSON = `\u009b5z\u001b]0;zq\u0007\u001b[5z\u202e`
	escapesShown  = "<U+009B>"
)

// tainted is a machine whose server has escapes in all that it says.
type tainted struct {
	*machine
	proxy *tap.Tap
	// query finds the record id first.
	query, id string
	// commands must each show escapes harmlessly.
	commands [][]string
	// tours are keys from the record's row, or with > a command from the palette, or with ? a text to wait for.
	tours [][]string
}

// tainting puts escapes after each of some words in every reply.
func tainting(spelling string, words ...string) interceptor {
	return rewriting(func(_ *http.Request, body []byte) []byte {
		for _, word := range words {
			body = bytes.ReplaceAll(body, []byte(word), []byte(word+spelling))
		}
		return body
	})
}

func taintedCordra(t *testing.T) tainted {
	m, server := newMachine(t), cordratest.Start(t)
	proxy := server.Proxy()
	m = m.signedInTo(proxy.URL)
	name := server.AddType("Letter", strings.ReplaceAll(`{"type":"object","title":"Letter@","description":"About@","properties":{
		"name":{"type":"string","title":"Name@","description":"Help@","cordra":{"preview":{"showInPreview":true,"isPrimary":true}}},
		"kind@":{"type":"string","enum":["one@","two@"]},
		"friend":{"type":"string","cordra":{"type":{"handleReference":{"types":["Letter"]}}}}}}`, "@", escapesInJSON))
	friend := server.Create(name, server.ID("f"+escapes), `{"name":"Friend`+escapesInJSON+`"}`)
	quoted, _ := json.Marshal(friend)
	id := server.Create(name, server.ID("a"+escapes), strings.ReplaceAll(`{"name":"Ada @","kind@":"one@","odd@":"@","friend":`+string(quoted)+`}`, "@", escapesInJSON))
	m.run(exitDone, "files", "put", id, writeFile(t, filepath.Join(m.home, "scan.txt"), "Page "+escapes))
	proxy.Intercept(tainting(escapesInJSON, `"filename":"scan`, `"filename": "scan`, `"createdBy":"`, `"modifiedBy":"`))
	writeFile(t, filepath.Join(m.home, "file"+escapes), "")
	return tainted{m, proxy.Tap, "ada", id, [][]string{
		{"types", "show", name}, {"files", "list", id}, {"cordra", "links", id}, {"cordra", "show", id},
		{"set", id, "name=Ada " + escapes + "!"}, {"history"}, {"undo", "--dry-run"}, {"values", "name"}, {"fix", id, "--set", "name=x"},
		{"export", "--format", "csv"}, {"export", "--format", "tsv"}, {"export"}, {"delete", id, "--dry-run"}, {"set", id, "kind" + escapes + "=x"},
		{"validate", "--type", name, "file" + escapes}, {"import", "file" + escapes}, {"get", id, "--path", "name"},
	}, [][]string{
		{"ctrl+e", "?Help", "backspace", "tab", "enter", "?two", "down", "enter", "tab", "enter", "?Friend", "ctrl+s", "?Save", "enter", "?Saved", "ctrl+z", "?esc cancel"},
		{"f8", "?scan", "enter", "?Page", "esc", "ctrl+x", "?esc cancel"}, {"f7", "?Friend"}, {"f6", "?file<U"}, {"ctrl+x", "?esc cancel"}, {"alt+t"}, {"alt+s"},
		{"alt+v"}, {">Versions"}, {">Access"}, {">History of all"}, {">Count a field", "enter"}, {">Check for invalid"}, {">Export chosen"}, {">Fix: make"},
	}}
}

func taintedCora(t *testing.T) tainted {
	t.Parallel()
	s := coraSite(t)
	id := s.create("Ada")
	s.proxy.Intercept(tainting(escapesInJSON, "Ada ", `"name":"text","value":"`))
	s.run(exitDone, "cora", "refresh")
	return tainted{s.machine, s.proxy, id, id, [][]string{{"types"}, {"types", "show", "person"}},
		[][]string{{"ctrl+e", "tab", "ctrl+g"}, {"ctrl+n"}, {"alt+q"}}}
}

func taintedAlveo(t *testing.T) tainted {
	m, server := newMachine(t).with("KARTOTEK_SECRET="+alveo.OwnerKey), alveotest.Start(t, alveo.Options{})
	m.run(exitDone, "profile", "add", "lab", server.URL, "--kind", "alveo")
	server.Intercept(tainting(escapesInJSON, "Letter from", "l-001-plain", "JJ"))
	return tainted{m, server.Tap, "harbour", "letters/l-001", [][]string{{"files", "list", "letters/l-001"}}, [][]string{{"f8", "?plain"}, {">annotations"}}}
}

func taintedOAI(t *testing.T) tainted {
	m, server := newMachine(t), oai.New(oai.Options{})
	proxy, origin := tap.Start(t, server)
	server.PutTitled("oai:ada", "Ada ", "letters")
	proxy.Intercept(tainting(escapes, "Ada ", "<setName>", "<repositoryName>", "<adminEmail>", "<setSpec>"))
	m.run(exitDone, "profile", "add", "provider", origin, "--kind", "oai")
	return tainted{m, proxy, "", "oai:ada", [][]string{{"oai", "sets"}, {"oai", "identify"}, {"oai", "identifiers"}, {"export", "--format", "csv"}},
		[][]string{{"alt+t"}, {"alt+q"}, {">About this"}}}
}

func TestEscapeSequencesNeverReachTheTerminal(t *testing.T) {
	t.Parallel()
	kinds := map[string]func(*testing.T) tainted{"Cordra": taintedCordra, "Cora": taintedCora, "Alveo": taintedAlveo, "OAI-PMH": taintedOAI}
	for _, name := range need.Size([]string{"Cordra", "OAI-PMH"}, slices.Sorted(maps.Keys(kinds))) {
		start := kinds[name]
		t.Run(name, func(t *testing.T) {
			s := start(t)
			for _, args := range append(s.commands, []string{"get", s.id}, []string{"search", s.query}, []string{"search", s.query, "--json"}) {
				if output := s.outputOf(args...); !strings.Contains(strings.ToUpper(output), "009B") {
					t.Errorf("kartotek %q shows none of the text: %.300q", args, output)
				}
			}
			for _, keys := range append(s.tours, []string{"enter", "f3"}) {
				s.tour(keys)
			}
			for _, body := range []string{`{"message":"No` + escapesInJSON + `","error":"No` + escapesInJSON + `"}`, "No" + escapes, "<html><title>No" + escapes + "</title>"} {
				s.proxy.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
					w.WriteHeader(http.StatusBadRequest)
					_, _ = io.WriteString(w, body) // the client may have gone
				})
				s.outputOf("get", s.id, "--debug")
				s.outputOf("edit", s.id)
			}
		})
	}
}

func (s tainted) start(args ...string) *terminal.Terminal {
	return terminal.Start(s.t, terminal.Options{Env: s.env, Dir: s.home, Width: 150, Height: 40}, terminal.Build(s.t), args...)
}

func (s tainted) outputOf(args ...string) string {
	screen := s.start(args...)
	screen.Wait()
	s.wantHarmless(args, screen.Output())
	return screen.Output()
}

func (s tainted) tour(keys []string) {
	screen := s.start().Type(s.query).Sees(escapesShown, "1 record")
	for i, key := range keys {
		switch key[0] {
		case '?':
			screen.Sees(key[1:])
			continue
		case '>':
			screen.Press("ctrl+p").Type(key[1:] + "\r")
		default:
			screen.Press(key)
		}
		if i+1 < len(keys) && keys[i+1][0] == '?' {
			continue
		}
		// Keys wait for the screen that they are meant for, so that has been drawn once the palette shows them.
		mark := fmt.Sprint("mark", i)
		screen.Press("ctrl+p").Type(mark).Sees(mark).Press("esc").Lacks(mark)
	}
	s.wantHarmless(keys, screen.Output())
	screen.Signal(syscall.SIGTERM).Wait()
}

func (s tainted) wantHarmless(after []string, output string) {
	for _, sequence := range []string{"\u009b", "\x1b]0;zq", "\x1b[5z", "\u202e"} {
		if at := strings.Index(output, sequence); at >= 0 {
			s.t.Errorf("after %q the terminal got %q", after, output[max(0, at-60):min(len(output), at+40)])
			return
		}
	}
}
