package simulation

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"time"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra"
)

// cordraServer is the stand-in, as one of the releases and with or without a hook.
type cordraServer struct {
	jsonFormat
	*cordra.Server
	isLegacy, isLater, hasHook bool

	mutex  sync.Mutex
	minted []string
	// isUnveiled switches the hook off while the model reads.
	isUnveiled bool
}

var staff = []string{"anna", "bo", colleague}

func (w *world) newCordra(random *rand.Rand) *cordraServer {
	release := pick(random, "1.0.7", "2.0", "2.0", "2.0", "later", "later")
	c := &cordraServer{isLegacy: release == "1.0.7", isLater: release == "later"}
	c.hasHook = !c.isLegacy && random.IntN(4) == 0
	w.log("on Cordra %s, hook: %v", release, c.hasHook)
	suffixes := rand.New(rand.NewPCG(random.Uint64(), 0))
	isTaken := map[string]bool{"": true}
	c.Server = cordra.New(cordra.Options{
		Legacy: c.isLegacy, Later: c.isLater,
		Scripts: []cordra.Script{{Mark: "onObjectResolution", OnResolution: c.view}},
		Suffix: func() string {
			suffix := ""
			for isTaken[suffix] { // they are short, for the transcript's sake
				suffix = fmt.Sprintf("%06x", suffixes.Uint32()>>8)
			}
			isTaken[suffix] = true
			c.minted = append(c.minted, "test/"+suffix)
			return suffix
		},
	})
	for _, name := range staff {
		w.must(c.Add("User", "test/"+name, fmt.Sprintf(`{"id":"","username":%q,"password":%q}`, name, secretOf(name))))
	}
	script := ""
	if c.hasHook {
		script = `,"javascript":"exports.onObjectResolution = hideAndStamp;"`
	}
	w.must(c.Add("Schema", "test/person", `{"identifier":"","name":"person","schema":`+personSchema+script+`}`))
	const open = `{"schemaAcls":{},"defaultAcls":{"defaultAclRead":["public"],"defaultAclWrite":["authenticated"],"aclCreate":["authenticated"]}}`
	if c.isLegacy {
		c.ask(cordra.Admin, http.MethodPut, "/authConfig", open)
	} else {
		c.ask(cordra.Admin, http.MethodPut, "/objects/design?jsonPointer=/authConfig", open)
	}
	c.minted = nil
	return c
}

// view hides one member, and adds another that is never the same.
func (c *cordraServer) view(content *record.Node) (*record.Node, error) {
	if c.isUnveiled {
		return content, nil
	}
	return content.WithoutMember("hidden").WithMember("seen", record.NewString(time.Now().Format(time.RFC3339Nano))), nil
}

func (c *cordraServer) ask(as, method, path, body string) string {
	secret := secretOf(as)
	if as == cordra.Admin {
		secret = cordra.AdminPassword
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.isUnveiled = true
	defer func() { c.isUnveiled = false }()
	return ask(c.Server, method, path, body, http.Header{
		"Authorization": {"Basic " + base64.StdEncoding.EncodeToString([]byte(as+":"+secret))},
		"Content-Type":  {"application/json; charset=utf-8"},
	})
}

func (c *cordraServer) serve(request *http.Request, _ bool) *http.Response {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return answerOf(c.Server, request)
}

func (c *cordraServer) target(request *http.Request) (id string, isWrite bool) {
	route, id, _ := strings.Cut(strings.TrimPrefix(request.URL.Path, "/"), "/")
	if route != "objects" && route != "acls" && route != "batchUpload" {
		return "", false
	}
	query := request.URL.Query()
	isSearch := strings.Contains(request.Header.Get("Content-Type"), "urlencoded")
	return cmp.Or(id, query.Get("handle")), request.Method != http.MethodGet && !isSearch && !query.Has("dryRun")
}

func (c *cordraServer) created() (ids []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	ids, c.minted = c.minted, nil
	return ids
}

func (c *cordraServer) stored(id string) *person {
	content := c.ask(cordra.Admin, http.MethodGet, "/objects/"+id, "")
	if content == "" {
		return nil
	}
	p := c.decode(content)
	p.IsRestricted = strings.Contains(c.ask(cordra.Admin, http.MethodGet, "/acls/"+id, ""), "test/")
	if p.control != nil {
		p.Hidden += " and the hook's time" // it has no business in what is stored
	}
	return &p
}

func (c *cordraServer) create(by string, p person) string {
	if c.hasHook && by == colleague {
		p.Hidden = "kept from readers"
	}
	full := fromJSON[map[string]json.RawMessage](c.ask(by, http.MethodPost, "/objects/?full&type=person", c.encode(p)))
	id := fromJSON[string](string(full["id"]))
	if p.IsRestricted {
		lists := `{"readers":["test/anna","test/bo","test/cleo"],"writers":["test/anna","test/bo","test/cleo"]}`
		if c.isLegacy {
			lists = strings.NewReplacer("readers", "read", "writers", "write").Replace(lists)
		}
		if c.isLater {
			lists = `{"payloadReaders":["test/anna","test/bo","test/cleo"],` + lists[1:]
		}
		c.ask(by, http.MethodPut, "/acls/"+id, lists)
	}
	c.created()
	return id
}

func (c *cordraServer) update(id string, p person) {
	c.ask(colleague, http.MethodPut, "/objects/"+id, c.encode(p))
}

func (c *cordraServer) remove(id string) { c.ask(colleague, http.MethodDelete, "/objects/"+id, "") }

func (c *cordraServer) close() {}
