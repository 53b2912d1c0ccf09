package main

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// What `drafts`, `outbox` and `history` share.

type editLine struct {
	Number  int64              `json:"number"`
	ID      string             `json:"id"`
	Type    string             `json:"type"`
	Title   string             `json:"title"`
	At      time.Time          `json:"at"`
	Changes []store.Difference `json:"changes"`
	Part    store.Part         `json:"part,omitempty"`
}

func lineOf(edit store.Edit) editLine {
	return editLine{edit.Number, edit.ID, edit.Type, edit.Title, edit.At.UTC(), edit.Differences, edit.Part}
}

func rowOf(edit store.Edit, rest ...string) []string {
	return append([]string{strconv.FormatInt(edit.Number, 10), edit.Name(), text.Shorten(edit.Title, 40)}, rest...)
}

func printDifferences(console *streams, indent string, edit store.Edit) {
	for _, d := range edit.Differences {
		console.print(indent + schema.DescribeChange(d.Path, d.Old, d.New))
	}
}

func printContent(console *streams, content *record.Node) error {
	if content == nil {
		return withCode(exitNotFound, errors.New("there was no record then, so there is nothing to print"))
	}
	return console.printValue(record.Prune(content), "json", false, false)
}

func parseNumber(written, listedBy string) (int64, error) {
	number, err := strconv.ParseInt(written, 10, 64)
	if err != nil || number < 1 {
		return 0, hint.With(usagef("%q is not a number", written), "give one of those that %s lists", hint.Command("%s", listedBy))
	}
	return number, nil
}

// numbered is the work of a command whose one argument is a number from a list.
func numbered(listedBy string, run func(context.Context, *session.Session, int64) error) func(context.Context, *session.Session, []string) error {
	return func(ctx context.Context, s *session.Session, args []string) error {
		number, err := parseNumber(args[0], listedBy)
		if err != nil {
			return err
		}
		return run(ctx, s, number)
	}
}

// newShowEditCommand makes the `show` of drafts or of the outbox.
func newShowEditCommand(env *environment, listedBy, short, contentHelp string, read func(context.Context, *session.Session, int64) (store.Edit, error)) *cobra.Command {
	var content bool
	command := &cobra.Command{
		Use: "show NUMBER", Short: short, Args: takes(1, 1),
		RunE: env.inSession(numbered(listedBy, func(ctx context.Context, s *session.Session, number int64) error {
			edit, err := read(ctx, s, number)
			if err == nil && content {
				return printContent(env.streams, edit.After)
			}
			printDifferences(env.streams, "", edit)
			return err
		})),
	}
	command.Flags().BoolVar(&content, "content", false, contentHelp)
	return command
}

// discard asks, unless told not to, and then does it.
func (s *streams) discard(ctx context.Context, what string, yes, dryRun bool, remove func() error) (err error) {
	if !yes && !dryRun {
		err = s.confirm(ctx, "Discard "+what+"? This cannot be undone.")
	}
	if err == nil && !dryRun {
		err = remove()
	}
	if err == nil {
		s.tellDone(dryRun, "discarded "+what)
	}
	return err
}
