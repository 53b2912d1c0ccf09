package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
)

func newLoginCommand(env *environment) *cobra.Command {
	var user string
	command := &cobra.Command{
		Use: "login", Short: "Sign in, and keep the password or app token in the keyring", Args: takes(0, 0),
		Long: "Sign in, and keep the password or app token in the keyring if this machine has one.\n\n" +
			"The secret comes from KARTOTEK_SECRET, else the profile's secret_command, else the terminal or standard input.\n" +
			"If the server demands a new password, that is asked for too, or is the next line of standard input.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error { return signIn(ctx, env, s, user) }),
	}
	command.Flags().StringVar(&user, "user", "", "the user to sign in as; it becomes the profile's own")
	return command
}

func signIn(ctx context.Context, env *environment, s *session.Session, user string) (err error) {
	if what := profile.KindOf(s.Profile).WithoutUsers; what != "" {
		env.tell("The profile %s is %s", s.Profile.Name, what)
		return nil
	}
	// Nobody should type a password for a server that is not there.
	if _, err := s.Repository.Describe(ctx); err != nil {
		return err
	}
	prompt := s.SignInPrompt(ctx)
	if prompt.WithoutUser {
		user = ""
	} else if user, err = userFor(ctx, env.streams, s, user); err != nil {
		return err
	}
	if s.Profile.KeyFile != "" {
		result, err := s.SignIn(ctx, user, "", false)
		if err == nil {
			env.tell("Signed in to %s as %s, with the key in %s", s.Profile.Name, result.Identity.Name, s.Profile.KeyFile)
		}
		return err
	}
	// The keyring is left out: signing in again is how an old password gets replaced.
	source := &credentials.Source{Account: credentials.Account{URL: s.Profile.URL, User: user}, Given: s.Secrets.Given, Command: s.Secrets.Command, Stderr: env.stderr}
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
		if secret, err = changeForcedPassword(ctx, env.streams, s, user, secret); err == nil {
			tellOfOldSecret(env.streams, source)
			result, err = s.SignIn(ctx, user, secret, keep)
		}
	}
	if err != nil {
		return err
	}
	tellSignedIn(env.streams, s, result, prompt, keep)
	return nil
}

// askForSecret takes what is piped in, else a key from the server's own file if that works, else what is typed.
func askForSecret(ctx context.Context, env *environment, s *session.Session, prompt client.SignInPrompt, user string) (string, error) {
	if prompt.Instructions != "" {
		env.tell("%s", prompt.Instructions)
		return env.readPaste(ctx, "Paste it here, and press enter: ")
	}
	if !isTerminal(env.stdin) {
		if piped, err := env.readLine(ctx); piped != "" || err != nil {
			return piped, err
		}
	}
	if key, err := env.workspace.WorkingKey(ctx, s); key != "" || err != nil {
		return key, err
	}
	if !isTerminal(env.stdin) {
		return "", client.ErrNoSecret
	}
	return credentials.AskOnTerminal(ctx, profile.SecretPrompt(s.Profile, user))
}

func changeForcedPassword(ctx context.Context, console *streams, s *session.Session, user, old string) (string, error) {
	changer, err := session.Need[client.PasswordChanger](s, "change a password")
	if err != nil {
		return "", err
	}
	console.tell("%s must choose a new password.", user)
	chosen, err := askForNewPassword(ctx, console)
	if err == nil {
		err = changer.ChangePassword(ctx, user, old, chosen)
	}
	return chosen, err
}

// askForNewPassword asks twice on a terminal, and else takes the next line of standard input.
func askForNewPassword(ctx context.Context, console *streams) (chosen string, err error) {
	if !isTerminal(console.stdin) {
		chosen, err = console.readLine(ctx)
	} else if chosen, err = credentials.AskOnTerminal(ctx, "New password: "); err == nil {
		var again string
		if again, err = credentials.AskOnTerminal(ctx, "Once more: "); err == nil && again != chosen {
			return "", errors.New("the two differ, so nothing was changed; try again")
		}
	}
	if errors.Is(err, client.ErrNoSecret) || err == nil && chosen == "" {
		return "", client.Errorf(client.ErrSignIn, "no new password was given, so nothing was changed; type it in a terminal, or pipe it in on a line of its own")
	}
	return chosen, err
}

func tellOfOldSecret(console *streams, source *credentials.Source) {
	if origin := source.Origin(); origin == credentials.FromEnvironment || origin == credentials.FromCommand {
		console.tell("warning: %s still gives the old password", origin)
	}
}

func tellSignedIn(console *streams, s *session.Session, result session.SignedIn, prompt client.SignInPrompt, keep bool) {
	console.tell("Signed in to %s as %s", s.Profile.Name, cmp.Or(result.Identity.Name, result.Identity.UserID))
	switch {
	case errors.Is(result.NotKept, credentials.ErrNoKeyring) && profile.FileWithKey(s.Profile) != "":
		console.tell("There is no keyring here, so the key is read from %s at each run.", profile.FileWithKey(s.Profile))
	case errors.Is(result.NotKept, credentials.ErrNoKeyring):
		console.tell("There is no keyring here, so the secret was not kept. You will be asked for it once each run, unless you set\nKARTOTEK_SECRET or run %s.", hint.Command(`profile set %s secret_command="pass show %s"`, s.Profile.Name, s.Profile.Name))
	case result.NotKept != nil:
		console.tell("warning: the secret was not kept: %v", result.NotKept)
	case keep:
		console.tell("The %s is in your keyring.", prompt.Secret)
	}
}

func userFor(ctx context.Context, console *streams, s *session.Session, given string) (user string, err error) {
	if user = cmp.Or(given, s.Profile.User); user == "" && isTerminal(console.stdin) {
		fmt.Fprint(console.stderr, "User: ")
		if user, err = console.readLine(ctx); err != nil {
			return "", err
		}
	}
	if user = strings.TrimSpace(user); user == "" {
		return "", usagef("the profile %s has no user; give one with --user", s.Profile.Name)
	}
	return user, nil
}

func newLogoutCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "logout", Short: "Take the password or app token out of the keyring", Args: takes(0, 0),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			removed, err := s.SignOut(ctx)
			switch {
			case err != nil && !errors.Is(err, session.ErrNoUsers):
				return err
			case removed:
				env.tell("Signed out of %s; the secret is no longer in your keyring", s.Profile.Name)
			default:
				env.tell("No secret was kept for %s", s.Profile.Name)
			}
			switch {
			case s.Profile.KeyFile != "":
				env.tell("The profile's key_file will still sign you in.")
			case s.Secrets != nil && (s.Secrets.Given != "" || s.Secrets.Command != ""):
				env.tell("KARTOTEK_SECRET or the profile's secret_command will still sign you in.")
			case !removed && profile.FileWithKey(s.Profile) != "":
				env.tell("Where there is no keyring, %s will still sign you in.", profile.FileWithKey(s.Profile))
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

func newWhoamiCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "whoami", Short: "Print the user that the repository takes you for", Args: takes(0, 0),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) (err error) {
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
				env.printJSON(line)
			} else {
				env.print(line.User)
			}
			return nil
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}
