package cordra

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/client/credentials"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/hint"
)

func newCordraPasswordCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "password", Short: "Change your own password", Args: cli.Takes(0, 0),
		Long: "Change your own password. Type the new one twice, or pass it as a line on standard input. If the keyring has the old password, it is updated.",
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
	cli.DryRunFlag(command, &ahead.DryRun)
	return command
}

func newCordraAdminPasswordCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "admin-password", Short: "Change the admin password", Args: cli.Takes(0, 0),
		Long: "Change the admin password. You must be signed in as admin. Type the new one twice, or pass it as a line on standard input.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			if who, err := r.server.Whoami(ctx); err != nil || who.UserID != ops.AdminOnly {
				return cmp.Or(err, hint.With(client.Errorf(client.ErrForbidden, "only admin may change that password"),
					"run %s", hint.Command("login --user admin")))
			}
			return r.changePassword(ctx, ahead, ops.AdminOnly, func(chosen string) error { return r.server.SetAdminPassword(ctx, chosen) })
		}),
	}
	cli.DryRunFlag(command, &ahead.DryRun)
	return command
}

func (r cordraRun) changePassword(ctx context.Context, ahead cli.Confirmation, user string, change func(chosen string) error) error {
	return ahead.Do(ctx, r.console, r.Session, "", "changed the password of "+user, func() error {
		// A kept token signs in without it, so it may not have been looked for yet.
		if r.Profile.KeyFile == "" {
			if _, err := r.Secrets.Secret(ctx); err != nil && !errors.Is(err, client.ErrNoSecret) {
				return err
			}
		}
		chosen, err := cli.AskForNewPassword(ctx, r.console)
		if err == nil {
			err = change(chosen)
		}
		if err != nil {
			return err
		}
		cli.TellOfOldSecret(r.console, r.Secrets)
		if r.Secrets.Origin() == credentials.FromKeyring {
			if err := r.Secrets.Store(ctx, chosen); err != nil {
				r.console.Tell("warning: the keyring still has the old password; run %s", hint.Command("login"))
			}
		}
		return nil
	})
}

func newCordraKeyCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "key", Short: "Print the public key of the profile's key_file, in the server's format", Args: cli.Takes(0, 0),
		Long: "Print the public key of the profile's key_file as a JWK. Put it in the publicKey field of the user's record\n" +
			"or, for admin, in the design's adminPublicKey.",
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
		r.console.PrintJSON(rightsLine{rights.Name, rights.UserID, rights.Groups, rights.CreatableTypes})
		return
	}
	rows := [][]string{{"user", cmp.Or(rights.Name, "guest")}, {"id", rights.UserID}}
	if rights.CreatableTypes != nil {
		rows = append(rows, []string{"groups", strings.Join(rights.Groups, ", ")}, []string{"may create", strings.Join(rights.CreatableTypes, ", ")})
	}
	r.console.PrintTable(rows)
}

func newCordraRightsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "rights", Short: "Print who you are, your groups and the types that you may create", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			rights, err := r.server.Rights(ctx)
			if err == nil {
				r.printRights(rights, asJSON)
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraTokenCommand(env *cli.Env) *cobra.Command {
	var (
		asJSON bool
		ahead  cli.Confirmation
	)
	check := &cobra.Command{
		Use: "check", Short: "Print who a token belongs to", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			_, owner, err := r.readToken(ctx)
			if err == nil {
				r.printRights(owner, asJSON)
			}
			return err
		}),
	}
	cli.JSONFlag(check, &asJSON)
	revoke := &cobra.Command{
		Use: "revoke", Short: "Revoke a token", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			token, owner, err := r.readToken(ctx)
			if err != nil {
				return err
			}
			return ahead.Do(ctx, env.Streams, r.Session, "", "revoked the token of "+owner.Name, func() error { return r.server.Revoke(ctx, token) })
		}),
	}
	cli.DryRunFlag(revoke, &ahead.DryRun)
	command := cli.NewGroupCommand("token", "Check or revoke an access token, typed or piped in")
	command.AddCommand(check, revoke)
	return command
}

// readToken takes only a token that is live.
func (r cordraRun) readToken(ctx context.Context) (token string, owner cordra.Rights, err error) {
	if cli.IsTerminal(r.console.Stdin) {
		token, err = credentials.AskOnTerminal(ctx, "Token: ")
	} else {
		token, err = r.console.ReadLine(ctx)
	}
	token = strings.TrimSpace(token)
	if token == "" && (err == nil || errors.Is(err, client.ErrNoSecret)) {
		return "", owner, cli.Usagef("no token was given; type it in a terminal, or pipe it in")
	}
	if err == nil {
		owner, err = r.server.Introspect(ctx, token)
	}
	if err == nil && owner.IsGuest() {
		err = client.Errorf(client.ErrNotFound, "that token has expired, has been revoked, or is not from this server")
	}
	return token, owner, err
}
