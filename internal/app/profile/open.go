package profile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/user"
	"strings"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/client/cora"
	"kartotek/client/cordra"
	"kartotek/client/credentials"
	"kartotek/client/file"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/client/oai"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/sru"
	"kartotek/schema"
)

func openCatalogue(ctx context.Context, w *Workspace, s *session.Session, _ *transport.Client) (err error) {
	open := local.Open
	if s.Profile.Name == config.Sample {
		open = sample.Open
	}
	s.LocalUser = LocalUser(s.Profile)
	s.Repository, err = open(ctx, w.dirs.Catalogue(s.Profile.Name), local.Options{User: s.LocalUser, Language: languageOf(s.Profile)})
	return err
}

func openCordra(_ context.Context, w *Workspace, s *session.Session, connection *transport.Client) error {
	s.Secrets = w.secretsFor(s.Profile)
	s.Repository = cordra.New(connection, w.login(s)).KeepingTypesIn(w.dirs.Definitions(s.Profile.Name)).With(cordra.Options{
		KeyFile: s.Profile.KeyFile, Tokens: credentials.Tokens{Source: s.Secrets}, AsUser: s.Profile.AsUser, RequestContext: s.Profile.RequestContext,
	})
	return nil
}

func openCora(_ context.Context, w *Workspace, s *session.Session, connection *transport.Client) error {
	s.Secrets = w.secretsFor(s.Profile)
	s.Repository = cora.New(connection, w.login(s), cora.Options{
		Auth: cora.Auth(s.Profile.Auth), Language: languageOf(s.Profile), CacheFile: w.dirs.Definitions(s.Profile.Name), Warn: w.warn,
	})
	return nil
}

func coraPrompt(p config.Profile, user string) string {
	switch cora.Auth(p.Auth) {
	case cora.Browser:
		return "" // what a browser login shows is many lines
	case cora.Password:
		return passwordPrompt(p, user)
	}
	return fmt.Sprintf("App token for %s at %s: ", user, p.URL)
}

func openOAI(_ context.Context, w *Workspace, s *session.Session, connection *transport.Client) error {
	s.HarvestFormat = cmp.Or(s.Profile.Prefix, oai.DublinCore)
	s.Repository = oai.New(connection, oai.Options{URL: s.Profile.URL, Prefix: s.Profile.Prefix, Warn: w.warn})
	return nil
}

func openSRU(_ context.Context, w *Workspace, s *session.Session, connection *transport.Client) error {
	s.Repository = sru.New(connection, sru.Options{
		URL: s.Profile.URL, Schema: s.Profile.RecordSchema, Indexes: s.Profile.IndexNames(), CacheFile: w.dirs.Definitions(s.Profile.Name), Warn: w.warn,
	})
	return nil
}

func openAlveo(_ context.Context, w *Workspace, s *session.Session, connection *transport.Client) error {
	s.Secrets = w.secretsFor(alveoConfig.withHolder(s.Profile))
	s.Secrets.Keyring = keyringOrFile{s.Secrets.Keyring, s.Profile}
	// Alveo has no guests, so a missing key is an error and not a warning.
	s.Repository = alveo.New(connection, client.Login{User: s.Profile.User, Secret: s.Secrets.Secret})
	return nil
}

func alveoPrompt(p config.Profile, _ string) string { return "API key for " + p.URL + ": " }

var alveoConfig = &secretFile{path: "~/alveo.config", holder: alveo.KeyHolder, read: func(path string) (storedSecret, error) {
	found, err := alveo.ReadConfig(path)
	return storedSecret{found.URL, found.Key, found.IsFor}, err
}}

// OpenFile is a session whose one record is a JSON file on disk.
func (w *Workspace) OpenFile(path string, recordType *schema.Type) (*session.Session, error) {
	dirs, err := w.Dirs()
	return &session.Session{Repository: file.Repository{Path: path, Type: recordType}, Dirs: dirs, Store: w.store}, err
}

// languageOf is the profile's language, or else the user's own if labels come in it.
func languageOf(p config.Profile) string {
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if p.Language == "" && strings.HasPrefix(locale, "sv") {
		return "sv"
	}
	return cmp.Or(p.Language, "en")
}

// LocalUser is who writes to a repository without users.
func LocalUser(p config.Profile) string {
	if p.User != "" {
		return p.User
	}
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return os.Getenv("USER")
}
