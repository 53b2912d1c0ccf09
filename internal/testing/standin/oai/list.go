package oai

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
)

// token is a list and a place in it.
type token struct {
	Verb, Prefix, Set string
	From, Until       time.Time
	// Place is the next record to look at. Sent and Page count what came before, and Size all that match.
	Place, Sent, Page, Size, Era int
	// Handle names the list under FixedHandle, so that a late request of one list does not move another.
	Handle string `json:"-"`
}

// awkwardStart has every character that harvesters forget to encode, or encode twice.
const awkwardStart = "a+b&c=d/e%3Af g:"

var (
	badToken  = &refusal{"badResumptionToken", "The token is unknown or has expired."}
	noRecords = &refusal{"noRecordsMatch", "No records match."}
)

func (s *Server) tokenStart() string {
	if s.has(AwkwardTokens) {
		return awkwardStart
	}
	return ""
}

func (s *Server) writeToken(t token) string {
	if s.has(FixedHandle) {
		if t.Handle == "" {
			t.Handle = fmt.Sprint("handle", len(s.handles))
		}
		s.handles[t.Handle] = t
		return t.Handle
	}
	encoded, _ := json.Marshal(t) // it has only texts, times and numbers
	return s.tokenStart() + base64.RawURLEncoding.EncodeToString(encoded)
}

func (s *Server) readToken(verb, sent string) (t token, refused *refusal) {
	encoded, starts := strings.CutPrefix(sent, s.tokenStart())
	if held, isHandle := s.handles[sent]; isHandle {
		t = held
	} else if decoded, err := base64.RawURLEncoding.DecodeString(encoded); !starts || err != nil || json.Unmarshal(decoded, &t) != nil {
		return t, badToken
	}
	if t.Verb != verb || t.Era != s.era || t.Place < 0 || t.Page == 2 && (s.has(TokensExpire) || s.strikes(TokenExpiresOnce, 1)) {
		return t, badToken
	}
	if s.has(LatestTokenOnly) && t.Page < s.latestPage {
		return t, badToken
	}
	return t, nil
}

func (s *Server) startList(args url.Values) (t token, refused *refusal) {
	t = token{Verb: args.Get("verb"), Prefix: args.Get("metadataPrefix"), Set: args.Get("set"), Era: s.era}
	from, until := args.Get("from"), args.Get("until")
	layout, extent := days, 24*time.Hour-time.Second
	if max(len(from), len(until)) > len(days) && !s.options.DaysOnly && !s.has(SecondsRefused) {
		layout, extent = seconds, 0
	}
	var fromErr, untilErr error
	t.From, fromErr = time.Parse(layout, cmp.Or(from, time.Time{}.Format(layout)))
	t.Until, untilErr = time.Parse(layout, cmp.Or(until, time.Date(9000, 1, 1, 0, 0, 0, 0, time.UTC).Format(layout)))
	switch t.Until = t.Until.Add(extent); {
	case fromErr != nil || untilErr != nil || t.From.After(t.Until):
		return t, &refusal{"badArgument", "The dates are malformed, too fine or in the wrong order."}
	case t.Set != "" && s.options.NoSets:
		return t, noSets
	}
	for place := range s.length {
		if s.matches(t, place) {
			t.Size++
		}
	}
	return t, nil
}

func (s *Server) matches(t token, place int) bool {
	r := s.header(place)
	return !r.Datestamp.Before(t.From) && !r.Datestamp.After(t.Until) && (!r.Deleted || !s.options.ForgetsDeletions) &&
		(t.Set == "" || slices.ContainsFunc(r.Sets, func(spec string) bool { return spec == t.Set || strings.HasPrefix(spec, t.Set+":") }))
}

// seek gives the first place from t's that matches, or the length.
func (s *Server) seek(t token) int {
	for t.Place < s.length && !s.matches(t, t.Place) {
		t.Place++
	}
	return t.Place
}

const emptyPages = 40

// pageSize is how many records the page gets.
func (s *Server) pageSize(t token) int {
	switch {
	case t.Page > 0 && (s.has(EndlessEmptyPages) || s.has(EmptyPages) && t.Page <= emptyPages):
		return 0
	case t.Page == 1 && s.has(ShortPage):
		return 1
	}
	return s.options.PageSize
}

func (s *Server) list(out *reply, _ string, args url.Values) *refusal {
	var t token
	var refused *refusal
	if args.Has("resumptionToken") {
		t, refused = s.readToken(args.Get("verb"), args.Get("resumptionToken"))
	} else {
		t, refused = s.startList(args)
	}
	if refused != nil {
		return refused
	}
	if t.Place = s.seek(t); t.Place >= s.length {
		return noRecords
	}
	s.latestPage = t.Page
	if s.has(BrokenDublinCore) && t.Page == 2 && t.Prefix == DublinCore {
		out.raw("<record><header></record>")
	}
	next := t
	for size := s.pageSize(t); size > 0 && next.Place < s.length; size-- {
		if t.Verb == "ListRecords" {
			s.writeRecord(out, s.record(next.Place), t.Prefix)
		} else {
			s.writeHeader(out, s.record(next.Place))
		}
		last := next.Place
		next.Place, next.Sent = last+1, next.Sent+1
		if next.Place = s.seek(next); size == 1 && next.Place < s.length && s.has(OverlappingPages) {
			next.Place = last
		}
	}
	next.Page++
	s.endPage(out, t, next)
	return nil
}

func (s *Server) endPage(out *reply, t, next token) {
	text, cursor, size := "", t.Sent, t.Size
	switch isLast := next.Place >= s.length && !s.has(NoRecordsMatchAtEnd); {
	case isLast && (t.Page == 0 || s.has(NoLastToken)):
		return
	case t.Page == 1 && s.has(RepeatedToken):
		text = s.writeToken(t)
	case !isLast:
		text = s.writeToken(next)
	}
	if s.has(ShortPage) {
		cursor = t.Page
	}
	if s.has(WrongSize) {
		size++
	}
	attributes := fmt.Sprintf(` completeListSize="%d" cursor="%d"`, size, cursor)
	if s.has(NoSize) {
		attributes = ""
	}
	if s.has(AwkwardTokens) {
		text = "\n  " + text + "\n"
	}
	out.raw("<resumptionToken", attributes, ">", escaped(text), "</resumptionToken>\n")
}
