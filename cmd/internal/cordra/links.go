package cordra

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

func newCordraLinksCommand(env *cli.Env) *cobra.Command {
	type line struct {
		From       string `json:"from"`
		Path       string `json:"path"`
		To         string `json:"to"`
		Repository string `json:"repository,omitempty"`
		Label      string `json:"label,omitempty"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "links ID", Short: "List the links from and to a record", Args: cli.Takes(1, 1),
		Long: "List the links from and to a record. Each line shows the source record, the link's path in it, the target,\n" +
			"the target's repository if it is a different one, and the link's label if its type gives one.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			links, err := ops.ListLinks(ctx, r.Session, r.Resolve(args[0]))
			var lines []line
			for _, link := range links.Relations {
				lines = append(lines, line{link.From, link.Path.String(), link.To, link.Repository, link.Label})
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.From, l.Path, l.To, l.Repository, l.Label} })
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraFollowCommand(env *cli.Env) *cobra.Command {
	return &cobra.Command{
		Use: "follow ID PATH", Short: "Print the record that a link points to, even in another repository", Args: cli.Takes(2, 2),
		Long: "Print the record that a link points to. Another repository is contacted only through a profile that you have for it.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			id, path := r.Resolve(args[0]), record.ParsePath(args[1])
			links, err := ops.ListLinks(ctx, r.Session, id)
			if err != nil {
				return err
			}
			relations := links.Relations
			at := slices.IndexFunc(relations, func(link client.Relation) bool { return link.From == id && slices.Equal(link.Path, path) })
			if at < 0 {
				return hint.With(client.Errorf(client.ErrNotFound, "%s has no link at %s", id, path),
					"%s lists them", hint.Command("cordra links %s", id))
			}
			holder := r.Session
			if address := relations[at].Repository; address != "" {
				if holder, err = openByAddress(ctx, env, address); err != nil {
					return err
				}
				defer holder.Repository.Close()
			}
			target, err := holder.Repository.Get(ctx, relations[at].To)
			if err != nil {
				return hint.InProfile(err, holder.Profile.Name)
			}
			return r.printTree(target.Content)
		}),
	}
}

// openByAddress never goes to a server merely because a schema names it.
func openByAddress(ctx context.Context, env *cli.Env, address string) (*session.Session, error) {
	wanted, err := transport.NormaliseURL(address)
	if err != nil {
		return nil, fmt.Errorf("the link's type gives no usable remoteRepository: %w", err)
	}
	profiles, err := env.Workspace.Profiles()
	if err != nil {
		return nil, err
	}
	for _, p := range profiles {
		if p.Kind == profile.Cordra && p.URL == wanted {
			return env.Workspace.Open(ctx, p.Name)
		}
	}
	return nil, hint.With(client.Errorf(client.ErrNotFound, "the link leads to %s, for which you have no profile", wanted),
		"add one with %s", hint.Command("profile add NAME %s", wanted))
}
