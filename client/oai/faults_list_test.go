package oai

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/testing/oaitest"
	standin "kartotek/internal/testing/standin/oai"
)

func TestFaultBodyCutOff(t *testing.T) {
	server, s := usual(t, standin.CutOffOnce)
	s.all().isWhole()

	server.SetFaults()
	resume := s.harvestBatches(client.Harvest{}, 2).last.Resume
	server.SetFaults(standin.CutOff)
	expectError(t, s.harvest(client.Harvest{Resume: resume}).err, client.ErrIncomplete, "after 20 records", "broke off")
	server.SetFaults()
	s.harvest(client.Harvest{Resume: resume}).gives(numbered(21, usualCount)...)

	// A provider may close the root after it has given up in the middle of a record.
	closed := paged(t, map[string]string{"": page("2", titled("a", "", "")), "2": envelope("<ListRecords><record>" + header("b", "") + "<metadata>")})
	expectError(t, closed.all().err, client.ErrIncomplete, "the end of OAI-PMH where metadata should end", "in or after b")
	expect(t, "the wait between tries", closed.waited, maxRereads*firstPause)
}

// turningAway is the usual provider behind something that answers the first tokens itself.
func turningAway(t *testing.T, times int32, answer http.HandlerFunc) *subject {
	provider := standin.New(usualOptions())
	var tokens atomic.Int32
	return connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("resumptionToken") != "" && tokens.Add(1) <= times {
			answer(w, r)
		} else {
			provider.ServeHTTP(w, r)
		}
	}))
}

func status(code int, retryAfter string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(code)
	}
}

func TestFaultBusyOrFailing(t *testing.T) {
	for name, c := range map[string]struct {
		answer      http.HandlerFunc
		least, most time.Duration
	}{
		"seconds": {status(503, "120"), 6 * time.Minute, 6 * time.Minute},
		"a date":  {status(429, time.Now().Add(10*time.Minute).UTC().Format(http.TimeFormat)), 20 * time.Minute, 30 * time.Minute},
		"absent":  {status(503, ""), 7 * time.Second, 7 * time.Second},
		"500":     {status(500, ""), 7 * firstPause, 7 * firstPause},
		"502":     {status(502, ""), 7 * firstPause, 7 * firstPause},
		"504":     {status(504, ""), 7 * firstPause, 7 * firstPause},
		"a reset": {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, firstPause, 7 * firstPause},
	} {
		t.Run(name, func(t *testing.T) {
			s := turningAway(t, 3, c.answer)
			if s.all().isWhole(); s.waited < c.least || s.waited > c.most {
				t.Errorf("waited %v", s.waited)
			}
			expectError(t, turningAway(t, 100, c.answer).all().err, client.ErrIncomplete, "after 10 records")
		})
	}
	tooLong := turningAway(t, 1, status(503, "86400"))
	expectError(t, tooLong.all().err, client.ErrUnreachable, "incomplete", "try again in 24h")
	expect(t, "the wait", tooLong.waited, 0)
}

func TestAWaitIsShownAndCanBeCancelled(t *testing.T) {
	s := turningAway(t, 1, status(503, "600"))
	s.sleep = transport.Sleep
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var shown string
	err := s.Harvest(client.WithProgress(ctx, func(progress client.Progress) {
		shown = progress.String()
		cancel()
	}), client.Harvest{}, func(client.Batch) error { return nil })
	expectError(t, err, context.Canceled)
	expectWords(t, shown+strings.Join(s.told, "\n"), "trying again in 10m0s", "is busy; waiting 10m0s")
}

func TestFaultRetryAfterOnSuccess(t *testing.T) {
	_, s := usual(t, standin.RetryAfterOnSuccess)
	s.all().isWhole()
	expect(t, "the wait", s.waited, 0)
}

func TestFaultAwkwardTokens(t *testing.T) {
	server, s := usual(t, standin.AwkwardTokens)
	s.all().isWhole().warns()
	expect(t, "the number of requests", len(server.Requests()), 4)
	// Only the list's own element is its token, wherever that stands.
	paged(t, map[string]string{
		"":     page("<![CDATA[<2>]]>", titled("a", "", "")),
		"<2>":  envelope("<ListRecords><resumptionToken>3</resumptionToken>" + withMetadata("b", "", "<resumptionToken>trap</resumptionToken>") + "</ListRecords>"),
		"3":    envelope("<ListRecords>" + withMetadata("c", "", "<resumptionToken>trap</resumptionToken>") + "</ListRecords>"),
		"trap": page("", titled("trapped", "", "")),
	}).all().gives("a", "b", "c")
}

func TestFaultTokenExpires(t *testing.T) {
	server, s := usual(t, standin.TokenExpiresOnce)
	s.all().isWhole().warns("lost its place after 20 records")
	expect(t, "the lists' dates", listRequests(server), []string{"", ""})

	server, s = usual(t, standin.TokensExpire)
	expectError(t, s.all().err, client.ErrIncomplete, "started again 3 times", "badResumptionToken")
	expect(t, "the number of lists", len(listRequests(server)), 1+maxRestarts)
}

func TestFaultSameTokenComesBack(t *testing.T) {
	_, s := usual(t, standin.RepeatedToken)
	expectError(t, s.all().err, client.ErrIncomplete, "after 20 records", "same token")
	circle := paged(t, map[string]string{"": page("b", titled("a", "", "")), "b": page("c", titled("b", "", "")), "c": page("b", titled("c", "", ""))})
	expectError(t, circle.all().err, client.ErrIncomplete, "after 3 records")

	server, s := usual(t, standin.FixedHandle)
	s.all().isWhole().warns()
	// A handle has moved on past what was fetched ahead, and past a reply that was lost.
	for batches := 1; batches <= 3; batches++ {
		s.harvest(client.Harvest{Resume: s.harvestBatches(client.Harvest{}, batches).last.Resume}).isWhole()
	}
	server.SetFaults(standin.FixedHandle, standin.CutOffOnce)
	s.all().isWhole().warns("starts again")
	short := oaitest.Start(t, oaitest.Options{Generated: 3, PageSize: 1}, standin.FixedHandle, standin.CutOffOnce)
	connect(t, short.URL).all().gives(numbered(1, 3)...)
}

func TestFaultEmptyPagesWithAToken(t *testing.T) {
	server, s := usual(t, standin.EmptyPages)
	s.all().isWhole().warns()
	server.SetFaults(standin.EndlessEmptyPages)
	expectError(t, s.all().err, client.ErrIncomplete, "after 10 records", "1000 pages in a row")

	var tokens atomic.Int64
	stuck := connect(t, serve(t, func(w http.ResponseWriter, _ *http.Request) {
		write(w, page(strconv.FormatInt(tokens.Add(1), 10), titled("a", "", "")))
	}))
	expectError(t, stuck.all().err, client.ErrIncomplete, "after 1 record", "nothing new")
}

func TestFaultNoRecordsMatchForAToken(t *testing.T) {
	_, s := usual(t, standin.NoRecordsMatchAtEnd)
	s.all().isWhole().warns()
}

func TestFaultLastPageWithAnEmptyTokenOrNone(t *testing.T) {
	for _, faults := range [][]standin.Fault{nil, {standin.NoLastToken}} {
		server, s := usual(t, faults...)
		s.all().isWhole().warns()
		expect(t, "the number of requests", len(server.Requests()), 4)
	}
	canned(t, page("\n ", titled("a", "", ""))).all().gives("a")
}

func TestFaultCompleteListSizeWrongOrAbsent(t *testing.T) {
	server, s := usual(t, standin.WrongSize)
	s.all().isWhole().warns("announced 36 records, but its list ended after 35")
	expect(t, "the total", s.harvestBatches(client.Harvest{}, 1).last.Total, 36)
	server.SetFaults(standin.NoSize)
	s.all().isWhole().warns()
	expect(t, "the total", s.harvestBatches(client.Harvest{}, 1).last.Total, -1)
}

func TestFaultShortPageAndCursorThatCountsPages(t *testing.T) {
	_, s := usual(t, standin.ShortPage)
	expect(t, "the total", s.all().isWhole().warns().last.Total, usualCount)
}

func TestFaultSameRecordOnTwoPages(t *testing.T) {
	_, s := usual(t, standin.OverlappingPages)
	s.all().isWhole().warns()

	const early, late = "2020-01-01", "2021-01-01"
	h := paged(t, map[string]string{
		"":  page("2", titled("a", late, "a new"), titled("b", early, "b old"), titled("c", late, "c new"), deletion("d", late), titled("e", early, "e old")),
		"2": page("", titled("a", early, "a old"), titled("b", late, "b new"), deletion("c", early), titled("d", early, "d old"), titled("e", early, "e same day"), deletion("f", early), titled("f", late, "f new")),
	}).all()
	expect(t, "the titles", h.titles(), []string{"a new", "b old", "c new", "e old", "b new", "e same day", "f new"})
	expect(t, "the deleted", h.deleted, []string{"d"})
	if h.records[3].Version == h.records[5].Version {
		t.Errorf("two versions of one day are both %s", h.records[3].Version)
	}
}

func TestFaultSecondsRefused(t *testing.T) {
	server, s := usual(t, standin.SecondsRefused)
	server.PutTitled("new", "New")
	expect(t, "IsWhole", s.harvest(client.Harvest{Since: "2026-03-10T12:00:00Z"}).gives("new").warns().last.IsWhole, false)
	expect(t, "the lists' dates", listRequests(server), []string{"2026-03-10T11:59:59Z", "2026-03-10"})

	server = oaitest.Start(t, oaitest.Options{Generated: 2, DaysOnly: true})
	query := client.Query{Slice: client.Slice{From: "2020-01-01T10:00:00Z"}}
	connect(t, server.URL).harvest(client.Harvest{Query: query}).gives(numbered(1, 2)...).warns("whole days")
	expect(t, "the lists' dates", listRequests(server), []string{"2020-01-01"})
}

func TestFaultFromCrashesTheProvider(t *testing.T) {
	_, s := usual(t, standin.CrashOnFrom)
	s.harvest(client.Harvest{Since: "2026-01-01T00:00:00Z"}).isWhole().warns("everything is harvested")
	// The user's own dates are never dropped.
	expectError(t, s.harvest(client.Harvest{Query: client.Query{Slice: client.Slice{From: "2020-01-01"}}}).err, nil, "500")
}

func TestWarningsAreCountedPastTwenty(t *testing.T) {
	server := oaitest.Start(t, oaitest.Options{Generated: 50, PageSize: 1}, standin.IllegalCharacters)
	h := connect(t, server.URL).all().warns(fmt.Sprint(50-maxWarnings, " more warnings"))
	expect(t, "the number of warnings", len(h.warnings), maxWarnings+1)
}
