package credentials

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"kartotek/client"
)

var anna = Account{URL: "https://example.org/cordra", User: "anna"}

func answering(secret string) func(context.Context) (string, error) {
	return func(context.Context) (string, error) { return secret, nil }
}

func gives(t *testing.T, source *Source, want string, origin Origin) {
	t.Helper()
	if got, err := source.Secret(t.Context()); got != want || err != nil || source.Origin() != origin {
		t.Errorf("got %q from %v, %v; want %q from %v", got, source.Origin(), err, want, origin)
	}
}

func TestTheOrderOfSources(t *testing.T) {
	var full, empty MemoryKeyring
	if err := full.Set(t.Context(), anna, "stored"); err != nil {
		t.Fatal(err)
	}
	ask := answering("typed")
	gives(t, &Source{Account: anna, Given: "given", Command: "echo printed", Keyring: &full, Ask: ask}, "given", FromEnvironment)
	gives(t, &Source{Account: anna, Command: "echo printed", Keyring: &full, Ask: ask}, "printed", FromCommand)
	gives(t, &Source{Account: anna, Keyring: &full, Ask: ask}, "stored", FromKeyring)
	gives(t, &Source{Account: anna, Keyring: &empty, Ask: ask}, "typed", Asked)
	if _, err := empty.Get(t.Context(), anna); !errors.Is(err, client.ErrNoSecret) {
		t.Errorf("an unchecked answer was stored: %v", err)
	}
	for want, source := range map[error]*Source{
		client.ErrNoSecret: {Account: anna, Keyring: &empty},
		client.ErrSignIn:   {Account: anna, Command: "exit 1", Keyring: &full, Ask: ask},
	} {
		if _, err := source.Secret(t.Context()); !errors.Is(err, want) || source.Origin() != None {
			t.Errorf("got %v from %v, want %v", err, source.Origin(), want)
		}
	}
}

func TestEntriesArePerServerAndUser(t *testing.T) {
	if same := (Account{"HTTPS://Example.org:443/cordra/", "anna"}); same.entry() != anna.entry() {
		t.Errorf("%q is not %q", same.entry(), anna.entry())
	}
	for _, other := range []Account{
		{anna.URL, "Anna"}, {"http://example.org/cordra", "anna"}, {"https://example.org:8443/cordra", "anna"}, {"https://example.org/test", "anna"},
	} {
		if other.entry() == anna.entry() {
			t.Errorf("%v shares the entry %q", other, anna.entry())
		}
	}
}

func TestConcurrentCallersAreAskedOnce(t *testing.T) {
	for answer, wantErr := range map[string]error{"typed": nil, "": client.ErrNoSecret} {
		synctest.Test(t, func(t *testing.T) {
			asked, typed := 0, make(chan struct{})
			source := Source{Ask: func(context.Context) (string, error) {
				asked++
				<-typed
				return answer, nil
			}}
			call := func() {
				if got, err := source.Secret(t.Context()); got != answer || !errors.Is(err, wantErr) {
					t.Errorf("got %q, %v", got, err)
				}
			}
			var callers sync.WaitGroup
			for range 8 {
				callers.Go(call)
			}
			synctest.Wait()

			impatient, cancel := context.WithCancel(t.Context())
			cancel()
			if _, err := source.Secret(impatient); !errors.Is(err, context.Canceled) || source.Origin() != None {
				t.Errorf("while the question is open: %v from %v", err, source.Origin())
			}
			close(typed)
			callers.Wait()
			if call(); asked != 1 {
				t.Errorf("asked %d times", asked)
			}
		})
	}
}

func TestACancelledSearchIsMadeAgain(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	source := Source{Ask: func(ctx context.Context) (string, error) {
		cancel()
		return "typed", ctx.Err()
	}}
	if _, err := source.Secret(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	gives(t, &source, "typed", Asked)
}

func TestStoreAndForget(t *testing.T) {
	var keyring MemoryKeyring
	source := Source{Account: anna, Keyring: &keyring}
	if err := source.Store(t.Context(), "new"); err != nil {
		t.Fatal(err)
	}
	gives(t, &Source{Account: anna, Keyring: &keyring}, "new", FromKeyring)
	for _, want := range []bool{true, false} {
		if removed, err := source.Forget(t.Context()); removed != want || err != nil {
			t.Errorf("removed %v, %v; want %v", removed, err, want)
		}
	}
	if _, err := source.Secret(t.Context()); !errors.Is(err, client.ErrNoSecret) {
		t.Errorf("after Forget: %v", err)
	}
}

func TestWithoutAKeyringAStoredSecretLastsForTheRun(t *testing.T) {
	source := Source{Account: anna, Given: "outdated"}
	if err := source.Store(t.Context(), "new"); !errors.Is(err, ErrNoKeyring) {
		t.Errorf("got %v", err)
	}
	gives(t, &source, "new", Asked)
}

// smallKeyring has room for eight bytes.
type smallKeyring struct{ MemoryKeyring }

func (k *smallKeyring) Set(ctx context.Context, account Account, secret string) error {
	if len(secret) > 8 {
		return ErrTooLong
	}
	return k.MemoryKeyring.Set(ctx, account, secret)
}

func TestWhatIsTooLongToKeepLeavesNothingOutdatedBehind(t *testing.T) {
	t.Parallel()
	var keyring smallKeyring
	source := &Source{Account: anna, Keyring: &keyring}
	if err := source.Store(t.Context(), "old"); err != nil {
		t.Fatal(err)
	}
	tokens := Tokens{source}
	tokens.Keep(t.Context(), anna.User, "expired")
	tokens.Keep(t.Context(), anna.User, "a much longer token")
	if kept := tokens.Load(t.Context(), anna.User); kept != "" {
		t.Errorf("the next run would send the token %q", kept)
	}
	if err := source.Store(t.Context(), "a much longer secret"); !errors.Is(err, ErrTooLong) {
		t.Errorf("got %v", err)
	}
	gives(t, source, "a much longer secret", Asked)
	gives(t, &Source{Account: anna, Keyring: &keyring, Ask: answering("typed")}, "typed", Asked)
}
