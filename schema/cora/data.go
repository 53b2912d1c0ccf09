// Package cora compiles Cora's definitions (record types, validation types,
// metadata, presentations, texts and searches) to the field model, and judges
// records as Cora's own validator does.
package cora

import (
	"strings"

	"kartotek/internal/record"
)

// Data is a definition in Cora JSON, as encoding/json decodes it.
type Data struct {
	Name       string            `json:"name"`
	Value      string            `json:"value,omitempty"`
	Children   []Data            `json:"children,omitempty"`
	Attributes map[string]string `json:"attributes,omitempty"`
	RepeatID   string            `json:"repeatId,omitempty"`
}

var noData Data

// child never gives nil, so that a missing part reads as empty.
func (d *Data) child(name string) *Data {
	for i := range d.Children {
		if d.Children[i].Name == name {
			return &d.Children[i]
		}
	}
	return &noData
}

func (d *Data) all(name string) []*Data {
	var found []*Data
	for i := range d.Children {
		if d.Children[i].Name == name {
			found = append(found, &d.Children[i])
		}
	}
	return found
}

func (d *Data) value(name string) string { return d.child(name).Value }
func (d *Data) flag(name string) bool    { return d.value(name) == "true" }
func (d *Data) link(name string) string  { return d.child(name).value(linkedID) }

func (d *Data) links(name string) []string {
	var ids []string
	for _, link := range d.all(name) {
		ids = append(ids, link.value(linkedID))
	}
	return ids
}

// Names in records that Cora itself gives a meaning.
const (
	linkedType     = "linkedRecordType"
	linkedID       = "linkedRecordId"
	linkedRepeatID = "linkedRepeatId"

	recordInfo         = "recordInfo"
	infoID             = "id"
	infoValidationType = "validationType"
	infoDataDivider    = "dataDivider"
	infoUnit           = "permissionUnit"
	infoVisibility     = "visibility"
	infoTrash          = "inTrashBin"

	published   = "published"
	unpublished = "unpublished"
	binaryType  = "binary"
)

// Link makes a record link.
func Link(name, recordType, id string) *record.Node {
	return record.NewGroup(record.NewString(recordType).Named(linkedType), record.NewString(id).Named(linkedID)).Named(name)
}

// Info is what a record's recordInfo says of it.
type Info struct {
	ID, RecordType, ValidationType string
	// Unit is its permission unit, if it has one.
	Unit               string
	CreatedBy, Created string
	// Updated is also the lock that an update must carry.
	UpdatedBy, Updated string
}

// InfoOf reads a record's recordInfo.
func InfoOf(content *record.Node) Info {
	group := content.Member(recordInfo)
	info := Info{
		ID: group.Member(infoID).Text(), RecordType: group.Member("type", linkedID).Text(),
		ValidationType: group.Member(infoValidationType, linkedID).Text(), Unit: group.Member(infoUnit, linkedID).Text(),
		CreatedBy: group.Member("createdBy", linkedID).Text(), Created: group.Member("tsCreated").Text(),
	}
	for _, updated := range group.Find(record.Path{"updated"}) {
		info.UpdatedBy, info.Updated = updated.Member("updatedBy", linkedID).Text(), updated.Member("tsUpdated").Text()
	}
	return info
}

// linkCodec stores a link to "recordType/id". With a record type of its own it also takes a bare id.
type linkCodec struct{ recordType string }

func (linkCodec) Target(stored *record.Node) string {
	if stored.Member(linkedID).Text() == "" {
		return ""
	}
	return stored.Member(linkedType).Text() + "/" + stored.Member(linkedID).Text()
}

func (c linkCodec) Store(target string) (*record.Node, error) {
	recordType, id, hasType := strings.Cut(target, "/")
	if !hasType {
		recordType, id = c.recordType, target
	}
	if recordType == "" || id == "" {
		return nil, errNoTarget
	}
	return Link("", recordType, id), nil
}
