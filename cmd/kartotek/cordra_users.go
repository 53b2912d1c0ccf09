package main

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/client/credentials"
	"kartotek/internal/app/ops"
	"kartotek/internal/hint"
)

func newCordraPasswordCommand(env *environment) *cobra.Command {
	var ahead goAhead
	command := &cobra.Command{
		Use: "password", Short: "Change your own password", Args: takes(0, 0),
		Long: "Change your own password. The new one is typed twice, or is a line of standard input. The keyring gets it if it had the old one.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) (err error) {
			user, old := r.Profile.User, ""
			if r.Profile.KeyFile == "" && user != "" {
				old, err = r.Secrets.Secret(ctx)
			}
			if user == "" || errors.Is(err, client.ErrNoSecret) {
				return hint.With(client.Errorf(client.ErrSignIn, "you are not signed in to %s", r.Profile.Name),
					"run %s", hint.Command("login"))
			} else if err != nil {
				return err
			}
			return r.changePassword(ctx, ahead, user, func(chosen string) error { return r.server.ChangePassword(ctx, user, old, chosen) })
		}),
	}
	dryRunFlag(command, &ahead.dryRun)
	return command
}

func newCordraAdminPasswordCommand(env *environment) *cobra.Command {
	var ahead goAhead
	command := &cobra.Command{
		Use: "admin-password", Short: "Change the password of admin", Args: takes(0, 0),
		Long: "Change the password of admin, who must be signed in. The new one is typed twice, or is a line of standard input.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			if who, err := r.server.Whoami(ctx); err != nil || who.UserID != ops.AdminOnly {
				return cmp.Or(err, hint.With(client.Errorf(client.ErrForbidden, "only admin may change that password"),
					"run %s", hint.Command("login --user admin")))
			}
			return r.changePassword(ctx, ahead, ops.AdminOnly, func(chosen string) error { return r.server.SetAdminPassword(ctx, chosen) })
		}),
	}
	dryRunFlag(command, &ahead.dryRun)
	return command
}

func (r cordraRun) changePassword(ctx context.Context, ahead goAhead, user string, change func(chosen string) error) error {
	return ahead.do(ctx, r.console, r.Session, "", "changed the password of "+user, func() error {
		// A kept token signs in without it, so it may not have been looked for yet.
		if r.Profile.KeyFile == "" {
			if _, err := r.Secrets.Secret(ctx); err != nil && !errors.Is(err, client.ErrNoSecret) {
				return err
			}
		}
		chosen, err := askForNewPassword(ctx, r.console)
		if err == nil {
			err = change(chosen)
		}
		if err != nil {
			return err
		}
		if tellOfOldSecret(r.console, r.Secrets); r.Secrets.Origin() == credentials.FromKeyring {
			if err := r.Secrets.Store(ctx, chosen); err != nil {
				r.console.tell("warning: the keyring still has the old password; run %s", hint.Command("login"))
			}
		}
		return nil
	})
}

func newCordraKeyCommand(env *environment) *cobra.Command {
	return &cobra.Command{
		Use: "key", Short: "Print the public half of the profile's key_file, as the server wants it", Args: takes(0, 0),
		Long: "Print the public half of the profile's key_file as a JWK. It goes in the publicKey of the user's record,\n" +
			"or for admin in the design's adminPublicKey.",
		RunE: onCordra(env, func(_ context.Context, r cordraRun, _ []string) error {
			key, err := r.server.PublicKey()
			if err != nil {
				return err
			}
			return r.printTree(key)
		}),
	}
}

type rightsLine struct {
	User           string   `json:"user"`
	UserID         string   `json:"user_id"`
	Groups         []string `json:"groups"`
	CreatableTypes []string `json:"creatable_types"`
}

func (r cordraRun) printRights(rights cordra.Rights, asJSON bool) {
	if asJSON {
		r.console.printJSON(rightsLine{rights.Name, rights.UserID, rights.Groups, rights.CreatableTypes})
		return
	}
	rows := [][]string{{"user", cmp.Or(rights.Name, "guest")}, {"id", rights.UserID}}
	if rights.CreatableTypes != nil {
		rows = append(rows, []string{"groups", strings.Join(rights.Groups, ", ")}, []string{"may create", strings.Join(rights.CreatableTypes, ", ")})
	}
	r.console.printTable(rows)
}

func newCordraRightsCommand(env *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "rights", Short: "Print who you are, your groups and the types that you may create", Args: takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			rights, err := r.server.Rights(ctx)
			if err == nil {
				r.printRights(rights, asJSON)
			}
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newCordraTokenCommand(env *environment) *cobra.Command {
	var (
		asJSON bool
		ahead  goAhead
	)
	check := &cobra.Command{
		Use: "check", Short: "Print whose a token is", Args: takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			_, owner, err := r.readToken(ctx)
			if err == nil {
				r.printRights(owner, asJSON)
			}
			return err
		}),
	}
	jsonFlag(check, &asJSON)
	revoke := &cobra.Command{
		Use: "revoke", Short: "End a token", Args: takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			token, owner, err := r.readToken(ctx)
			if err != nil {
				return err
			}
			return ahead.do(ctx, env.streams, r.Session, "", "revoked the token of "+owner.Name, func() error { return r.server.Revoke(ctx, token) })
		}),
	}
	dryRunFlag(revoke, &ahead.dryRun)
	command := newGroupCommand("token", "Check or revoke an access token, which is typed or piped in")
	command.AddCommand(check, revoke)
	return command
}

// readToken takes only a token that is live.
func (r cordraRun) readToken(ctx context.Context) (token string, owner cordra.Rights, err error) {
	if isTerminal(r.console.stdin) {
		token, err = credentials.AskOnTerminal(ctx, "Token: ")
	} else {
		token, err = r.console.readLine(ctx)
	}
	if token = strings.TrimSpace(token); token == "" && (err == nil || errors.Is(err, client.ErrNoSecret)) {
		return "", owner, usagef("no token was given; type it in a terminal, or pipe it in")
	}
	if err == nil {
		owner, err = r.server.Introspect(ctx, token)
	}
	if err == nil && owner.IsGuest() {
		err = client.Errorf(client.ErrNotFound, "that token has expired, has been revoked, or is not from this server")
	}
	return token, owner, err
}
