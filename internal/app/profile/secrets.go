package profile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
)

func (w *Workspace) secretsFor(p config.Profile) *credentials.Source {
	source := &credentials.Source{
		Account: credentials.Account{URL: p.URL, User: p.User},
		Command: p.SecretCommand, Stderr: w.Stderr, Keyring: cmp.Or(w.Keyring, credentials.SystemKeyring()),
	}
	// Switching profile in the workbench must not send it to another server.
	if p.Name == w.Wording().Profile {
		source.Given = os.Getenv("KARTOTEK_SECRET")
	}
	if prompt := SecretPrompt(p, p.User); prompt != "" && w.CanAsk != nil && w.CanAsk() {
		source.Ask = func(ctx context.Context) (string, error) { return credentials.AskOnTerminal(ctx, prompt) }
	}
	return source
}

// SecretPrompt is "" for a secret that is not one line.
func SecretPrompt(p config.Profile, user string) string {
	if prompt := KindOf(p).secretPrompt; prompt != nil {
		return prompt(p, user)
	}
	return passwordPrompt(p, user)
}

func passwordPrompt(p config.Profile, user string) string {
	return fmt.Sprintf("Password for %s at %s: ", user, p.URL)
}

// login goes on as a guest, with a warning, if there is no secret.
func (w *Workspace) login(s *session.Session) client.Login {
	secrets, user := s.Secrets, s.Secrets.Account.User
	warn := sync.OnceFunc(func() {
		w.warn(s.Wording.Sprintf("there is no secret for %s, so this is done as a guest; run %s or set KARTOTEK_SECRET", user, hint.Command("login")))
	})
	return client.Login{User: user, Secret: func(ctx context.Context) (string, error) {
		secret, err := secrets.Secret(ctx)
		if errors.Is(err, client.ErrNoSecret) && user != "" {
			warn()
		}
		return secret, err
	}}
}
