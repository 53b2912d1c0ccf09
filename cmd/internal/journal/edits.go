package journal

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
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

func printContent(console *cli.Streams, content *record.Node) error {
	if content == nil {
		return cli.WithCode(cli.ExitNotFound, errors.New("there was no record then, so there is nothing to print"))
	}
	return console.PrintValue(record.Prune(content), "json", false, false)
}

// newShowEditCommand makes the `show` of drafts or of the outbox.
func newShowEditCommand(env *cli.Env, listedBy, short, contentHelp string, read func(context.Context, *session.Session, int64) (store.Edit, error)) *cobra.Command {
	var content bool
	command := &cobra.Command{
		Use: "show NUMBER", Short: short, Args: cli.Takes(1, 1),
		RunE: env.InSession(cli.Numbered(listedBy, func(ctx context.Context, s *session.Session, number int64) error {
			edit, err := read(ctx, s, number)
			if err == nil && content {
				return printContent(env.Streams, edit.After)
			}
			env.NeverAsks = true
			cli.PrintDifferences(env.Streams, "", edit)
			return err
		})),
	}
	command.Flags().BoolVar(&content, "content", false, contentHelp)
	return command
}
