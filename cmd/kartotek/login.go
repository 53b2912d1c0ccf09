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
	"kartotek/internal/session"
)

func newLoginCommand(env *environment) *cobra.Command {
	var user string
	command := &cobra.Command{
		Use: "login", Short: "Sign in, and keep the password in the keyring", Args: takes(0, 0),
		Long: "Sign in, and keep the password in the keyring if this machine has one.\n\n" +
			"The password comes from KARTOTEK_SECRET, else the profile's secret_command, else the terminal or standard input.",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error { return env.login(ctx, s, user) }),
	}
	command.Flags().StringVar(&user, "user", "", "the user to sign in as; it becomes the profile's own")
	return command
}

func (env *environment) login(ctx context.Context, s *session.Session, user string) (err error) {
	if s.Secrets == nil {
		env.tell("The profile %s is a catalogue on this machine, and needs no sign-in", s.Profile.Name)
		return nil
	}
	// Nobody should type a password for a server that is not there.
	if _, err := s.Repository.Describe(ctx); err != nil {
		return err
	}
	if user = cmp.Or(user, s.Profile.User); user == "" && isTerminal(env.stdin) {
		fmt.Fprint(env.stderr, "User: ")
		if user, err = env.readLine(ctx); err != nil {
			return err
		}
	}
	if user = strings.TrimSpace(user); user == "" {
		return usagef("the profile %s has no user; give one with --user", s.Profile.Name)
	}
	// The keyring is left out: signing in again is how an old password gets replaced.
	source := &credentials.Source{Account: credentials.Account{URL: s.Profile.URL, User: user}, Given: s.Secrets.Given, Command: s.Secrets.Command, Stderr: env.stderr}
	source.Ask = func(ctx context.Context) (string, error) {
		if isTerminal(env.stdin) {
			return askForPassword(ctx, source.Account)
		}
		return env.readLine(ctx)
	}
	secret, err := source.Secret(ctx)
	if errors.Is(err, client.ErrNoSecret) || err == nil && secret == "" {
		return client.Errorf(client.ErrSignIn, "no password was given; type it in a terminal, pipe it in, or set KARTOTEK_SECRET")
	}
	if err != nil {
		return err
	}
	keep := source.Origin() != credentials.FromCommand
	result, err := s.SignIn(ctx, user, secret, keep)
	if err != nil {
		return err
	}
	env.tell("Signed in to %s as %s", s.Profile.Name, cmp.Or(result.Identity.Name, result.Identity.UserID))
	switch {
	case errors.Is(result.NotKept, credentials.ErrNoKeyring):
		env.tell("There is no keyring here, so the password was not kept. You will be asked for it once each run, unless you set\n"+
			"KARTOTEK_SECRET or run `kartotek profile set %s secret_command=\"pass show %[1]s\"`.", s.Profile.Name)
	case result.NotKept != nil:
		env.tell("warning: the password was not kept: %v", result.NotKept)
	case keep:
		env.tell("The password is in your keyring.")
	}
	return nil
}

func newLogoutCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "logout", Short: "Take the password out of the keyring", Args: takes(0, 0),
		RunE: env.inSession(func(ctx context.Context, s *session.Session, _ []string) error {
			removed, err := s.SignOut(ctx)
			switch {
			case err != nil && !errors.Is(err, session.ErrNoUsers):
				return err
			case removed:
				env.tell("Signed out of %s; the password is no longer in your keyring", s.Profile.Name)
			default:
				env.tell("No password was kept for %s", s.Profile.Name)
			}
			if s.Secrets != nil && (s.Secrets.Given != "" || s.Secrets.Command != "") {
				env.tell("KARTOTEK_SECRET or the profile's secret_command will still sign you in.")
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
			identity := client.Identity{Name: localUser(s.Profile)}
			if authenticator, hasUsers := s.Repository.(client.Authenticator); hasUsers {
				if identity, err = authenticator.Whoami(ctx); err != nil {
					return err
				}
				if identity.IsGuest() {
					return client.Errorf(client.ErrSignIn, "you are not signed in to %s; run `kartotek login`", s.Profile.Name)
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
