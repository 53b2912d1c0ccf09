package data

import (
	"bytes"
	"encoding/json"
	"strconv"
)

// JSON is the Format of the +json media types.
type JSON struct{}

// Members come in the order in which Cora's hash maps put them, with a group's name after its children.
type (
	jsonNode struct {
		RepeatID   string                `json:"repeatId,omitempty"`
		Children   []jsonNode            `json:"children,omitempty"`
		Actions    map[string]jsonAction `json:"actionLinks,omitempty"`
		Name       string                `json:"name"`
		Attributes map[string]string     `json:"attributes,omitempty"`
		Value      *string               `json:"value,omitempty"`
	}
	jsonAction struct {
		Method      string    `json:"requestMethod"`
		Rel         string    `json:"rel"`
		Body        *jsonNode `json:"body,omitempty"`
		ContentType string    `json:"contentType,omitempty"`
		URL         string    `json:"url"`
		Accept      string    `json:"accept,omitempty"`
	}
	jsonRecord struct {
		Data        jsonNode              `json:"data"`
		Permissions jsonPermissions       `json:"permissions,omitzero"`
		Actions     map[string]jsonAction `json:"actionLinks,omitempty"`
		Protocols   map[string]jsonIIIF   `json:"otherProtocols,omitempty"`
	}
	jsonPermissions struct {
		Read  []string `json:"read,omitempty"`
		Write []string `json:"write,omitempty"`
	}
	jsonIIIF struct {
		Server     string `json:"server"`
		Identifier string `json:"identifier"`
	}
	jsonList struct {
		From  string `json:"fromNo"`
		Data  []any  `json:"data"`
		Total string `json:"totalNo"`
		Of    string `json:"containDataOfType"`
		To    string `json:"toNo"`
	}
)

// Record writes one record in its envelope.
func (JSON) Record(r Record, follow Follow) ([]byte, error) {
	return marshal(map[string]jsonRecord{"record": r.json(follow)})
}

// Authentication writes the reply to a login.
func (JSON) Authentication(r Record) ([]byte, error) {
	return marshal(map[string]jsonRecord{"authentication": r.json(nil)})
}

// List writes a list in its envelope.
func (JSON) List(l List, follow Follow) ([]byte, error) {
	list := jsonList{From: strconv.Itoa(l.From), To: strconv.Itoa(l.To), Total: strconv.Itoa(l.Total), Of: l.Of, Data: []any{}}
	for _, r := range l.Records {
		list.Data = append(list.Data, map[string]jsonRecord{"record": r.json(follow)})
	}
	for _, group := range l.Groups {
		list.Data = append(list.Data, group.json(follow))
	}
	return marshal(map[string]jsonList{"dataList": list})
}

// MarshalJSON writes the node without action links.
func (n *Node) MarshalJSON() ([]byte, error) { return marshal(n.json(nil)) }

func marshal(value any) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}

func (r Record) json(follow Follow) jsonRecord {
	record := jsonRecord{Data: r.Data.json(follow), Permissions: jsonPermissions{r.Readable, r.Writable}, Actions: jsonActions(r.Actions)}
	if r.IIIFServer != "" {
		record.Protocols = map[string]jsonIIIF{"iiif": {r.IIIFServer, r.IIIFIdentifier}}
	}
	return record
}

func (n *Node) json(follow Follow) jsonNode {
	node := jsonNode{RepeatID: n.RepeatID, Name: n.Name, Attributes: n.Attributes, Actions: jsonActions(follow.actions(n))}
	if n.Kind == Atomic {
		node.Value = &n.Value
	}
	node.Children = make([]jsonNode, len(n.Children))
	for i, child := range n.Children {
		node.Children[i] = child.json(follow)
	}
	return node
}

func jsonActions(actions []Action) map[string]jsonAction {
	if len(actions) == 0 {
		return nil
	}
	byRel := map[string]jsonAction{}
	for _, a := range actions {
		action := jsonAction{Method: a.Method, Rel: a.Rel, ContentType: a.ContentType, URL: a.URL, Accept: a.Accept}
		if a.Body != nil {
			action.Body = new(a.Body.json(nil))
		}
		byRel[a.Rel] = action
	}
	return byRel
}
