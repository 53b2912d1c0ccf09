package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/client/credentials"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
)

// alveoConfig is where Alveo's own clients keep the server's address and the API key. It is only ever read.
const alveoConfig = "~/alveo.config"

func (env *environment) openAlveo(s *session.Session, connection *transport.Client) {
	s.Secrets = env.secretsFor(withKeyHolder(s.Profile))
	s.Secrets.Keyring = keyringOrConfig{s.Secrets.Keyring, s.Profile}
	// Alveo has no guests, so a missing key is an error and not a warning.
	s.Repository = alveo.New(connection, client.Login{User: s.Profile.User, Secret: s.Secrets.Secret})
}

func withKeyHolder(profile config.Profile) config.Profile {
	profile.User = cmp.Or(profile.User, alveo.KeyHolder)
	return profile
}

// alveoKeyFor gives the key in the config file only if that is for the profile's server.
func alveoKeyFor(profile config.Profile) string {
	if profile.Kind != config.Alveo {
		return ""
	}
	if found, err := alveo.ReadConfig(fsutil.ExpandHome(alveoConfig)); err == nil && found.IsFor(profile.URL) {
		return found.Key
	}
	return ""
}

// keyringOrConfig leaves the key in the config file on a machine that has no keyring to take it over.
type keyringOrConfig struct {
	credentials.Keyring
	profile config.Profile
}

func (k keyringOrConfig) Get(ctx context.Context, account credentials.Account) (string, error) {
	secret, err := k.Keyring.Get(ctx, account)
	if errors.Is(err, credentials.ErrNoKeyring) {
		if key := alveoKeyFor(k.profile); key != "" {
			return key, nil
		}
	}
	return secret, err
}

func addressFromAlveoConfig(profile *config.Profile) error {
	if profile.Kind != config.Alveo || profile.URL != "" {
		return nil
	}
	found, err := alveo.ReadConfig(fsutil.ExpandHome(alveoConfig))
	if err != nil {
		return withCode(exitUsage, fmt.Errorf("an alveo profile needs the server's address, on the command line or in %s: %w", alveoConfig, err))
	}
	profile.URL = found.URL
	return nil
}

// takeOverAlveoKey reports whether a new profile now has a key. It asks the server nothing, and replaces no key.
func (env *environment) takeOverAlveoKey(ctx context.Context, profile config.Profile) bool {
	key := alveoKeyFor(profile)
	if key == "" || profile.SecretCommand != "" {
		return false
	}
	profile = withKeyHolder(profile)
	secrets := env.secretsFor(profile)
	_, err := secrets.Keyring.Get(ctx, secrets.Account)
	switch {
	case errors.Is(err, credentials.ErrNoKeyring):
		env.tell("There is no keyring here, so the API key is read from %s at each run.", alveoConfig)
		return true
	case !errors.Is(err, client.ErrNoSecret):
		return false
	}
	// The user's name is what `logout` and `profile remove` find the key by.
	if err = env.changeConfig(false, func(c *config.Config) error { return c.Replace(profile) }); err == nil {
		err = secrets.Store(ctx, key)
	}
	if err != nil {
		env.tell("warning: the API key in %s was not taken over: %v", alveoConfig, err)
		return false
	}
	env.tell("The API key from %s is now in your keyring.", alveoConfig)
	return true
}

// askForAlveoKey takes a key that is piped in, else the one in the config file if it works, else a typed one.
func (env *environment) askForAlveoKey(ctx context.Context, s *session.Session) (string, error) {
	if !isTerminal(env.stdin) {
		if piped, err := env.readLine(ctx); piped != "" || err != nil {
			return piped, err
		}
	}
	path := fsutil.ExpandHome(alveoConfig)
	switch found, err := alveo.ReadConfig(path); {
	case err != nil:
		if _, missing := os.Stat(path); missing == nil {
			env.tell("warning: %v", err)
		}
	case !found.IsFor(s.Profile.URL):
		env.tell("The key in %s is for %s, and so is not used.", alveoConfig, found.URL)
	default:
		if _, err = s.Repository.(client.Authenticator).SignIn(ctx, "", found.Key); !errors.Is(err, client.ErrSignIn) {
			env.tell("Taking the API key from %s", alveoConfig)
			return found.Key, err
		}
		env.tell("warning: the server does not take the key in %s", alveoConfig)
	}
	if !isTerminal(env.stdin) {
		return "", client.ErrNoSecret
	}
	return askForSecret(ctx, s.Profile, "")
}
