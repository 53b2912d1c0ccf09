// Package session is one open profile: what the workbench and the commands both work through.
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/client/transport"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Session is a profile and its repository.
type Session struct {
	Profile    config.Profile
	Repository client.Repository
	// Secrets is nil for a repository without users.
	Secrets *credentials.Source
	Dirs    config.Dirs
	Store   *store.Store
	// Wording spells the commands that a message suggests for this profile.
	Wording hint.Wording
	// Outside is how a service other than the repository is reached: the user agent and the log, and no address.
	Outside transport.Options
	// LocalUser is who writes to a repository without users.
	LocalUser string
	// HarvestFormat is the format that a provider is harvested in. It is "" for a repository that takes no client.Slice.
	HarvestFormat string
	// Copy is nil for a repository on this machine. It may have nothing in it yet.
	Copy client.Copy
	// ConfirmErasing is the save path's; nil where nobody can be asked.
	ConfirmErasing func(ctx context.Context, danger error) error
	offline        *offline
}

const maxSettleTime = 5 * time.Second

// Scope is what the store knows this profile and its server by.
func (s *Session) Scope() store.Scope { return store.ScopeOf(s.Profile.Name, s.Profile.URL) }

// Saver is the save path to the repository.
func (s *Session) Saver() save.Saver {
	saver := save.Saver{Repository: s.Repository, ConfirmErasing: s.ConfirmErasing, Wording: s.Wording}
	if s.Profile.Name != "" {
		saver.Journal = &save.Journal{Store: s.Store, Scope: s.Scope(), User: cmp.Or(s.LocalUser, s.Profile.User)}
		// A local catalogue commits or does not; only a server can still be at work on a write.
		if s.Profile.IsServer() {
			saver.Journal.SettleTime = min(cmp.Or(s.Profile.Timeout, maxSettleTime), maxSettleTime)
		}
	}
	if s.IsOffline() {
		saver.Repository, saver.ReadOnly = unreachable{s.Repository}, s.offline.readOnly
	}
	if s.Profile.ReadOnly {
		saver.ReadOnly = s.Wording.Sprintf("the profile %s is read-only; to change that, run %s", s.Profile.Name, hint.Setting("read_only=false"))
	}
	return saver
}

// Resolve gives the id that a URL, or another name that the repository knows, stands for.
func (s *Session) Resolve(reference string) string {
	if resolver, resolves := s.Online().Repository.(client.IDResolver); resolves {
		return resolver.ResolveID(reference)
	}
	return reference
}

// Get reads a record by anything that Resolve takes.
func (s *Session) Get(ctx context.Context, reference string) (client.Record, error) {
	return s.Repository.Get(ctx, s.Resolve(reference))
}

// AmbiguousTypeError is the name of a family, where one of its types is needed.
type AmbiguousTypeError struct {
	Family string
	Types  []string
}

func (e *AmbiguousTypeError) Error() string {
	return fmt.Sprintf("%s has several types; say which: %s", e.Family, text.List(e.Types, 12))
}

// FindType looks a type up by name, or by that of a family that has only one, and points to the nearest if there is none.
func FindType(types schema.Types, name string) (*schema.Type, error) {
	if found, ok := types.Find(name); ok {
		return found, nil
	}
	switch family := types.InFamily(name); len(family) {
	case 0:
	case 1:
		return family[0], nil
	default:
		return nil, &AmbiguousTypeError{name, family.Names()}
	}
	if len(types) == 0 {
		return nil, hint.With(client.Errorf(client.ErrNotFound, "there is no type %s, nor any other", name),
			"add one with %s or %s", hint.Command("types add NAME SCHEMA"), hint.Command("import FILE --new-type NAME"))
	}
	return nil, hint.With(client.Errorf(client.ErrNotFound, "there is no type %s", name),
		"did you mean %s? %s lists them", text.Nearest(name, types.Names()), hint.Command("types"))
}

// SignedIn is the outcome of a sign-in.
type SignedIn struct {
	Identity client.Identity
	// NotKept says why the secret is not in the keyring; it is nil if it is.
	NotKept error
}

// ErrNoUsers is an attempt to sign in to a repository that has no users.
var ErrNoUsers = errors.New("this profile has no users, so there is nothing to sign in to")

// SignIn checks a secret, makes the user the profile's own, and if asked keeps the secret in the keyring.
func (s *Session) SignIn(ctx context.Context, user, secret string, keep bool) (SignedIn, error) {
	authenticator, hasUsers := s.Repository.(client.Authenticator)
	if !hasUsers {
		return SignedIn{}, ErrNoUsers
	}
	identity, err := authenticator.SignIn(ctx, user, secret)
	if err != nil {
		return SignedIn{}, err
	}
	user = cmp.Or(user, identity.Name, identity.UserID)
	if err := s.changeProfile(func(profile *config.Profile) { profile.User = user }); err != nil {
		return SignedIn{Identity: identity, NotKept: err}, nil
	}
	result := SignedIn{Identity: identity}
	if keep {
		result.NotKept = s.keyringEntry(user).Store(ctx, secret)
	}
	return result, nil
}

func (s *Session) keyringEntry(user string) *credentials.Source {
	return &credentials.Source{Account: credentials.Account{URL: s.Profile.URL, User: user}, Keyring: s.Secrets.Keyring}
}

// changeProfile changes the stored profile. It leaves s.Profile alone, because other goroutines read it.
func (s *Session) changeProfile(change func(*config.Profile)) error {
	stored, err := s.storedProfile()
	changed := stored
	change(&changed)
	if err != nil || changed == stored {
		return err
	}
	return config.Update(s.Dirs, func(c *config.Config) error {
		profile, err := c.Find(s.Profile.Name)
		if err != nil {
			return err
		}
		change(&profile)
		return c.Replace(profile)
	})
}

// SetLanguage switches the language of labels, in a repository that is a client.Translator, and remembers it.
func (s *Session) SetLanguage(language string) error {
	s.Repository.(client.Translator).SetLanguage(language)
	return s.changeProfile(func(profile *config.Profile) { profile.Language = language })
}

// SignInPrompt says what to ask the user for.
func (s *Session) SignInPrompt(ctx context.Context) client.SignInPrompt {
	if prompter, prompts := s.Repository.(client.Prompter); prompts {
		return prompter.SignInPrompt(ctx)
	}
	return client.SignInPrompt{Secret: "password"}
}

func (s *Session) storedProfile() (config.Profile, error) {
	stored, err := config.Load(s.Dirs)
	if err != nil {
		return config.Profile{}, err
	}
	return stored.Find(s.Profile.Name)
}

// SignOut ends the sign-in and takes the secret out of the keyring. It reports whether one was there.
func (s *Session) SignOut(ctx context.Context) (removed bool, err error) {
	authenticator, hasUsers := s.Repository.(client.Authenticator)
	if !hasUsers {
		return false, ErrNoUsers
	}
	stored, err := s.storedProfile()
	if err != nil {
		return false, err
	}
	// The secret goes first: that must work even when the server cannot be reached.
	if stored.User != "" {
		if removed, err = s.keyringEntry(stored.User).Forget(ctx); err != nil && !errors.Is(err, credentials.ErrNoKeyring) {
			return false, err
		}
	}
	return removed, authenticator.SignOut(ctx)
}
