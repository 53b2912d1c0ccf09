package profile

import (
	"cmp"
	"context"
	"errors"
	"os"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
)

// secretFile is where a server's own clients keep its address and an API key. It is only ever read.
type secretFile struct {
	path string
	// holder stands in for the user, whom a key does not name.
	holder string
	read   func(path string) (storedSecret, error)
}

type storedSecret struct {
	url, key string
	isFor    func(url string) bool
}

func (f *secretFile) load() (storedSecret, error) { return f.read(fsutil.ExpandHome(f.path)) }

func (f *secretFile) withHolder(p config.Profile) config.Profile {
	p.User = cmp.Or(p.User, f.holder)
	return p
}

// keyInFile gives the key only if it is for the profile's server.
func keyInFile(p config.Profile) string {
	file := KindOf(p).secretFile
	if file == nil {
		return ""
	}
	if found, err := file.load(); err == nil && found.isFor(p.URL) {
		return found.key
	}
	return ""
}

// FileWithKey is the path of a file that signs the profile in where there is no keyring, or "".
func FileWithKey(p config.Profile) string {
	if keyInFile(p) == "" {
		return ""
	}
	return KindOf(p).secretFile.path
}

// keyringOrFile leaves the key in its file on a machine that has no keyring to take it over.
type keyringOrFile struct {
	credentials.Keyring
	profile config.Profile
}

func (k keyringOrFile) Get(ctx context.Context, account credentials.Account) (string, error) {
	secret, err := k.Keyring.Get(ctx, account)
	if errors.Is(err, credentials.ErrNoKeyring) {
		if key := keyInFile(k.profile); key != "" {
			return key, nil
		}
	}
	return secret, err
}

func addressFromFile(p *config.Profile) error {
	file := KindOf(*p).secretFile
	if file == nil || p.URL != "" {
		return nil
	}
	found, err := file.load()
	if err != nil {
		return session.Usagef("an %s profile needs the server's address, on the command line or in %s: %w", p.Kind, file.path, err)
	}
	p.URL = found.url
	return nil
}

// TakeOverKey reports whether a new profile now has a key from its kind's file. It asks the server nothing, and replaces no key.
func (w *Workspace) TakeOverKey(ctx context.Context, p config.Profile) bool {
	key, file := keyInFile(p), KindOf(p).secretFile
	if key == "" || p.SecretCommand != "" {
		return false
	}
	p = file.withHolder(p)
	secrets := w.secretsFor(p)
	_, err := secrets.Keyring.Get(ctx, secrets.Account)
	switch {
	case errors.Is(err, credentials.ErrNoKeyring):
		w.tell("There is no keyring here, so the API key is read from %s at each run.", file.path)
		return true
	case !errors.Is(err, client.ErrNoSecret):
		return false
	}
	// The user's name is what `logout` and `profile remove` find the key by.
	err = w.ChangeConfig(false, func(c *config.Config) error { return c.Replace(p) })
	if err == nil {
		err = secrets.Store(ctx, key)
	}
	if err != nil {
		w.tell("warning: the API key in %s was not taken over: %v", file.path, err)
		return false
	}
	w.tell("The API key from %s is now in your keyring.", file.path)
	return true
}

// WorkingKey is the key in the kind's file if the server takes it, or else "".
func (w *Workspace) WorkingKey(ctx context.Context, s *session.Session) (string, error) {
	file := KindOf(s.Profile).secretFile
	if file == nil {
		return "", nil
	}
	found, err := file.load()
	if err != nil {
		if _, missing := os.Stat(fsutil.ExpandHome(file.path)); missing == nil {
			w.tell("warning: %v", err)
		}
		return "", nil
	}
	if !found.isFor(s.Profile.URL) {
		w.tell("The key in %s is for %s, and so is not used.", file.path, found.url)
		return "", nil
	}
	_, err = s.Repository.(client.Authenticator).SignIn(ctx, "", found.key)
	if errors.Is(err, client.ErrSignIn) {
		w.tell("warning: the server does not take the key in %s", file.path)
		return "", nil
	}
	w.tell("Taking the API key from %s", file.path)
	return found.key, err
}
