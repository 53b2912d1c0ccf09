package main

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/schema"
)

func newCordraVersionsCommand(env *environment) *cobra.Command {
	command := newGroupCommand("versions", "List, make, compare and restore a record's published versions")
	command.AddCommand(newCordraVersionsListCommand(env), newCordraVersionsMakeCommand(env), newCordraVersionsDiffCommand(env), newCordraVersionsRestoreCommand(env))
	return command
}

func newCordraVersionsListCommand(env *environment) *cobra.Command {
	type line struct {
		ID string    `json:"id"`
		At time.Time `json:"at"`
		By string    `json:"by"`
		// Number counts from the oldest, as the workbench does.
		Number int `json:"number"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "list ID", Short: "List a record's versions, the latest first; `get` prints one", Args: takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			versions, err := ops.Versions(ctx, r.Session, r.Resolve(args[0]))
			var lines []line
			for i, version := range versions {
				lines = append(lines, line{version.ID, version.At.UTC(), version.By, len(versions) - i})
			}
			printLines(env.streams, asJSON, lines, func(l line) []string {
				return []string{l.ID, l.At.Local().Format(time.DateTime), l.By, "version " + strconv.Itoa(l.Number)}
			})
			if err == nil && len(lines) == 0 && !asJSON {
				env.tell("There are no versions of %s; %s makes one", r.Resolve(args[0]), hint.Command("cordra versions make"))
			}
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newCordraVersionsMakeCommand(env *environment) *cobra.Command {
	var (
		dryRun       bool
		versionID    string
		withoutFiles bool
	)
	command := &cobra.Command{
		Use: "make ID", Short: "Freeze a copy of a record as it is now, and print its id", Args: takes(1, 1),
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
				env.printExact(made.ID)
			}
			env.tellDone(dryRun, "made a version of "+found.ID)
			return nil
		}),
	}
	command.Flags().StringVar(&versionID, "id", "", "the `HANDLE` to give the version")
	command.Flags().BoolVar(&withoutFiles, "without-files", false, "leave the record's files out of the version")
	dryRunFlag(command, &dryRun)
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

func newCordraVersionsDiffCommand(env *environment) *cobra.Command {
	type line struct {
		Path  string `json:"path"`
		Label string `json:"label"`
		Old   string `json:"old"`
		New   string `json:"new"`
		words string
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "diff ID [OLD [NEW]]", Short: "Compare two versions field by field", Args: takes(1, 3),
		Long: "Compare two versions field by field. OLD is the latest version unless given, and NEW the record as it is now.",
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
				env.tell("The type has changed from %s to %s", older.Type, newer.Type)
			}
			var lines []line
			for _, change := range oldType.ChangesInto(newType, older.Content, newer.Content) {
				before, after := change.Values(nil)
				lines = append(lines, line{change.Path().String(), change.Label(), before, after, change.String()})
			}
			if printLines(env.streams, asJSON, lines, func(l line) []string { return []string{l.words} }); len(lines) == 0 {
				env.tell("No field differs")
			}
			return nil
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newCordraVersionsRestoreCommand(env *environment) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "restore ID VERSION", Short: "Give a record the content of one of its versions; its files stay as they are", Args: takes(2, 2),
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
			done, err := saveAndTell(ctx, env.streams, r.Session, save.Prepare(recordType, &base, content), ops.SaveOptions{Options: options})
			if err == nil {
				tellChanges(env.streams, done, options.DryRun)
			}
			return err
		}),
	}
	saveFlags(command, &options)
	erasingFlag(command)
	return command
}

func newCordraRetypeCommand(env *environment) *cobra.Command {
	var (
		wanted  edits
		options save.Options
	)
	command := &cobra.Command{
		Use: "retype ID TYPE", Short: "Change a record's type; its values stay", Args: takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			base, oldType, err := r.Saver().Read(ctx, r.Resolve(args[0]))
			if err != nil {
				return err
			}
			target, err := findType(ctx, r.Session, args[1])
			if err != nil {
				return err
			}
			content, err := ops.Retype(r.Session, base, oldType, target)
			if err != nil {
				return err
			}
			content, err = wanted.apply(target, content)
			if err != nil {
				return err
			}
			done, err := saveAndTell(ctx, env.streams, r.Session, save.Prepare(target, &base, content), ops.SaveOptions{Options: options})
			if err == nil {
				tellChanges(env.streams, done, options.DryRun)
			}
			return err
		}),
	}
	command.Flags().StringArrayVar(&wanted.set, "set", nil, "also set a field that the new type needs, as `PATH=VALUE`")
	command.Flags().StringArrayVar(&wanted.unset, "unset", nil, "also remove the value at a `PATH` that the new type does not allow")
	saveFlags(command, &options)
	erasingFlag(command)
	return command
}
