package alveo

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

func newAlveoListsCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "lists", Short: "List, show, change and download item lists", Args: cli.NoSubcommand,
		Long: "List the item lists, your own first. In the subcommands, LIST is a list's number, name or URL.\n" +
			"Changes to lists are not recorded in the history and cannot be undone.",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, _ []string) error {
			lists, err := s.server.Lists(ctx)
			cli.PrintLines(env.Streams, asJSON, lists, func(l alveo.List) []string {
				whose := "private"
				if !l.Own {
					whose = "another's"
				} else if l.Shared {
					whose = "shared"
				}
				return []string{strconv.Itoa(l.ID), l.Name, text.Count(l.Count, "item"), whose}
			})
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	command.AddCommand(
		newListShowCommand(env), newListCreateCommand(env), newListAddCommand(env), newListRenameCommand(env),
		newListActionCommand(env, alveo.Share, "Make a list visible to all users of the server", "shared %s"),
		newListActionCommand(env, alveo.Unshare, "Hide a list from other users", "stopped sharing %s"),
		newListActionCommand(env, alveo.Clear, "Remove all items from a list", "cleared %s"),
		newListActionCommand(env, alveo.Remove, "Delete a list, but not its items", "deleted %s"),
		newListDownloadCommand(env), newListAsperaCommand(env),
	)
	return command
}

// onList is for a command whose first argument is a list.
func onList(env *cli.Env, run func(ctx context.Context, s alveoSession, list alveo.List, rest []string) error) func(*cobra.Command, []string) error {
	return inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
		list, err := s.server.FindList(ctx, args[0])
		if errors.Is(err, alveo.ErrSeveralLists) {
			return cli.WithCode(cli.ExitUsage, err)
		} else if err != nil {
			return err
		}
		return run(ctx, s, list, args[1:])
	})
}

func onOwnList(env *cli.Env, run func(ctx context.Context, s alveoSession, list alveo.List, rest []string) error) func(*cobra.Command, []string) error {
	return onList(env, func(ctx context.Context, s alveoSession, list alveo.List, rest []string) error {
		if !list.Own {
			return client.Errorf(client.ErrForbidden, "%s is another user's, and only they can change it", list)
		}
		if err := s.Saver().Allow(ctx, save.Update); err != nil {
			return err
		}
		return run(ctx, s, list, rest)
	})
}

func newListShowCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "show LIST", Short: "Print the ids of a list's items", Args: cli.Takes(1, 1),
		Example: "  kartotek alveo lists show vowels | kartotek export --ids - -o vowels.csv",
		RunE: onList(env, func(ctx context.Context, s alveoSession, list alveo.List, _ []string) error {
			ids, err := s.server.ListItems(ctx, list)
			for _, id := range ids {
				if asJSON {
					env.PrintJSON(map[string]string{"id": id})
				} else {
					env.PrintExact(id)
				}
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

// itemChoice is how a command is told which items it is for. Unlike a selection, it never means all by default.
type itemChoice struct {
	query, idsFile string
	raw            bool
}

func (o *itemChoice) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVarP(&o.query, "query", "q", "", "select all items that match a search for `WORDS`")
	flags.BoolVar(&o.raw, "raw", false, "treat the query as Lucene syntax, such as collection_name:cooee")
	flags.StringVar(&o.idsFile, "ids", "", "read item ids from `FILE`, one per line (- for standard input)")
}

func (o itemChoice) ids(ctx context.Context, console *cli.Streams, s alveoSession, given []string) ([]string, error) {
	hasWords := len(text.Words(o.query)) > 0 || o.raw && strings.TrimSpace(o.query) != ""
	if byID := len(given) > 0 || o.idsFile != ""; byID == hasWords {
		return nil, cli.Usagef("give either the items' ids, or words to search for with --query")
	}
	ids, err := cli.ReadIDs(console, o.idsFile)
	ids = listing.ResolveAll(s.Session, append(ids, given...))
	if hasWords {
		query := client.Query{Text: o.query, Raw: o.raw, Types: []string{alveo.ItemType}}
		err = client.ListByPages(ctx, s.server, client.Harvest{Query: query}, func(batch client.Batch) error {
			for _, hit := range batch.Records {
				ids = append(ids, hit.ID)
			}
			return nil
		})
	}
	if err == nil && len(ids) == 0 && hasWords {
		err = client.Errorf(client.ErrNotFound, "the search for %q found no items, so nothing was done", o.query)
	} else if err == nil && len(ids) == 0 {
		err = client.Errorf(client.ErrNotFound, "that is no item at all, so nothing was done")
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(ids, func(id string) (isRepeated bool) {
		isRepeated, seen[id] = seen[id], true
		return isRepeated
	}), err
}

type listFilling struct {
	itemChoice
	dryRun bool
}

func (o *listFilling) addTo(command *cobra.Command) {
	o.itemChoice.addTo(command)
	cli.DryRunFlag(command, &o.dryRun)
}

// fill takes a list with no ID for a new one.
func (o listFilling) fill(ctx context.Context, console *cli.Streams, s alveoSession, before alveo.List, given []string) error {
	ids, err := o.ids(ctx, console, s, given)
	if err != nil {
		return err
	}
	if o.dryRun {
		console.TellDone(true, fmt.Sprintf("sent %s to the item list %s", text.Count(len(ids), "item"), before.Name))
		return nil
	}
	list, skipped, err := s.server.AddToList(ctx, before.Name, ids)
	if err != nil {
		return err
	}
	console.Tell("Added %s to %s", text.Count(list.Count-before.Count, "item"), list)
	if before.ID == 0 {
		console.PrintExact(strconv.Itoa(list.ID))
	}
	if len(skipped) > 0 {
		return cli.WithCode(cli.ExitPartly, fmt.Errorf("the server left out %s that it does not have, has not indexed or does not let you read: %s", text.Count(len(skipped), "item"), text.List(skipped, 20)))
	}
	return nil
}

func checkListName(name string) error {
	if strings.TrimSpace(name) == "" || len([]rune(name)) > 255 {
		return cli.Usagef("a list's name must have from 1 to 255 characters")
	}
	return nil
}

func newListCreateCommand(env *cli.Env) *cobra.Command {
	var filling listFilling
	command := &cobra.Command{
		Use: "create NAME [ITEM]...", Short: "Create a list from ids or a search, and print its number", Args: cli.Takes(1, cli.AnyNumber),
		Example: "  kartotek alveo lists create 1788 --raw --query 'collection_name:cooee AND created:1788'",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			if err := errors.Join(checkListName(args[0]), s.Saver().Allow(ctx, save.Create)); err != nil {
				return err
			}
			lists, err := s.server.Lists(ctx)
			if err != nil {
				return err
			}
			if at := slices.IndexFunc(lists, func(l alveo.List) bool { return l.Own && l.Name == args[0] }); at >= 0 {
				return cli.WithCode(cli.ExitConflict, hint.With(fmt.Errorf("you have %s already", lists[at]), "add to it with %s", hint.Command("alveo lists add")))
			}
			return filling.fill(ctx, env.Streams, s, alveo.List{Name: args[0]}, args[1:])
		}),
	}
	filling.addTo(command)
	return command
}

func newListAddCommand(env *cli.Env) *cobra.Command {
	var filling listFilling
	command := &cobra.Command{
		Use: "add LIST [ITEM]...", Short: "Add items to a list, by id or from a search", Args: cli.Takes(1, cli.AnyNumber),
		RunE: onOwnList(env, func(ctx context.Context, s alveoSession, list alveo.List, given []string) error {
			return filling.fill(ctx, env.Streams, s, list, given)
		}),
	}
	filling.addTo(command)
	return command
}

func newListRenameCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "rename LIST NAME", Short: "Rename a list", Args: cli.Takes(2, 2),
		RunE: onOwnList(env, func(ctx context.Context, s alveoSession, list alveo.List, args []string) error {
			if err := checkListName(args[0]); err != nil {
				return err
			}
			return ahead.Do(ctx, env.Streams, s.Session, "", fmt.Sprintf("renamed %s to %s", list, args[0]), func() error { return s.server.RenameList(ctx, list, args[0]) })
		}),
	}
	cli.DryRunFlag(command, &ahead.DryRun)
	return command
}

func newListActionCommand(env *cli.Env, action alveo.ListAction, short, done string) *cobra.Command {
	var ahead cli.Confirmation
	destroys := action == alveo.Clear || action == alveo.Remove
	command := &cobra.Command{
		Use: string(action) + " LIST", Short: short, Args: cli.Takes(1, 1),
		RunE: onOwnList(env, func(ctx context.Context, s alveoSession, list alveo.List, _ []string) error {
			question := ""
			if destroys {
				question = fmt.Sprintf("%s %s, which names %s? The items themselves stay. This cannot be undone.", text.Capitalise(string(action)), list, text.Count(list.Count, "item"))
			}
			return ahead.Do(ctx, env.Streams, s.Session, question, fmt.Sprintf(done, list), func() error { return s.server.ChangeList(ctx, list, action) })
		}),
	}
	cli.DryRunFlag(command, &ahead.DryRun)
	if destroys {
		cli.YesFlag(command, &ahead.Yes)
	}
	return command
}
