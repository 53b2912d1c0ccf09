package cordra

import (
	"crypto/rand"
	"encoding/hex"
	"maps"
	"time"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/lucene"
)

// object is one stored object. A save replaces it with a changed copy.
type object struct {
	id, typeName string
	content      *record.Node
	metadata     metadata
	acl          acl
	userMetadata *record.Node
	payloads     []payload

	// The rest is derived on a save, and never shown.
	account    account
	secrets    map[string]string // by pointer
	groupUsers []string
	analyser   lucene.Analyser
	terms      lucene.Document
	sortKeys   map[string]string
	pointsAt   []string
	values     map[string][]string // by field, on a later server
}

type metadata struct {
	CreatedOn  int64  `json:"createdOn"`
	CreatedBy  string `json:"createdBy"`
	ModifiedOn int64  `json:"modifiedOn"`
	ModifiedBy string `json:"modifiedBy"`
	TxnID      int64  `json:"txnId,omitzero"`
	IsVersion  *bool  `json:"isVersion,omitempty"`

	VersionOf   string `json:"versionOf,omitempty"`
	PublishedBy string `json:"publishedBy,omitempty"`
	PublishedOn int64  `json:"publishedOn,omitzero"`
}

// now never repeats itself, since no two writes to a real server share a millisecond.
func (s *Server) now() int64 {
	s.lastTime = max(s.lastTime+1, time.Now().UnixMilli())
	return s.lastTime
}

func (s *Server) mintID() string {
	if s.options.Suffix != nil {
		return s.design.prefix() + s.options.Suffix()
	}
	var suffix [10]byte
	_, _ = rand.Read(suffix[:]) // never fails
	return s.design.prefix() + hex.EncodeToString(suffix[:])
}

func (s *Server) store(o *object) {
	if !s.options.Legacy {
		o.metadata.TxnID = max(o.metadata.ModifiedOn, o.metadata.PublishedOn) * 1000
	}
	s.remove(o.id)
	s.objects[o.id] = o
	if o.account.username != "" || len(o.groupUsers) > 0 {
		s.people[o.id] = o
	}
	if o.typeName == schemaTypeName && !o.isVersion() {
		s.defineType(o.id, o.content)
	}
	if o.account.inactive {
		maps.DeleteFunc(s.sessions, func(_ string, owner caller) bool { return owner.userID == o.id })
	}
}

func (s *Server) remove(id string) {
	if old := s.objects[id]; old != nil && old.typeName == schemaTypeName && !old.isVersion() {
		delete(s.types, old.content.Member("name").Text())
	}
	delete(s.objects, id)
	delete(s.people, id)
	clear(s.searches)
}
