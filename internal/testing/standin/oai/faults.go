package oai

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// Fault is something that real providers do wrong.
type Fault string

// The faults. Those that say "twice" or "once" then pass, until SetFaults is called again.
const (
	IllegalCharacters   Fault = "illegal-characters"    // raw and as references, at the start of each title
	Latin1              Fault = "latin-1"               // for åäöé, under a declaration of UTF-8
	WrongCharset        Fault = "wrong-charset"         // in the Content-Type
	BareAmpersands      Fault = "bare-ampersands"       // and HTML's entities for åäö
	ServedAsHTML        Fault = "served-as-html"        // and without a declaration
	WebPage             Fault = "web-page"              // a sign-in page, with 200
	Challenge           Fault = "challenge"             // a bot check, with 403
	Junk                Fault = "junk"                  // a script's warnings before and after the document
	CutOff              Fault = "cut-off"               // every reply to a token
	CutOffOnce          Fault = "cut-off-once"          // the first reply to a token
	ErrorWith422        Fault = "error-with-422"        // in place of 200
	InventedCode        Fault = "invented-code"         // for every error
	Busy                Fault = "busy"                  // 503 with Retry-After: 1 to a token, twice
	Crash               Fault = "crash"                 // 500 to a token, twice
	CrashOnFrom         Fault = "crash-on-from"         // 500 to any from, as Alvin's provider on Cora gives
	RetryAfterOnSuccess Fault = "retry-after-on-200"    // of a minute
	Redirect            Fault = "redirect"              // to the path /moved
	NeedsSlash          Fault = "needs-slash"           // 404 unless the path ends in one
	AwkwardTokens       Fault = "awkward-tokens"        // with + & = / %3A and spaces
	TokensExpire        Fault = "tokens-expire"         // the one for the third page, every time
	TokenExpiresOnce    Fault = "token-expires-once"    // the one for the third page
	RepeatedToken       Fault = "repeated-token"        // the second page leads to itself
	FixedHandle         Fault = "fixed-handle"          // one token for all pages, whose place the provider keeps
	LatestTokenOnly     Fault = "latest-token-only"     // once a token has been used, those before it are bad
	BrokenDublinCore    Fault = "broken-dublin-core"    // the third page is never well-formed, but is in other formats
	NeedsQuery          Fault = "needs-query"           // another service answers, unless the address has mode=oaipmh
	EmptyPages          Fault = "empty-pages"           // 40 after the first
	EndlessEmptyPages   Fault = "endless-empty-pages"   // after the first
	NoRecordsMatchAtEnd Fault = "no-records-match-last" // to a token on the last page
	NoLastToken         Fault = "no-last-token"         // in place of an empty one
	WrongSize           Fault = "wrong-size"            // completeListSize is one too many
	NoSize              Fault = "no-size"               // no completeListSize or cursor
	ShortPage           Fault = "short-page"            // the second has one record, and cursor counts pages
	OverlappingPages    Fault = "overlapping-pages"     // each starts with the last record of the one before
	EnvelopeNamespaces  Fault = "envelope-namespaces"   // dc and oai_dc are declared on the root alone
	PrefixedEnvelope    Fault = "prefixed-envelope"     // oai:record, in Dublin Core's replies
	OddDates            Fault = "odd-dates"             // with a fraction and an offset, or no Z
	SecondsRefused      Fault = "seconds-refused"       // although Identify allows them
	NoMetadata          Fault = "no-metadata"           // for a live record, once
)

// Faults lists them all.
var Faults = []Fault{
	IllegalCharacters, Latin1, WrongCharset, BareAmpersands, ServedAsHTML, WebPage, Challenge, Junk, CutOff, CutOffOnce, ErrorWith422,
	InventedCode, Busy, Crash, CrashOnFrom, RetryAfterOnSuccess, Redirect, NeedsSlash, AwkwardTokens, TokensExpire, TokenExpiresOnce,
	RepeatedToken, FixedHandle, EmptyPages, EndlessEmptyPages, NoRecordsMatchAtEnd, NoLastToken, WrongSize, NoSize, ShortPage,
	OverlappingPages, EnvelopeNamespaces, PrefixedEnvelope, OddDates, SecondsRefused, NoMetadata, LatestTokenOnly, BrokenDublinCore, NeedsQuery,
}

// SetFaults replaces the provider's faults.
func (s *Server) SetFaults(faults ...Fault) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.faults, s.struck = faults, map[Fault]int{}
	s.handles = map[string]token{}
}

func (s *Server) has(fault Fault) bool { return slices.Contains(s.faults, fault) }

// strikes is has for a fault that passes after some times.
func (s *Server) strikes(fault Fault, times int) bool {
	if !s.has(fault) {
		return false
	}
	s.struck[fault]++
	return s.struck[fault] <= times
}

// turnAway answers in place of the provider, as what stands in front of one does.
func (s *Server) turnAway(out *reply, r *http.Request) bool {
	title := ""
	switch hasToken := r.Form.Has("resumptionToken"); {
	case s.has(WebPage):
		title = "Sign in"
	case s.has(Challenge):
		out.status, title = http.StatusForbidden, "Just a moment"
	case s.has(NeedsSlash) && !strings.HasSuffix(r.URL.Path, "/"):
		out.status = http.StatusNotFound
	case s.has(NeedsQuery) && r.Form.Get("mode") != "oaipmh":
		out.status, title = http.StatusBadRequest, "Missing keyword: service"
	case s.has(Redirect) && r.URL.Path != "/moved":
		out.status = http.StatusFound
		out.header.Set("Location", "/moved?"+r.URL.RawQuery)
	case hasToken && s.strikes(Busy, 2):
		out.status = http.StatusServiceUnavailable
		out.header.Set("Retry-After", "1")
	case hasToken && s.strikes(Crash, 2), s.has(CrashOnFrom) && r.Form.Has("from"):
		out.status = http.StatusInternalServerError
	default:
		return false
	}
	out.header.Set("Content-Type", "text/html")
	out.raw("<!DOCTYPE html>\n<html><head><title>", cmp.Or(title, http.StatusText(out.status)), "</title></head><body></body></html>")
	return true
}

// rewrites are pairs of old and new text.
var rewrites = map[Fault][]string{
	IllegalCharacters:  {"<dc:title>", "<dc:title>\v&#x1A;\uFFFE&#11;"},
	Latin1:             {"å", "\xE5", "ä", "\xE4", "ö", "\xF6", "é", "\xE9"},
	BareAmpersands:     {"&amp; ", "& ", "å", "&aring;", "ä", "&auml;", "ö", "&ouml;"},
	ServedAsHTML:       {declaration, ""},
	Junk:               {"<?xml", "<br />\n<b>Notice</b>: a & b < c in oai.php<br />\n<?xml", "</OAI-PMH>", "</OAI-PMH>\n<b>Warning</b>: \v& <i>"},
	EnvelopeNamespaces: {dcDeclarations, "", rootStart, rootStart + dcDeclarations},
	OddDates:           {"Z</responseDate>", ".123456+00:00</responseDate>", "Z</datestamp>", "</datestamp>"},
}

var envelopeTags = regexp.MustCompile(`<(/?)([A-Za-z-]+[ >])`)

// damage spoils a reply that has been written as it should be.
func (s *Server) damage(out *reply, args url.Values) {
	for _, fault := range Faults {
		if pairs := rewrites[fault]; pairs != nil && s.has(fault) {
			out.replace(pairs...)
		}
	}
	if s.has(PrefixedEnvelope) && !strings.Contains(out.String(), `xmlns="`+marcNamespace) {
		prefixed := envelopeTags.ReplaceAllString(out.String(), "<${1}oai:$2")
		out.Reset()
		out.raw(strings.Replace(prefixed, " xmlns=", " xmlns:oai=", 1))
	}
	if s.has(WrongCharset) {
		out.header.Set("Content-Type", "text/xml; charset=ISO-8859-1")
	}
	if s.has(ServedAsHTML) {
		out.header.Set("Content-Type", "text/html")
	}
	if s.has(RetryAfterOnSuccess) {
		out.header.Set("Retry-After", "60")
	}
	if args.Has("resumptionToken") && (s.has(CutOff) || s.strikes(CutOffOnce, 1)) {
		out.Truncate(out.Len() / 2)
	}
}
