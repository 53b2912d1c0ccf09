package coratest

import (
	"slices"
	"sync"
	"testing"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
)

var bare struct {
	once  sync.Once
	state *cora.State
}

// Bare is the starting state without layouts and labels, for a test that fetches the definitions
// many times. At full size it is the whole starting state.
func Bare(t testing.TB) *cora.State {
	t.Helper()
	if need.IsFullSize() {
		return startingState(t)
	}
	records := startingRecords(t)
	bare.once.Do(func() {
		var kept []cora.Record
		for _, r := range records {
			if isForShow(r.Type) {
				continue
			}
			r.Data = r.Data.Clone()
			r.Data.Children = slices.DeleteFunc(r.Data.Children, func(child *data.Node) bool { return isForShow(child.Target().Type) })
			if r.Type == "metadata" {
				r.Data.Child("recordInfo").Remove("createdBy", "tsCreated", "updated", "dataDivider", "validationType")
			}
			kept = append(kept, r)
		}
		bare.state = cora.NewState(kept...)
	})
	return bare.state
}

func isForShow(recordType string) bool { return recordType == "text" || recordType == "presentation" }

// StartBare is Start, with a stand-in in the Bare state.
func StartBare(t testing.TB) *Server {
	t.Helper()
	return start(t, Bare)
}
