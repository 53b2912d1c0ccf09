// Package profile turns profiles into sessions. It alone knows the kinds of repository: a new kind is a client and a row in kinds.
package profile

import (
	"context"
	"slices"

	"kartotek/client/alveo"
	"kartotek/client/cora"
	"kartotek/client/cordra"
	"kartotek/client/oai"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/sru"
)

// The kinds of server, as the configuration spells them.
const (
	Cordra config.Kind = "cordra"
	Cora   config.Kind = "cora"
	Alveo  config.Kind = "alveo"
	OAI    config.Kind = "oai"
	SRU    config.Kind = "sru"
)

// Kind is a row in the table of kinds.
type Kind struct {
	config.KindRule
	// NextStep is what to do with a profile that has just been added.
	NextStep hint.Invocation
	// WithoutUsers continues "the profile is …" for a kind that has no sign-in. Else it is "".
	WithoutUsers string
	// HoldsOrigins is set for the kind in which the records of a client.OriginFinder are edited.
	HoldsOrigins bool

	// open gives a session its repository. connection is nil for a catalogue.
	open func(ctx context.Context, w *Workspace, s *session.Session, connection *transport.Client) error
	// detect is nil for a catalogue.
	detect func(context.Context, *transport.Client) (bool, error)
	// baseURL trims an address that the user may have copied from a browser. It may be nil.
	baseURL func(string) string
	// A kind whose base URL may have a query has detectAt, and baseQuery to pick that query from a typed address.
	detectAt  func(context.Context, *transport.Client, string) (bool, error)
	baseQuery func(string) string
	// secretPrompt asks for a secret on the terminal; "" is a secret that only `login` can take. It is nil for a password.
	secretPrompt func(p config.Profile, user string) string
	// secretFile is where the server's own clients keep a secret. It may be nil.
	secretFile *secretFile
	// keepsTokens is set if the keyring may hold a token beside the secret.
	keepsTokens bool
	// findsISBN is set for a kind whose client is a client.ISBNFinder.
	findsISBN bool
	// presets are well-known servers of the kind.
	presets []Preset
}

// kinds is in the order in which a server is asked what it is.
func kinds() []Kind {
	return []Kind{
		{
			KindRule: config.KindRule{Name: config.Local, Product: "a local catalogue"},
			NextStep: hint.Command("import SPREADSHEET --new-type NAME"), WithoutUsers: "a catalogue on this machine, and needs no sign-in",
			open: openCatalogue,
		},
		{
			KindRule: config.KindRule{Name: Cordra, Product: "Cordra", Settings: []string{"key_file", "as_user", "request_context"}},
			NextStep: hint.Command("login"),
			open:     openCordra, detect: cordra.Detect, keepsTokens: true,
		},
		{
			KindRule: config.KindRule{Name: Cora, Product: "Cora", Settings: []string{"auth"}},
			NextStep: hint.Command("login"), HoldsOrigins: true,
			open: openCora, detect: cora.Detect, baseURL: cora.BaseURL, secretPrompt: coraPrompt,
		},
		{
			KindRule: config.KindRule{Name: OAI, Product: "OAI-PMH", Settings: []string{"prefix"}, TakesQuery: true},
			NextStep: hint.Command("oai identify"), WithoutUsers: "an OAI-PMH provider, which is open to all and has no sign-in",
			open: openOAI, detect: oai.Detect, detectAt: oai.DetectAt, baseQuery: oai.BaseQuery,
		},
		{
			KindRule: config.KindRule{Name: Alveo, Product: "Alveo"},
			NextStep: hint.Command("login"),
			open:     openAlveo, detect: alveo.Detect, secretPrompt: alveoPrompt, secretFile: alveoConfig,
		},
		{
			KindRule: config.KindRule{Name: SRU, Product: "SRU", Settings: []string{"record_schema", "indexes"}, TakesQuery: true},
			NextStep: hint.Command("search WORDS"), WithoutUsers: "a library's catalogue, which is open to all and is sent no credentials",
			open: openSRU, detect: sru.Detect, detectAt: sru.DetectAt, baseQuery: sru.BaseQuery, presets: libraries, findsISBN: true,
		},
	}
}

// KindOf gives the zero Kind for a profile that has none, such as that of a file on disk.
func KindOf(p config.Profile) Kind {
	all := kinds()
	if at := slices.IndexFunc(all, func(k Kind) bool { return k.Name == p.Kind }); at >= 0 {
		return all[at]
	}
	return Kind{}
}

// Rules are what the configuration is checked by.
func Rules() (rules config.KindRules) {
	for _, kind := range kinds() {
		rules = append(rules, kind.KindRule)
	}
	return rules
}

func (k Kind) trim(address string) string {
	if k.baseURL == nil {
		return address
	}
	return k.baseURL(address)
}

func (k Kind) queryOf(typed string) string {
	if k.baseQuery == nil || k.baseQuery(typed) == "" {
		return ""
	}
	return "?" + k.baseQuery(typed)
}

func (k Kind) answers(ctx context.Context, connection *transport.Client, typed string) (bool, error) {
	if k.detectAt != nil {
		return k.detectAt(ctx, connection, typed)
	}
	return k.detect(ctx, connection)
}
