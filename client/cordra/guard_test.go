package cordra

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
)

func TestHarmfulRequestsNeverLeave(t *testing.T) {
	dry, pointer := url.Values{"dryRun": {"true"}}, url.Values{"jsonPointer": {"/a"}}
	onEveryRelease(t, func(t *testing.T, s site) {
		legacy, id := s.release == "1.0.7", s.note(t, `{"a":1}`).ID
		readers, _ := listNames(!legacy)
		harmful := []transport.Request{
			{Method: http.MethodDelete, Path: objectsPath + id, Query: dry},
			{Method: http.MethodPut, Path: aclsPath + id, Query: dry},
			{Method: http.MethodPut, Path: "schemas/Note", Query: dry},
			{Method: http.MethodDelete, Path: "schemas/Note", Query: dry},
			{Method: http.MethodPost, Path: versionsPath, Query: dry},
			{Method: http.MethodPut, Path: aclsPath + id, Body: []byte(`{"` + readers + `":[]}`)},
		}
		if legacy {
			harmful = append(harmful,
				transport.Request{Method: http.MethodPost, Path: objectsPath, Query: dry},
				transport.Request{Method: http.MethodPut, Path: objectsPath + id, Query: dry},
				transport.Request{Method: http.MethodPut, Path: objectsPath + id, Query: pointer},
				transport.Request{Method: http.MethodDelete, Path: objectsPath + id, Query: pointer})
		}
		before := len(s.proxy.Requests())
		for _, request := range harmful {
			_, err := s.c.call(t.Context(), request)
			expectError(t, err, nil, "nothing was sent")
			// The proxy, which watches all the other tests, would have noticed it too.
			if !cordratest.IsHarmful(cordratest.Request{Method: request.Method, Target: "/" + request.Path + "?" + request.Query.Encode(), Body: string(request.Body)}, legacy) {
				t.Errorf("%+v would pass unnoticed", request)
			}
		}
		expectError(t, s.c.RemoveFile(t.Context(), client.Record{ID: id}, client.File{}), nil, "delete the whole record")
		expectSent(t, s.proxy, "", before)
	})
}

func TestPointerWriterSendsOnlyWhatAPointerCanCarry(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		for _, c := range []struct {
			path, want string
			byPointer  bool
		}{
			{"a/b", `{"a":{"b":2},"l":[1]}`, true}, {"a/c", `{"a":{"b":1,"c":2},"l":[1]}`, true}, {"l/0", `{"a":{"b":1},"l":[]}`, true},
			{"l/1", `{"a":{"b":1},"l":[1,2]}`, true}, {"x/y", `{"a":{"b":1},"l":[1],"x":{"y":2}}`, true}, {"a/b", `{"a":{"b":2},"l":[3]}`, false},
		} {
			base, writer := s.note(t, `{"a":{"b":1},"l":[1]}`), PointerWriter{s.c, record.ParsePath(c.path)}
			_, err := writer.Update(t.Context(), base, record.MustParse(c.want), client.WriteOptions{DryRun: true})
			if must(t, err); get(t, s.c, base.ID).Version != base.Version {
				t.Errorf("the dry run at %s wrote", c.path)
			}
			before := len(s.proxy.Requests())
			stored, err := writer.Update(t.Context(), base, record.MustParse(c.want), write)
			must(t, err)
			if held := get(t, s.c, base.ID).Content; held.Compact() != c.want || !record.Equal(held, stored.Content) {
				t.Errorf("%s gave %s and left %s", c.path, stored.Content.Compact(), held.Compact())
			}
			requests := s.proxy.Requests()[before:]
			first := slices.IndexFunc(requests, func(r cordratest.Request) bool { return r.Method != http.MethodGet })
			if target := requests[first].Target; strings.Contains(target, "jsonPointer") != (c.byPointer && s.release != "1.0.7") {
				t.Errorf("%s went as %s", c.path, target)
			}
		}
	})
}

func TestChosenIDs(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{}`)
		for want, options := range map[string]client.WriteOptions{"test/end": {Suffix: "end"}, "20.5/whole": {ID: "20.5/whole"}} {
			for _, options.DryRun = range []bool{true, false} {
				if made, err := s.c.Create(t.Context(), note, record.NewObject(), options); err != nil || made.ID != want {
					t.Errorf("%+v gave %s, %v", options, made.ID, err)
				}
			}
			for _, options.DryRun = range []bool{true, false} {
				_, err := s.c.Create(t.Context(), note, record.NewObject(), options)
				expectError(t, err, nil, want+" is taken")
				_, err = s.c.Create(t.Context(), note, record.NewObject(), client.WriteOptions{ID: "bare", DryRun: options.DryRun})
				expectError(t, err, nil, "bare is no handle")
			}
		}
	})
}
