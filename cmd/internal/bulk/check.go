package bulk

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

type findingLine struct {
	ID      string           `json:"id"`
	Type    string           `json:"type"`
	Title   string           `json:"title"`
	Kind    bulk.FindingKind `json:"kind"`
	Path    string           `json:"path"`
	Message string           `json:"message"`
	Other   string           `json:"other,omitempty"`
}

func newCheckCommand(env *cli.Env) *cobra.Command {
	var (
		which  listing.Selection
		asJSON bool
	)
	command := &cobra.Command{
		Use: "check [ID]...", Short: "Find invalid records, broken links and likely duplicates",
		Long: "Find records that are invalid under the current definition, broken links and likely duplicates. The exit code is 3 if any are found.\n" +
			"In a local catalogue, the records' files are also compared with their checksums.\n" + listing.SelectionHelp,
		Example: "  kartotek check --type Book",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			engine, selection, err := which.Open(ctx, env.Streams, s, args)
			if err != nil {
				return err
			}
			findings, faulty, last := 0, 0, ""
			checked, err := engine.Check(ctx, selection, func(f bulk.Finding) error {
				findings++
				if f.ID != last {
					faulty++
				}
				printFinding(env.Streams, f, f.ID != last, asJSON)
				last = f.ID
				return env.OutputErr
			})
			if err == nil && findings > 0 {
				return cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s in %d of %s", text.Count(findings, "finding"), faulty, text.Count(checked, "record")))
			} else if err == nil {
				env.Tell("Nothing is wrong with %s", text.Count(checked, "record"))
			}
			return err
		}),
	}
	which.AddSliceTo(command)
	cli.JSONFlag(command, &asJSON)
	return command
}

func printFinding(console *cli.Streams, f bulk.Finding, isFirstOfRecord, asJSON bool) {
	if asJSON {
		console.PrintJSON(findingLine{f.ID, f.Type, f.Title, f.Kind, f.Path.String(), f.Message, f.Other})
		return
	}
	if isFirstOfRecord {
		console.Print(strings.TrimSpace(f.ID + "  " + text.Shorten(f.Title, 60)))
	}
	if len(f.Path) > 0 {
		f.Message = f.Path.String() + ": " + f.Message
	}
	console.Print("    " + f.Message)
}
