package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

func ParseNumber(written, listedBy string) (int64, error) {
	number, err := strconv.ParseInt(written, 10, 64)
	if err != nil || number < 1 {
		return 0, hint.With(Usagef("%q is not a number", written), "give one of those that %s lists", hint.Command("%s", listedBy))
	}
	return number, nil
}

// Numbered is the work of a command whose one argument is a number from a list.
func Numbered(listedBy string, run func(context.Context, *session.Session, int64) error) func(context.Context, *session.Session, []string) error {
	return func(ctx context.Context, s *session.Session, args []string) error {
		number, err := ParseNumber(args[0], listedBy)
		if err != nil {
			return err
		}
		return run(ctx, s, number)
	}
}

// ErasingFlag is --yes for a command that has no other question to ask.
func ErasingFlag(command *cobra.Command) {
	command.Flags().BoolP("yes", "y", false, "do not ask before a write that may erase values hidden by the server")
}

func SliceFlags(command *cobra.Command, slice *client.Slice) {
	flags := command.Flags()
	flags.StringVar(&slice.Set, "set", "", "OAI-PMH: only records in this `SET`")
	flags.StringVar(&slice.From, "from", "", "OAI-PMH: only records changed on or after this `DATE`")
	flags.StringVar(&slice.Until, "until", "", "OAI-PMH: only records changed on or before this `DATE`")
}

// NewGroupCommand makes a command that only holds others.
func NewGroupCommand(name, short string) *cobra.Command {
	return &cobra.Command{Use: name, Short: short, Args: NoSubcommand, RunE: func(command *cobra.Command, _ []string) error { return command.Help() }}
}

func NoSubcommand(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if similar := command.SuggestionsFor(args[0]); len(similar) > 0 {
		return fmt.Errorf("there is no command %q (did you mean %s?)", args[0], similar[0])
	}
	return fmt.Errorf("there is no command %q", args[0])
}

const AnyNumber = -1

// Takes checks the number of arguments, and shows the command's form if it is wrong.
func Takes(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || most != AnyNumber && len(args) > most {
			return fmt.Errorf("the form is `%s`", strings.TrimSuffix(command.UseLine(), " [flags]"))
		}
		return nil
	}
}

func DryRunFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVar(value, "dry-run", false, "show what would happen without changing anything")
}

func JSONFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVar(value, "json", false, "print one JSON object per line")
}

func YesFlag(command *cobra.Command, value *bool) {
	command.Flags().BoolVarP(value, "yes", "y", false, "do not ask for confirmation")
}

func ParallelFlag(command *cobra.Command, value *int) {
	command.Flags().IntVar(value, "parallel", bulk.DefaultParallel, "send up to `N` requests at a time")
}

func ParsePaths(written []string) []record.Path {
	paths := make([]record.Path, len(written))
	for i, path := range written {
		paths[i] = record.ParsePath(path)
	}
	return paths
}
