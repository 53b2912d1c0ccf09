package ops

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/client/cora"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/coratest/scans"
	"kartotek/internal/testing/errtext"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/schema"
)

// scanned is a record with two files, and a session on its Cora.
type scanned struct {
	*testing.T
	session *session.Session
	client  *cora.Client
	proxy   *coratest.Proxy
	id      string
	files   []string
}

var (
	withHostRecord = (*standin.Server).RequireHostRecord
	withFileTrash  = (*standin.Server).GiveBinariesATrash
)

func newScanned(t *testing.T, definitions ...func(*standin.Server)) *scanned {
	t.Helper()
	t.Parallel()
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	for _, change := range definitions {
		change(server.StandIn)
	}
	x := &scanned{T: t, proxy: server.Proxy()}
	x.client = scans.Connect(t, x.proxy.URL)
	x.session = &session.Session{Profile: config.Profile{Name: "alvin"}, Repository: x.client, Store: store.In(t.TempDir())}
	t.Cleanup(func() { _ = x.session.Store.Close() })
	x.id, x.files = scans.Create(t, x.client, "recto.txt", "verso.txt")
	return x
}

func (x *scanned) must(err error) {
	x.Helper()
	if err != nil {
		x.Fatal(err)
	}
}

// look gives a record's status and the files that it links to, unless it has gone.
func (x *scanned) look(id string) (status schema.Status, files []string, isThere bool) {
	x.Helper()
	found, err := x.client.Get(x.Context(), id)
	if errors.Is(err, client.ErrNotFound) {
		return status, nil, false
	}
	x.must(err)
	return found.Definition.Status(found.Content), LinkedFiles(x.session, found), true
}

func (x *scanned) remaining() []string {
	return slices.DeleteFunc(slices.Clone(x.files), func(id string) bool {
		_, _, isThere := x.look(id)
		return !isThere
	})
}

func (x *scanned) deleteHeld() error {
	removal, err := PlanRemoval(x.Context(), x.session, x.id)
	if err == nil {
		_, _, err = removal.DeleteHeld(x.Context(), x.session, save.Options{})
	}
	return err
}

func (x *scanned) transit(transition save.Transition) Followers {
	x.Helper()
	result, err := x.session.Saver().Transit(x.Context(), x.id, transition, save.Options{})
	x.must(err)
	followers, err := PlanFollowers(x.Context(), x.session, result.Record, transition)
	x.must(err)
	_, err = followers.Follow(x.Context(), x.session, save.Options{})
	x.must(err)
	return followers
}

func (x *scanned) refuses(id, want string) {
	x.Helper()
	if _, err := PlanRemoval(x.Context(), x.session, id); !errors.Is(err, client.ErrForbidden) || !strings.Contains(errtext.Of(err), want) {
		x.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func TestFilesWithATrashGoThereAndComeBack(t *testing.T) {
	x := newScanned(t, withHostRecord, withFileTrash)
	x.must(x.deleteHeld())
	for _, id := range append(x.files, x.id) {
		if status, _, _ := x.look(id); !status.Trashed {
			t.Errorf("%s is not in the trash", id)
		}
	}
	x.transit(save.Restore)
	file, _, _ := x.look(x.files[1])
	if status, linked, _ := x.look(x.id); status.Trashed || file.Trashed || !slices.Equal(linked, x.files) {
		t.Errorf("it came back as %+v with %v, and a file as %+v", status, linked, file)
	}
}

func TestADetachedFileStillHoldsItsRecord(t *testing.T) {
	x := newScanned(t, withHostRecord)
	host, image, err := x.session.Saver().Read(t.Context(), x.id)
	x.must(err)
	detached := image.Detach(image.Detach(host.Content, x.files[0]), x.files[1])
	_, err = x.session.Saver().Commit(t.Context(), save.Prepare(image, &host, detached), save.Options{})
	x.must(err)
	x.must(x.deleteHeld())
	if status, _, _ := x.look(x.id); !status.Trashed || len(x.remaining()) > 0 {
		t.Errorf("it is %+v, and %v are left", status, x.remaining())
	}
}

func TestASharedFileIsNeverWithdrawn(t *testing.T) {
	x := newScanned(t, withHostRecord)
	other, _ := scans.Create(t, x.client)
	scans.Link(t, x.client, other, x.files[0])
	x.refuses(x.id, "also linked to from "+other)

	x.transit(save.Publish)
	followers := x.transit(save.Unpublish)
	shared, _, _ := x.look(x.files[0])
	own, _, _ := x.look(x.files[1])
	if !shared.Published || own.Published || len(followers.Left) != 1 {
		t.Errorf("the shared file is %+v and the other %+v; left: %q", shared, own, followers.Left)
	}
}

func TestAFileGoesOnlyWithItsOwnRecord(t *testing.T) {
	x := newScanned(t, withHostRecord)
	x.session.Repository = foreignFiles{x.client}
	x.refuses(x.id, "remove those links first")
}

// foreignFiles has files that link to a record for some other reason than that they are its own.
type foreignFiles struct{ *cora.Client }

func (foreignFiles) HostOf(client.Record) string { return "alvin-record/other" }

// The writes are: the links out, each of two files, and the trash.
func TestARemovalThatFailsKeepsItsFilesLinkedAndCanBeRepeated(t *testing.T) {
	x := newScanned(t, withHostRecord)
	for _, isCarriedOut := range []bool{false, true} {
		for failing := int32(1); failing <= 4; failing++ {
			x.id, x.files = scans.Create(t, x.client, "recto.txt", "verso.txt")
			x.failWrite(failing, isCarriedOut)
			err := x.deleteHeld()
			status, linked, _ := x.look(x.id)
			remaining := x.remaining()
			if err == nil != status.Trashed || !slices.Equal(linked, remaining) || err != nil && errors.Is(err, client.ErrIncomplete) != (len(remaining) < 2) {
				t.Fatalf("write %d (%t) gave %v; it is %+v with %v, and %v are left", failing, isCarriedOut, err, status, linked, remaining)
			}
			if err != nil {
				x.must(x.deleteHeld())
			}
		}
	}
}

// failWrite refuses one write, or loses the reply to it.
func (x *scanned) failWrite(number int32, isCarriedOut bool) {
	var writes atomic.Int32
	x.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		switch {
		case r.Method == http.MethodGet || writes.Add(1) != number:
			forward.ServeHTTP(w, r)
		case isCarriedOut:
			forward.ServeHTTP(httptest.NewRecorder(), r)
			w.WriteHeader(http.StatusInternalServerError)
		default:
			w.WriteHeader(http.StatusForbidden)
		}
	})
}
