package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"sync"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/client/credentials"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/client/transport"
	"kartotek/internal/config"
	"kartotek/internal/session"
)

// This is the one file that knows which kinds of repository there are.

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
	if env.firstProfile == "" {
		env.firstProfile = profile.Name
	}
	s := &session.Session{Profile: profile, Dirs: env.dirs, Store: env.store}
	if profile.Kind == config.Local {
		s.Repository, err = env.openCatalogue(ctx, profile)
		return s, err
	}
	connection, err := newTransport(profile)
	if err != nil {
		return nil, err
	}
	s.Secrets = env.secretsFor(profile)
	s.Repository = cordra.New(connection, env.loginWith(s.Secrets))
	return s, nil
}

func (env *environment) openCatalogue(ctx context.Context, profile config.Profile) (*local.Catalogue, error) {
	path, options := env.dirs.Catalogue(profile.Name), local.Options{User: localUser(profile)}
	if profile.Name == config.Sample {
		return sample.Open(ctx, path, options)
	}
	return local.Open(ctx, path, options)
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

func newTransport(profile config.Profile) (*transport.Client, error) {
	return transport.New(transport.Options{
		URL: profile.URL, CAFile: profile.CAFile, AllowHTTP: profile.AllowHTTP, Timeout: profile.Timeout,
		UserAgent: "kartotek/" + versionText(), Profile: profile.Name,
	})
}

func (env *environment) secretsFor(profile config.Profile) *credentials.Source {
	source := &credentials.Source{
		Account: credentials.Account{URL: profile.URL, User: profile.User},
		Command: profile.SecretCommand, Keyring: credentials.SystemKeyring(),
	}
	// Switching profile in the workbench must not send it to another server.
	if profile.Name == env.firstProfile {
		source.Given = os.Getenv("KARTOTEK_SECRET")
	}
	source.Stderr = env.stderr
	if !env.inWorkbench && isTerminal(env.stderr) {
		source.Ask = func(ctx context.Context) (string, error) { return askForPassword(ctx, source.Account) }
	}
	return source
}

func askForPassword(ctx context.Context, account credentials.Account) (string, error) {
	return credentials.AskOnTerminal(ctx, fmt.Sprintf("Password for %s at %s: ", account.User, account.URL))
}

func (env *environment) loginWith(secrets *credentials.Source) client.Login {
	warn := sync.OnceFunc(func() {
		env.tell("warning: there is no password for %s, so this is done as a guest; run `kartotek login` or set KARTOTEK_SECRET", secrets.Account.User)
	})
	return client.Login{User: secrets.Account.User, Secret: func(ctx context.Context) (string, error) {
		secret, err := secrets.Secret(ctx)
		if errors.Is(err, client.ErrNoSecret) {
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
	if err := completeProfile(ctx, &profile); err != nil {
		return profile, err
	}
	return profile, env.changeConfig(dryRun, func(c *config.Config) error { return c.Add(profile) })
}

// completeProfile tidies the address, and asks the server what it is if the user has not said.
func completeProfile(ctx context.Context, profile *config.Profile) (err error) {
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
	connection, err := newTransport(*profile)
	if err != nil || profile.Kind != "" {
		return err
	}
	isCordra, err := cordra.Detect(ctx, connection)
	if err == nil && !isCordra {
		err = fmt.Errorf("%s answers, but not as a repository that kartotek knows; check the address, which may need a path such as /cordra", profile.URL)
	}
	profile.Kind = config.Cordra
	return err
}
