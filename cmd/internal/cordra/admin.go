package cordra

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func newCordraDesignCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("design", "Print or change the server's settings")
	command.Long = "Print or change the server's settings. The usual parts are uiConfig, authConfig (the default access lists) and\n" +
		"handleMintingConfig; Cordra 1.0.7 also has remoteRepositories and replicationCredentials, for replication."
	command.AddCommand(newCordraDesignPutCommand(env), &cobra.Command{
		Use: "get [PATH]", Short: "Print the design or part of it", Args: cli.Takes(0, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			design, err := r.server.Design(ctx)
			if err != nil {
				return err
			}
			part := design.At(record.ParsePath(strings.Join(args, "")))
			if part == nil {
				return hint.With(client.Errorf(client.ErrNotFound, "the design shows no %s", args[0]),
					"%s prints what it has", hint.Command("cordra design get"))
			}
			if legacy, _ := r.server.IsLegacy(ctx); legacy && strings.Contains(part.Compact(), "?") {
				env.Tell("warning: this server sends ? for every letter beyond Latin-1; look for that before you put this back")
			}
			return r.printTree(part)
		}),
	})
	return command
}

func newCordraDesignPutCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	command := &cobra.Command{
		Use: "put [PATH] FILE", Short: "Replace the design or part of it", Args: cli.Takes(1, 2),
		Example: "  kartotek cordra design get uiConfig > ui.json && $EDITOR ui.json\n  kartotek cordra design put uiConfig ui.json",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			value, err := r.readJSON(args[len(args)-1])
			if err != nil {
				return err
			}
			path := record.ParsePath(strings.Join(args[:len(args)-1], ""))
			if legacy, err := r.server.IsLegacy(ctx); err != nil {
				return err
			} else if !legacy {
				return r.putDesign(ctx, path, value, ahead)
			}
			part := path.String()
			if err := cordra.CheckLegacyDesign(part, value); err != nil {
				return cli.WithCode(cli.ExitUsage, err)
			}
			return ahead.Do(ctx, env.Streams, r.Session, "Replace all of "+part+"? This cannot be undone.", "replaced "+part, func() error {
				return r.server.PutLegacyDesign(ctx, part, value)
			})
		}),
	}
	ahead.AddTo(command)
	return command
}

// putDesign asks although undo can follow, since a setting can lock the administrator out.
func (r cordraRun) putDesign(ctx context.Context, path record.Path, value *record.Node, ahead cli.Confirmation) error {
	base, recordType, err := r.Saver().Read(ctx, cordra.DesignID)
	if err != nil {
		return err
	}
	content := cordra.With(base.Content, path, value)
	if content.Kind() != record.Object {
		return cli.Usagef("the design must stay a JSON object, and have a group to hold the part; put the whole group")
	}
	plan := save.Prepare(recordType, &base, content)
	if plan.IsEmpty() {
		r.console.Tell("The design is like that already, so nothing was saved")
		return nil
	}
	for _, change := range plan.Changes() {
		r.console.Print(change.String())
	}
	if err = ahead.Ask(ctx, r.console, r.Session, "Change these settings of the server?"); err == nil {
		_, err = saving.Save(ctx, r.console, r.Session, plan, ops.SaveOptions{Options: save.Options{DryRun: ahead.DryRun}})
	}
	if err == nil {
		r.console.TellDone(ahead.DryRun, "saved the design")
	}
	return err
}

func newCordraHandlesCommand(env *cli.Env) *cobra.Command {
	type line struct {
		InProgress bool      `json:"in_progress"`
		Total      int64     `json:"total"`
		Done       int64     `json:"done"`
		Failed     int64     `json:"failed"`
		Started    time.Time `json:"started,omitzero"`
	}
	var (
		asJSON bool
		ahead  cli.Confirmation
	)
	status := &cobra.Command{
		Use: "status", Short: "Print the progress of the update", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			update, err := r.server.HandleUpdate(ctx)
			state := line{InProgress: update.InProgress, Total: update.Total, Done: update.Progress, Failed: update.ExceptionCount}
			if update.StartTime > 0 {
				state.Started = time.UnixMilli(update.StartTime).UTC()
			}
			switch {
			case err != nil:
			case asJSON:
				env.PrintJSON(state)
			case state.Started.IsZero():
				env.Print("No update has been made since the server started")
			default:
				env.Print(fmt.Sprintf("%s: %d of %d handles, %d failed; started %s", map[bool]string{true: "Running", false: "Finished"}[state.InProgress],
					state.Done, state.Total, state.Failed, state.Started.Local().Format(time.DateTime)))
			}
			return err
		}),
	}
	cli.JSONFlag(status, &asJSON)
	update := &cobra.Command{
		Use: "update", Short: "Rewrite every handle record on the server, in the background", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			return ahead.Do(ctx, env.Streams, r.Session, "Replace every handle record by one made from today's handleMintingConfig?",
				r.Wording.Sprintf("started the update; %s follows it", hint.Command("cordra handles status")), func() error { return r.server.UpdateHandles(ctx) })
		}),
	}
	ahead.AddTo(update)
	command := cli.NewGroupCommand("handles", "Update all handle records after changing how they are minted")
	command.AddCommand(status, update)
	return command
}

func newCordraReindexCommand(env *cli.Env) *cobra.Command {
	var (
		query    string
		unlocked bool
		ahead    cli.Confirmation
	)
	command := &cobra.Command{
		Use: "reindex (ID... | --query LUCENE)", Short: "Reindex records",
		Example: "  kartotek cordra reindex --query '*:*'",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			if (query == "") == (len(args) == 0) {
				return cli.Usagef("give ids or --query, but not both")
			}
			var ids []string
			for _, reference := range args {
				ids = append(ids, r.Resolve(reference))
			}
			if query != "" {
				if err := client.List(ctx, r.server, client.Harvest{Query: client.Query{Text: query, Raw: true}}, func(batch client.Batch) error {
					for _, hit := range batch.Records {
						ids = append(ids, hit.ID)
					}
					return nil
				}); err != nil {
					return err
				}
			}
			return ahead.Do(ctx, env.Streams, r.Session, "", "indexed "+text.Count(len(ids), "record")+" again", func() error {
				done, err := r.server.ReindexAll(ctx, ids, !unlocked)
				if err != nil && done > 0 {
					return cli.WithCode(cli.ExitPartly, fmt.Errorf("only %d of %d records were indexed: %w", done, len(ids), err))
				}
				return err
			})
		}),
	}
	command.Flags().StringVar(&query, "query", "", "reindex the records that match this `LUCENE` query")
	command.Flags().BoolVar(&unlocked, "no-lock", false, "run faster by not locking records; use only while nobody is writing")
	cli.DryRunFlag(command, &ahead.DryRun)
	return command
}

func newCordraStatusCommand(env *cli.Env) *cobra.Command {
	type line struct {
		cordra.Startup
		Product string `json:"product,omitempty"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "status", Short: "Print the server's startup state and version; exit 1 if it is not up", Args: cli.Takes(0, 0),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, _ []string) error {
			startup, err := r.server.Startup(ctx)
			if err != nil {
				return err
			}
			state := line{Startup: startup}
			facts, err := r.server.Describe(ctx)
			state.Product = facts.Product
			if err == nil && r.Profile.User != "" {
				r.Secrets.Ask = nil // the state is worth having without a password
				product, _ := r.server.Product(ctx)
				state.Product = cmp.Or(product, state.Product)
			}
			if asJSON {
				env.PrintJSON(state)
				return err
			}
			rows := [][]string{{"state", state.State}}
			for _, part := range slices.Sorted(maps.Keys(state.Details)) {
				rows = append(rows, []string{part, state.Details[part]})
			}
			if err == nil {
				rows = append(rows, []string{"product", state.Product})
			}
			env.PrintTable(rows)
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}
