package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/client/cora"
	"kartotek/client/cordra"
	"kartotek/client/credentials"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
)

// This is the one file that lists the kinds of repository.

// Profiles implements tui.Workspace.
func (env *environment) Profiles() ([]config.Profile, error) {
	loaded, err := env.loadConfig()
	if err != nil {
		return nil, err
	}
	return loaded.Profiles(), nil
}

// Open implements tui.Workspace. It asks no server anything.
func (env *environment) Open(ctx context.Context, name string) (*session.Session, error) {
	loaded, err := env.loadConfig()
	if err != nil {
		return nil, err
	}
	profile, err := loaded.Find(name)
	if err != nil {
		return nil, err
	}
	isDefault := profile.Name == loaded.DefaultName() && cmp.Or(os.Getenv("KARTOTEK_PROFILE"), profile.Name) == profile.Name
	wording := hint.Wording{Profile: profile.Name, IsDefault: isDefault}
	if env.firstProfile == "" {
		env.firstProfile, env.wording = profile.Name, wording
	}
	s := &session.Session{Profile: profile, Wording: wording, Dirs: env.dirs, Store: env.store}
	if profile.Kind == config.Local {
		s.LocalUser = localUser(profile)
		s.Repository, err = env.openCatalogue(ctx, profile)
		return s, err
	}
	connection, err := env.newTransport(profile)
	if err != nil {
		return nil, err
	}
	switch profile.Kind {
	case config.Cordra:
		env.openCordra(s, connection)
	case config.Cora:
		env.openCora(s, connection)
	case config.Alveo:
		env.openAlveo(s, connection)
	case config.OAI:
		env.openOAI(s, connection)
	}
	if err != nil {
		return nil, err
	}
	return env.useCopy(ctx, s)
}

func (env *environment) openCora(s *session.Session, connection *transport.Client) {
	s.Secrets = env.secretsFor(s.Profile)
	s.Repository = cora.New(connection, env.loginWith(s.Secrets), cora.Options{
		Auth: cora.Auth(s.Profile.Auth), Language: languageOf(s.Profile), CacheFile: env.dirs.Definitions(s.Profile.Name),
		Warn: func(message string) { env.tell("warning: %s", message) },
	})
}

func (env *environment) openCatalogue(ctx context.Context, profile config.Profile) (*local.Catalogue, error) {
	path, options := env.dirs.Catalogue(profile.Name), local.Options{User: localUser(profile), Language: languageOf(profile)}
	if profile.Name == config.Sample {
		return sample.Open(ctx, path, options)
	}
	return local.Open(ctx, path, options)
}

// languageOf is the profile's language, or else the user's own if labels come in it.
func languageOf(profile config.Profile) string {
	if locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG")); profile.Language == "" && strings.HasPrefix(locale, "sv") {
		return "sv"
	}
	return cmp.Or(profile.Language, "en")
}

func localUser(profile config.Profile) string {
	if profile.User != "" {
		return profile.User
	}
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return os.Getenv("USER")
}

// catalogueSize counts the records that removing a profile would destroy.
func (env *environment) catalogueSize(ctx context.Context, profile config.Profile) (int, error) {
	return local.Count(ctx, env.dirs.Catalogue(profile.Name))
}

func (env *environment) removeCatalogue(profile config.Profile) error {
	return local.Remove(env.dirs.Catalogue(profile.Name))
}

func (env *environment) newTransport(profile config.Profile) (*transport.Client, error) {
	return transport.New(transport.Options{
		URL: profile.URL, CAFile: profile.CAFile, AllowHTTP: profile.AllowHTTP, Timeout: profile.Timeout,
		UserAgent: "kartotek/" + versionText(), Profile: profile.Name, Log: env.requestLog(), Network: env.network,
	})
}

func (env *environment) secretsFor(profile config.Profile) *credentials.Source {
	source := &credentials.Source{
		Account: credentials.Account{URL: profile.URL, User: profile.User},
		Command: profile.SecretCommand, Keyring: cmp.Or(env.keyring, credentials.SystemKeyring()),
	}
	// Switching profile in the workbench must not send it to another server.
	if profile.Name == env.firstProfile {
		source.Given = os.Getenv("KARTOTEK_SECRET")
	}
	source.Stderr = env.stderr
	// What a browser login shows is many lines, and is only taken by `login`.
	if !env.inWorkbench && isTerminal(env.stderr) && cora.Auth(profile.Auth) != cora.Browser {
		source.Ask = func(ctx context.Context) (string, error) { return askForSecret(ctx, profile, source.Account.User) }
	}
	return source
}

func askForSecret(ctx context.Context, profile config.Profile, user string) (string, error) {
	name := "Password"
	switch {
	case profile.Kind == config.Cora && cora.Auth(profile.Auth) != cora.Password:
		name = "App token"
	case profile.Kind == config.Alveo:
		return credentials.AskOnTerminal(ctx, "API key for "+profile.URL+": ")
	}
	return credentials.AskOnTerminal(ctx, fmt.Sprintf("%s for %s at %s: ", name, user, profile.URL))
}

func (env *environment) loginWith(secrets *credentials.Source) client.Login {
	warn := sync.OnceFunc(func() {
		env.tell("warning: there is no secret for %s, so this is done as a guest; run %s or set KARTOTEK_SECRET", secrets.Account.User, hint.Command("login"))
	})
	return client.Login{User: secrets.Account.User, Secret: func(ctx context.Context) (string, error) {
		secret, err := secrets.Secret(ctx)
		if errors.Is(err, client.ErrNoSecret) && secrets.Account.User != "" {
			warn()
		}
		return secret, err
	}}
}

// Add implements tui.Workspace.
func (env *environment) Add(ctx context.Context, profile config.Profile) (config.Profile, error) {
	return env.addProfile(ctx, profile, false)
}

func (env *environment) addProfile(ctx context.Context, profile config.Profile, dryRun bool) (config.Profile, error) {
	if err := config.CheckName(profile.Name); err != nil {
		return profile, withCode(exitUsage, err)
	}
	if err := env.completeProfile(ctx, &profile); err != nil {
		// There is no profile yet that the hint could change.
		advice := hint.Wording{Profile: profile.Name, IsBeingAdded: true}.Advice(err)
		return profile, hint.With(fmt.Errorf("%s was not added: %w", profile.Name, err), "%s", advice)
	}
	return profile, env.changeConfig(dryRun, func(c *config.Config) error { return c.Add(profile) })
}

// completeProfile tidies the address, and asks the server what it is if the user has not said.
func (env *environment) completeProfile(ctx context.Context, profile *config.Profile) (err error) {
	switch {
	case profile.URL == "" && (profile.Kind == "" || profile.Kind == config.Local):
		profile.Kind = config.Local
		return nil
	case profile.URL == "":
		return usagef("a %s profile needs the server's address", profile.Kind)
	case profile.Kind == config.Local:
		return usagef("a local catalogue has no address; leave it out")
	}
	if profile.URL, err = transport.NormaliseURL(profile.URL); err != nil {
		return withCode(exitUsage, err)
	}
	if profile.Kind == "" {
		if profile.Kind, err = env.detect(ctx, *profile); err != nil {
			return err
		}
	}
	if profile.Kind == config.Cora {
		profile.URL = cora.BaseURL(profile.URL)
	}
	_, err = env.newTransport(*profile)
	return err
}

func (env *environment) detect(ctx context.Context, profile config.Profile) (config.Kind, error) {
	typed := profile.URL
	var failure error
	for _, candidate := range []struct {
		kind   config.Kind
		url    string
		detect func(context.Context, *transport.Client) (bool, error)
	}{
		{config.Cordra, typed, cordra.Detect}, {config.Cora, cora.BaseURL(typed), cora.Detect},
		{config.OAI, typed, detectOAI}, {config.Alveo, typed, detectAlveo},
	} {
		profile.URL = candidate.url
		connection, err := env.newTransport(profile)
		if err != nil {
			return "", err
		}
		found, err := candidate.detect(ctx, connection)
		if found {
			return candidate.kind, nil
		}
		if failure = cmp.Or(failure, err); errors.Is(err, client.ErrUnreachable) {
			break
		}
	}
	return "", cmp.Or(failure, fmt.Errorf("%s answers, but not as Cordra, Cora, Alveo or an OAI-PMH provider; check the address, which may need a path such as /cordra", typed))
}
