package simulation

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"kartotek/internal/testing/standin/cora"
)

// coraServer is the stand-in, with a pool that defines people and little else.
type coraServer struct {
	*cora.Server
	mutex sync.Mutex
	// last is the highest id that has been given out.
	last int
	// unindexed are the records that no search finds.
	unindexed map[string]bool
}

func (w *world) newCora() *coraServer {
	w.log("on Cora")
	secrets := map[string]cora.Secret{}
	for _, name := range staff {
		secrets[name] = cora.Secret{AppToken: secretOf(name)}
	}
	return &coraServer{Server: cora.New(cora.Options{State: coraPool(), Secrets: secrets, NoRoles: true}), unindexed: map[string]bool{}}
}

// node is Cora's JSON.
type node struct {
	Name       string            `json:"name"`
	Value      string            `json:"value,omitempty"`
	RepeatID   string            `json:"repeatId,omitempty"`
	Attributes map[string]string `json:"attributes,omitempty"`
	Children   []node            `json:"children,omitempty"`
}

// group leaves out empty values, which Cora does not take.
func group(name string, children ...node) node {
	made := node{Name: name}
	for _, child := range children {
		if child.Value != "" || len(child.Children) > 0 {
			made.Children = append(made.Children, child)
		}
	}
	return made
}

func value(name, text string) node { return node{Name: name, Value: text} }

func link(name, recordType, id string) node {
	return group(name, value("linkedRecordType", recordType), value("linkedRecordId", id))
}

func (n node) child(name string) node {
	for _, child := range n.Children {
		if child.Name == name {
			return child
		}
	}
	return node{}
}

func (c *coraServer) encode(p person) string {
	info := group("recordInfo", link("validationType", "validationType", "person"))
	if p.control != nil {
		info = fromJSON[node](string(p.control))
	}
	root := group("person", value("name", p.Name), value("a", p.A), value("b", p.B))
	for _, subject := range p.Subjects {
		root.Children = append(root.Children, node{Name: "subjects", Value: subject.Name, RepeatID: cmp.Or(subject.ID, subject.Name)})
	}
	for _, part := range p.Parts {
		made := group("parts", value("name", part.Name), value("year", part.Year))
		made.RepeatID = part.ID
		root.Children = append(root.Children, made)
	}
	root.Children = append(root.Children, info)
	return toJSON(root)
}

func (c *coraServer) decode(source string) person {
	root := fromJSON[node](source)
	p := person{Name: root.child("name").Value, A: root.child("a").Value, B: root.child("b").Value, control: json.RawMessage(toJSON(root.child("recordInfo")))}
	for _, child := range root.Children {
		switch child.Name {
		case "subjects":
			p.Subjects = append(p.Subjects, repeat{ID: child.RepeatID, Name: child.Value})
		case "parts":
			p.Parts = append(p.Parts, repeat{child.RepeatID, child.child("name").Value, child.child("year").Value})
		}
	}
	return p
}

func (c *coraServer) ask(as, method, id, body string) string {
	header := http.Header{"Accept": {"application/vnd.cora.record+json"}, "Content-Type": {"application/vnd.cora.recordgroup+json"}}
	if as != "" {
		granted := ask(c.Server, http.MethodPost, "/login/rest/apptoken", as+"\n"+secretOf(as),
			http.Header{"Accept": {"application/vnd.cora.authentication+json"}, "Content-Type": {"application/vnd.cora.login"}})
		header.Set("authToken", fromJSON[struct{ Authentication struct{ Data node } }](granted).Authentication.Data.child("token").Value)
	}
	return ask(c.Server, method, "/rest/record/"+id, body, header)
}

func (c *coraServer) serve(request *http.Request, indexIsDown bool) *http.Response {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.SetIndexDown(indexIsDown)
	defer c.SetIndexDown(false)
	reply := answerOf(c.Server, request)
	if id, isWrite := c.target(request); isWrite && indexIsDown {
		c.unindexed[cmp.Or(id, fmt.Sprint("person/", c.last+1))] = true
	}
	return reply
}

func (c *coraServer) target(request *http.Request) (id string, isWrite bool) {
	number, isPerson := strings.CutPrefix(request.URL.Path, "/rest/record/person/")
	if isPerson && number != "" && !strings.Contains(number, "/") {
		id = "person/" + number
	}
	return id, isPerson && request.Method != http.MethodGet
}

func (c *coraServer) created() []string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, found := c.Get("person", strconv.Itoa(c.last+1)); !found {
		return nil
	}
	c.last++
	return []string{fmt.Sprint("person/", c.last)}
}

func (c *coraServer) stored(id string) *person {
	reply := c.ask("", http.MethodGet, id, "")
	if reply == "" {
		return nil
	}
	return new(c.decode(string(fromJSON[struct {
		Record struct{ Data json.RawMessage }
	}](reply).Record.Data)))
}

func (c *coraServer) create(by string, p person) string {
	c.ask(by, http.MethodPost, "person/", c.encode(p))
	return c.created()[0]
}

func (c *coraServer) update(id string, p person) { c.ask(colleague, http.MethodPost, id, c.encode(p)) }

func (c *coraServer) remove(id string) { c.ask(colleague, http.MethodDelete, id, "") }

func (c *coraServer) close() {}

func (c *coraServer) isUnindexed(id string) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.unindexed[id]
}
