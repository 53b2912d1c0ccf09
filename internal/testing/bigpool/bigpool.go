// Package bigpool generates Cora definitions as many and as large as a production
// system's, about 30 MB as a server sends them, for measuring speed. They mean nothing.
package bigpool

import (
	"testing"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/standin/cora"
)

const (
	// Type is a validation type with 64 groups of fields, and a vocabulary of 750 items.
	Type = "type0"
	// RecordID is a record of that type, with every group filled in.
	RecordID = "kind0/1"
	// Title is that record's first value.
	Title = "A generated title"
)

// State holds the definitions, the record, and coratest.Anna.
func State() *cora.State {
	var g generator
	g.generate()
	return cora.NewState(g.records...)
}

// Start runs a stand-in on State until the test ends. The guest may read and search,
// and coratest.Anna may also write.
func Start(t testing.TB) *coratest.Server {
	t.Helper()
	return coratest.StartStandIn(t, cora.Options{State: State()})
}
