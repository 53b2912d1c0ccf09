package oai

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
)

type verb string

const (
	identify        verb = "Identify"
	listFormats     verb = "ListMetadataFormats"
	listSets        verb = "ListSets"
	listIdentifiers verb = "ListIdentifiers"
	listRecords     verb = "ListRecords"
	getRecord       verb = "GetRecord"
)

// request is one question to a provider. It is stored as part of a position.
type request struct {
	Verb       verb   `json:"verb"`
	Identifier string `json:"identifier,omitempty"`
	Prefix     string `json:"prefix,omitempty"`
	Set        string `json:"set,omitempty"`
	From       string `json:"from,omitempty"`
	Until      string `json:"until,omitempty"`
	// Token goes in place of all but the verb.
	Token string `json:"token,omitempty"`
}

func (r request) values() url.Values {
	values := url.Values{"verb": {string(r.Verb)}}
	if r.Token != "" {
		values.Set("resumptionToken", r.Token)
		return values
	}
	for name, value := range map[string]string{"identifier": r.Identifier, "metadataPrefix": r.Prefix, "set": r.Set, "from": r.From, "until": r.Until} {
		if value != "" {
			values.Set(name, value)
		}
	}
	return values
}

// The error codes that change what is done next.
const (
	badArgument        = "badArgument"
	badResumptionToken = "badResumptionToken"
	cannotDisseminate  = "cannotDisseminateFormat"
	idDoesNotExist     = "idDoesNotExist"
	noMetadataFormats  = "noMetadataFormats"
	noRecordsMatch     = "noRecordsMatch"
	noSetHierarchy     = "noSetHierarchy"
)

// refusal is one error element of a reply.
type refusal struct{ code, words string }

func (r refusal) String() string {
	code := cmp.Or(transport.Quote(r.code), "an error")
	if words := transport.Quote(r.words); words != "" {
		return code + " (" + words + ")"
	}
	return code
}

// refused words a reply's errors, with their codes and texts as they were sent.
func (p *Provider) refused(asked request, got *reply) error {
	const maxShown = 3
	said := p.connection.Host() + " answered " + got.refusals[0].String()
	for _, more := range got.refusals[1:min(len(got.refusals), maxShown)] {
		said += " and " + more.String()
	}
	switch {
	case got.says(idDoesNotExist) && asked.Identifier != "":
		return client.Errorf(client.ErrNotFound, "there is no record %s: %s", asked.Identifier, said)
	case got.says(cannotDisseminate) && asked.Token == "":
		return hint.With(client.Errorf(client.ErrQuery, "%s for the format %s", said, asked.Prefix),
			"%s lists those that it has", hint.Command("oai formats"))
	case got.says(badArgument) && asked.Token == "" && asked.Set != "":
		return hint.With(client.Errorf(client.ErrQuery, "%s", said),
			"check the format and the set against %s and %s", hint.Command("oai formats"), hint.Command("oai sets"))
	case got.says(badArgument) && asked.Token == "":
		return hint.With(client.Errorf(client.ErrQuery, "%s", said),
			"check what you asked for, and the format against %s", hint.Command("oai formats"))
	}
	return fmt.Errorf("%s; try again, and tell the provider's administrator if it persists", said)
}

// foreignError is a reply that is not OAI-PMH at all.
type foreignError struct {
	error
	reply *transport.Reply
}

func (e *foreignError) Unwrap() error { return e.error }

// statusOf gives the status of a reply that was not OAI-PMH, or else 0.
func statusOf(err error) int {
	if foreign, is := errors.AsType[*foreignError](err); is {
		return foreign.reply.Status
	}
	return 0
}

// isAbsent reports whether a server is there and working, but is no provider.
func isAbsent(err error) bool { return statusOf(err) != 0 && !errors.Is(err, client.ErrUnreachable) }
