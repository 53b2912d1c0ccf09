package setup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
)

func newLoginCommand(env *cli.Env) *cobra.Command {
	var user string
	command := &cobra.Command{
		Use: "login", Short: "Sign in and store the password or app token in the keyring", Args: cli.Takes(0, 0),
		Long: "Sign in and store the password or app token in the keyring, if this machine has one.\n\n" +
			"The secret is read from the first available of KARTOTEK_SECRET, the profile's secret_command, and the terminal or standard input.\n" +
			"If the server requires a new password, you are prompted for it, or it is read from the next line of standard input.",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error { return signIn(ctx, env, s, user) }),
	}
	command.Flags().StringVar(&user, "user", "", "the user to sign in as; saved as the profile's user")
	return command
}

func signIn(ctx context.Context, env *cli.Env, s *session.Session, user string) (err error) {
	if what := profile.KindOf(s.Profile).WithoutUsers; what != "" {
		env.Tell("The profile %s is %s", s.Profile.Name, what)
		return nil
	}
	// Nobody should type a password for a server that is not there.
	if _, err := s.Repository.Describe(ctx); err != nil {
		return signInPinned(ctx, env, s, user, err)
	}
	prompt := s.SignInPrompt(ctx)
	if prompt.WithoutUser {
		user = ""
	} else if user, err = userFor(ctx, env.Streams, s, user); err != nil {
		return err
	}
	if s.Profile.KeyFile != "" {
		result, err := s.SignIn(ctx, user, "", false)
		if err == nil {
			env.Tell("Signed in to %s as %s, with the key in %s", s.Profile.Name, result.Identity.Name, s.Profile.KeyFile)
		}
		return err
	}
	// The keyring is left out: signing in again is how an old password gets replaced.
	source := &credentials.Source{Account: credentials.Account{URL: s.Profile.URL, User: user}, Given: s.Secrets.Given, Command: s.Secrets.Command, Stderr: env.Stderr}
	source.Ask = func(ctx context.Context) (string, error) { return askForSecret(ctx, env, s, prompt, user) }
	secret, err := source.Secret(ctx)
	if errors.Is(err, client.ErrNoSecret) || err == nil && secret == "" {
		return client.Errorf(client.ErrSignIn, "no %s was given; type it in a terminal, pipe it in, or set KARTOTEK_SECRET", prompt.Secret)
	}
	if err != nil {
		return err
	}
	keep := source.Origin() != credentials.FromCommand
	result, err := s.SignIn(ctx, user, secret, keep)
	if errors.Is(err, client.ErrNewPassword) {
		if secret, err = changeForcedPassword(ctx, env.Streams, s, user, secret); err == nil {
			cli.TellOfOldSecret(env.Streams, source)
			result, err = s.SignIn(ctx, user, secret, keep)
		}
	}
	if err != nil {
		return err
	}
	tellSignedIn(env.Streams, s, result, prompt, keep)
	return nil
}

// signInPinned starts again if the way out of a failure is to pin a certificate, and the user does.
func signInPinned(ctx context.Context, env *cli.Env, s *session.Session, user string, failure error) error {
	fingerprint, err := askToPin(ctx, env.Streams, failure)
	if err != nil {
		return err
	}
	if err := s.Pin(fingerprint); err != nil {
		return err
	}
	pinned, err := env.Open(ctx)
	if err != nil {
		return err
	}
	defer pinned.Repository.Close()
	return signIn(ctx, env, pinned, user)
}

// askForSecret takes what is piped in, else a key from the server's own file if that works, else what is typed.
func askForSecret(ctx context.Context, env *cli.Env, s *session.Session, prompt client.SignInPrompt, user string) (string, error) {
	if prompt.Instructions != "" {
		env.Tell("%s", prompt.Instructions)
		return env.ReadPaste(ctx, "Paste it here, and press enter: ")
	}
	if !cli.IsTerminal(env.Stdin) {
		if piped, err := env.ReadLine(ctx); piped != "" || err != nil {
			return piped, err
		}
	}
	if key, err := env.Workspace.WorkingKey(ctx, s); key != "" || err != nil {
		return key, err
	}
	if !cli.IsTerminal(env.Stdin) {
		return "", client.ErrNoSecret
	}
	return credentials.AskOnTerminal(ctx, profile.SecretPrompt(s.Profile, user))
}

func changeForcedPassword(ctx context.Context, console *cli.Streams, s *session.Session, user, old string) (string, error) {
	changer, err := session.Need[client.PasswordChanger](s, "change a password")
	if err != nil {
		return "", err
	}
	console.Tell("%s must choose a new password.", user)
	chosen, err := cli.AskForNewPassword(ctx, console)
	if err == nil {
		err = changer.ChangePassword(ctx, user, old, chosen)
	}
	return chosen, err
}

func tellSignedIn(console *cli.Streams, s *session.Session, result session.SignedIn, prompt client.SignInPrompt, keep bool) {
	console.Tell("Signed in to %s as %s", s.Profile.Name, cmp.Or(result.Identity.Name, result.Identity.UserID))
	switch {
	case errors.Is(result.NotKept, credentials.ErrNoKeyring) && profile.FileWithKey(s.Profile) != "":
		console.Tell("There is no keyring here, so the key is read from %s at each run.", profile.FileWithKey(s.Profile))
	case errors.Is(result.NotKept, credentials.ErrNoKeyring):
		console.Tell("There is no keyring here, so the secret was not kept. You will be asked for it once each run, unless you set\nKARTOTEK_SECRET or run %s.", hint.Command(`profile set %s secret_command="pass show %s"`, s.Profile.Name, s.Profile.Name))
	case result.NotKept != nil:
		console.Tell("warning: the secret was not kept: %v", result.NotKept)
	case keep:
		console.Tell("The %s is in your keyring.", prompt.Secret)
	}
}

func userFor(ctx context.Context, console *cli.Streams, s *session.Session, given string) (user string, err error) {
	user = cmp.Or(given, s.Profile.User)
	if user == "" && cli.IsTerminal(console.Stdin) {
		fmt.Fprint(console.Stderr, "User: ")
		if user, err = console.ReadLine(ctx); err != nil {
			return "", err
		}
	}
	user = strings.TrimSpace(user)
	if user == "" {
		return "", cli.Usagef("the profile %s has no user; give one with --user", s.Profile.Name)
	}
	return user, nil
}

func newLogoutCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "logout", Short: "Remove the password or app token from the keyring", Args: cli.Takes(0, 0),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) error {
			removed, err := s.SignOut(ctx)
			switch {
			case err != nil && !errors.Is(err, session.ErrNoUsers):
				return err
			case removed:
				env.Tell("Signed out of %s; the secret is no longer in your keyring", s.Profile.Name)
			default:
				env.Tell("No secret was kept for %s", s.Profile.Name)
			}
			switch {
			case s.Profile.KeyFile != "":
				env.Tell("The profile's key_file will still sign you in.")
			case s.Secrets != nil && (s.Secrets.Given != "" || s.Secrets.Command != ""):
				env.Tell("KARTOTEK_SECRET or the profile's secret_command will still sign you in.")
			case !removed && profile.FileWithKey(s.Profile) != "":
				env.Tell("Where there is no keyring, %s will still sign you in.", profile.FileWithKey(s.Profile))
			}
			return nil
		}),
	}
}

type whoamiLine struct {
	Profile string `json:"profile"`
	User    string `json:"user"`
	UserID  string `json:"user_id,omitempty"`
	URL     string `json:"url,omitempty"`
}

func newWhoamiCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "whoami", Short: "Print the user that the repository identifies you as", Args: cli.Takes(0, 0),
		RunE: env.InSession(func(ctx context.Context, s *session.Session, _ []string) (err error) {
			identity := client.Identity{Name: profile.LocalUser(s.Profile)}
			if authenticator, hasUsers := s.Repository.(client.Authenticator); hasUsers {
				if identity, err = authenticator.Whoami(ctx); err != nil {
					return err
				}
				if identity.IsGuest() {
					return hint.With(client.Errorf(client.ErrSignIn, "you are not signed in to %s", s.Profile.Name),
						"run %s", hint.Command("login"))
				}
			}
			line := whoamiLine{s.Profile.Name, cmp.Or(identity.Name, identity.UserID), identity.UserID, s.Profile.URL}
			if asJSON {
				env.PrintJSON(line)
			} else {
				env.Print(line.User)
			}
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}
