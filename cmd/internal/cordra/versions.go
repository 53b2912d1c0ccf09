package cordra

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newCordraVersionsCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("versions", "List, create, compare and restore a record's published versions")
	command.AddCommand(newCordraVersionsListCommand(env), newCordraVersionsMakeCommand(env), newCordraVersionsDiffCommand(env), newCordraVersionsRestoreCommand(env))
	return command
}

func newCordraVersionsListCommand(env *cli.Env) *cobra.Command {
	type line struct {
		ID string    `json:"id"`
		At time.Time `json:"at"`
		By string    `json:"by"`
		// Number counts from the oldest, as the workbench does.
		Number int `json:"number"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "list ID", Short: "List a record's versions, newest first; use `get` to print one", Args: cli.Takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			versions, err := ops.Versions(ctx, r.Session, r.Resolve(args[0]))
			var lines []line
			for i, version := range versions {
				lines = append(lines, line{version.ID, version.At.UTC(), version.By, len(versions) - i})
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string {
				if user := r.UserRecord(l.By); user != "" && cli.IsTerminal(env.Stdout) {
					l.By = schema.NameLink(env.Titles(user), l.By)
				}
				return []string{l.ID, l.At.Local().Format(time.DateTime), l.By, "version " + strconv.Itoa(l.Number)}
			})
			if err == nil && len(lines) == 0 && !asJSON {
				env.Tell("There are no versions of %s; %s makes one", r.Resolve(args[0]), hint.Command("cordra versions make"))
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraVersionsMakeCommand(env *cli.Env) *cobra.Command {
	var (
		dryRun       bool
		versionID    string
		withoutFiles bool
	)
	command := &cobra.Command{
		Use: "make ID", Short: "Create a version from a record's current state, and print its id", Args: cli.Takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			found, err := r.Get(ctx, args[0])
			if err != nil {
				return err
			}
			made, err := ops.MakeVersion(ctx, r.Session, found, versionID, !withoutFiles, dryRun)
			if err != nil {
				return err
			}
			if !dryRun {
				env.PrintExact(made.ID)
			}
			env.TellDone(dryRun, "made a version of "+found.ID)
			return nil
		}),
	}
	command.Flags().StringVar(&versionID, "id", "", "the `HANDLE` of the new version")
	command.Flags().BoolVar(&withoutFiles, "without-files", false, "do not include the record's files in the version")
	cli.DryRunFlag(command, &dryRun)
	return command
}

// version reads one of a record's own versions, by its id or its number, or for "" the latest.
func (r cordraRun) version(ctx context.Context, id, reference string) (client.Record, *schema.Type, error) {
	versions, err := ops.Versions(ctx, r.Session, id)
	if err != nil {
		return client.Record{}, nil, err
	}
	at := slices.IndexFunc(versions, func(v client.Version) bool { return reference == "" || v.ID == r.Resolve(reference) })
	if number, err := strconv.Atoi(reference); err == nil && number >= 1 && number <= len(versions) {
		at = len(versions) - number
	}
	if at < 0 {
		return client.Record{}, nil, hint.With(client.Errorf(client.ErrNotFound, "%s has no %s", id, strings.TrimSpace("version "+reference)),
			"%s lists those that there are", hint.Command("cordra versions list %s", id))
	}
	return r.Saver().Read(ctx, versions[at].ID)
}

func newCordraVersionsDiffCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Path   string `json:"path"`
		Label  string `json:"label"`
		Old    string `json:"old"`
		New    string `json:"new"`
		change schema.Change
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "diff ID [OLD [NEW]]", Short: "Compare two versions field by field", Args: cli.Takes(1, 3),
		Long: "Compare two versions field by field. OLD defaults to the latest version, and NEW to the current record.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			id, named := r.Resolve(args[0]), slices.Concat(args[1:], []string{"", ""})
			older, oldType, err := r.version(ctx, id, named[0])
			if err != nil {
				return err
			}
			newer, newType, err := r.Saver().Read(ctx, id)
			if err == nil && named[1] != "" {
				newer, newType, err = r.version(ctx, id, named[1])
			}
			if err != nil {
				return err
			}
			if older.Type != newer.Type {
				env.Tell("The type has changed from %s to %s", older.Type, newer.Type)
			}
			var lines []line
			for _, change := range oldType.ChangesInto(newType, older.Content, newer.Content) {
				before, after := change.Values(nil)
				lines = append(lines, line{change.Path().String(), change.Label(), before, after, change})
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.change.Describe(env.Titles)} })
			if len(lines) == 0 {
				env.Tell("No field differs")
			}
			return nil
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraVersionsRestoreCommand(env *cli.Env) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "restore ID VERSION", Short: "Restore a record's content from a version; its files are not changed", Args: cli.Takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			base, _, err := r.Saver().Read(ctx, r.Resolve(args[0]))
			if err != nil {
				return err
			}
			frozen, recordType, err := r.version(ctx, base.ID, args[1])
			if err != nil {
				return err
			}
			content := ops.RestoredContent(recordType, frozen.Content, base.Content)
			done, err := saving.Save(ctx, env.Streams, r.Session, save.Prepare(recordType, &base, content), ops.SaveOptions{Options: options})
			if err == nil {
				saving.TellChanges(env.Streams, done, options.DryRun)
			}
			return err
		}),
	}
	saving.Flags(command, &options)
	cli.ErasingFlag(command)
	return command
}

func newCordraRetypeCommand(env *cli.Env) *cobra.Command {
	var (
		wanted  saving.Edits
		options save.Options
	)
	command := &cobra.Command{
		Use: "retype ID TYPE", Short: "Change a record's type, keeping its values", Args: cli.Takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			base, oldType, err := r.Saver().Read(ctx, r.Resolve(args[0]))
			if err != nil {
				return err
			}
			target, err := saving.FindType(ctx, r.Session, args[1])
			if err != nil {
				return err
			}
			content, err := ops.Retype(r.Session, base, oldType, target)
			if err != nil {
				return err
			}
			content, err = wanted.Apply(target, content)
			if err != nil {
				return err
			}
			if warning, err := ops.RetypeWarning(ctx, r.Session, base, target); err != nil {
				return err
			} else if warning != "" {
				env.Tell("warning: %s", text.Visible(warning))
			}
			done, err := saving.Save(ctx, env.Streams, r.Session, save.Prepare(target, &base, content), ops.SaveOptions{Options: options})
			if err == nil {
				saving.TellChanges(env.Streams, done, options.DryRun)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&wanted.Set, "set", nil, "also set a field that the new type needs, as `PATH=VALUE`")
	command.Flags().StringArrayVar(&wanted.Unset, "unset", nil, "also remove the value at `PATH`, for a field that the new type does not allow")
	saving.Flags(command, &options)
	cli.ErasingFlag(command)
	return command
}
