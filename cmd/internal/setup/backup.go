package setup

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/backup"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

func newBackupCommand(env *cli.Env) *cobra.Command {
	var restore, dryRun, yes bool
	command := &cobra.Command{
		Use: "backup [--restore] FILE", Short: "Back up the data stored on this machine to one file, or restore it", Args: cli.Takes(1, 1),
		Long: "Back up profiles, local catalogues, drafts, the outbox, history, templates and searches to one file.\n" +
			"Passwords, tokens and offline copies are not included. Other kartotek processes can keep running, even during a restore.\n\n" +
			"A restore asks for confirmation and backs up what it replaces. Anything that is not in the backup is left unchanged.",
		Example: "  kartotek backup kartotek.zip\n  kartotek backup --restore kartotek.zip",
		RunE: env.Action(func(ctx context.Context, args []string) error {
			if args[0] == "-" || args[0] == "" {
				return cli.Usagef("a backup is a file, not standard input or output; give its name, such as kartotek.zip")
			}
			home, err := env.Workspace.Backups()
			if err != nil {
				return err
			}
			if restore {
				return restoreBackup(ctx, env, home, args[0], dryRun, yes)
			}
			return writeBackup(ctx, env.Streams, home, args[0], dryRun, yes)
		}),
	}
	command.Flags().BoolVar(&restore, "restore", false, "restore the backup in FILE")
	cli.DryRunFlag(command, &dryRun)
	cli.YesFlag(command, &yes)
	return command
}

func writeBackup(ctx context.Context, console *cli.Streams, home backup.Home, file string, dryRun, yes bool) error {
	parts, strays, err := home.Parts()
	if err != nil {
		return err
	}
	if len(parts) == 0 {
		return errors.New("nothing is stored yet, so no backup was written; if you expected something, check KARTOTEK_HOME")
	}
	destroys, err := home.CheckTarget(file)
	if err != nil {
		return err
	}
	for _, stray := range strays {
		console.Tell("warning: %s cannot be a profile's catalogue, and is left out", stray)
	}
	if dryRun {
		if destroys {
			console.Tell("warning: %s is not a kartotek backup, and would be overwritten", file)
		}
		console.TellDone(dryRun, fmt.Sprintf("backed up %s to %s", listParts(parts), file))
		return nil
	}
	if destroys && !yes {
		if err := console.Confirm(ctx, "Overwrite "+file+", which is not a kartotek backup?"); err != nil {
			return err
		}
	}
	size, err := home.Write(ctx, file, parts)
	if worse, is := errors.AsType[*backup.WorseError](err); is {
		console.Tell("warning: %s holds more of %s than this machine does; restore it to get that back, or give the new backup another name", file, listParts(worse.Lacking))
		if !yes {
			if err := console.Confirm(ctx, "Replace "+file+" all the same?"); err != nil {
				return err
			}
		}
		size, err = home.Overwrite(ctx, file, parts)
	}
	if err == nil {
		console.TellDone(dryRun, fmt.Sprintf("backed up %s to %s (%s)", listParts(parts), file, text.Size(size)))
	}
	return err
}

func restoreBackup(ctx context.Context, env *cli.Env, home backup.Home, file string, dryRun, yes bool) error {
	restore, err := home.Prepare(ctx, file)
	if err != nil {
		return err
	}
	defer restore.Close()
	tellOfRestore(env.Streams, restore)
	source := "the backup of " + restore.Created.Local().Format("2006-01-02 15:04")
	if dryRun {
		if len(restore.Replaced) > 0 {
			source += ", replacing " + listParts(restore.Replaced)
		}
		env.TellDone(dryRun, fmt.Sprintf("restored %s from %s", listParts(restore.Parts), source))
		return nil
	}
	if len(restore.Replaced) > 0 && !yes {
		if err := env.Confirm(ctx, fmt.Sprintf("Replace %s with %s?", listParts(restore.Replaced), source)); err != nil {
			return err
		}
	}
	env.MustFinish.Store(true)
	outcome, err := restore.Apply(ctx)
	if len(outcome.Restored) > 0 {
		env.TellDone(dryRun, fmt.Sprintf("restored %s from %s", listParts(outcome.Restored), source))
	}
	for _, path := range outcome.Damaged {
		env.Tell("A damaged file was kept as %s; restart any kartotek that had it open", path)
	}
	if outcome.Safety != "" {
		env.Tell("To undo this, restore %s", outcome.Safety)
	}
	if restore.Unsent > 0 && len(outcome.Restored) > 0 {
		env.Tell("warning: the restored outbox holds %s that may have been sent since; look over %s before %s", text.Count(restore.Unsent, "save"), hint.Command("outbox"), hint.Command("push"))
	}
	if err != nil && len(outcome.Restored) > 0 {
		return cli.WithCode(cli.ExitPartly, fmt.Errorf("did not restore %s: %w", listParts(restore.Parts[len(outcome.Restored):]), err))
	}
	return err
}

func tellOfRestore(console *cli.Streams, restore *backup.Restore) {
	for _, part := range restore.Blank {
		console.Tell("warning: %s was an empty file when the backup was made, and is not restored; use an earlier backup for it", part)
	}
	if len(restore.Left) > 0 {
		console.Tell("Not in the backup, and left alone: %s", listParts(restore.Left))
	}
	if len(restore.Profiles.Kept) > 0 {
		console.Tell("Profiles that are not in the backup are kept: %s", strings.Join(restore.Profiles.Kept, ", "))
	}
	for _, name := range restore.Profiles.Displaced {
		console.Tell("warning: the backup has another repository by the name %s, which takes that profile's place", name)
	}
	for _, name := range restore.Profiles.Commands {
		console.Tell("warning: the backup gives the profile %s a secret_command, which kartotek will run; restore only a backup that you trust", name)
	}
}

func listParts(parts []backup.Part) string {
	var names []string
	for _, part := range parts {
		names = append(names, part.String())
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
