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
	ID        string           `json:"id"`
	Type      string           `json:"type"`
	Title     string           `json:"title"`
	Kind      bulk.FindingKind `json:"kind"`
	Path      string           `json:"path"`
	Message   string           `json:"message"`
	Other     string           `json:"other,omitempty"`
	Certainty float64          `json:"certainty,omitempty"`
	Verdict   string           `json:"verdict,omitempty"`
	Reasons   []string         `json:"reasons,omitempty"`
}

func newCheckCommand(env *cli.Env) *cobra.Command {
	var (
		which  listing.Selection
		asJSON bool
		marks  distinctFlags
	)
	command := &cobra.Command{
		Use: "check [ID]...", Short: "Find invalid records, broken links and likely duplicates",
		Long: "Find records that are invalid under the current definition, broken links and likely duplicates. The exit code is 3 if any are found.\n" +
			"In a local catalogue, the records' files are also compared with their checksums.\n" +
			"Up to 50 selected records are also compared with those outside the selection.\n" + listing.SelectionHelp,
		Example: "  kartotek check --type Book\n  kartotek check --not-duplicates person/7 person/12",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			if marks.isAsked() {
				return marks.run(ctx, env, s, args, asJSON)
			}
			engine, selection, err := which.Open(ctx, env.Streams, s, args)
			if err != nil {
				return err
			}
			findings, faulty, last := 0, map[string]bool{}, ""
			checked, err := engine.Check(ctx, selection, func(f bulk.Finding) error {
				findings++
				faulty[f.ID] = true
				printFinding(env.Streams, f, f.ID != last, asJSON)
				last = f.ID
				return env.OutputErr
			})
			if isAmongFew := checked.Compared == bulk.AmongChecked; err == nil && checked.Records > 0 && (s.Copy != nil || isAmongFew) {
				env.Tell("Duplicates were looked for in %s", checked.Compared)
			}
			if err == nil && findings > 0 {
				return cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s in %d of %s", text.Count(findings, "finding"), len(faulty), text.Count(checked.Records, "record")))
			} else if err == nil {
				env.Tell("Nothing is wrong with %s", text.Count(checked.Records, "record"))
			}
			return err
		}),
	}
	which.AddSliceTo(command)
	marks.addTo(command)
	cli.JSONFlag(command, &asJSON)
	return command
}

func printFinding(console *cli.Streams, f bulk.Finding, isFirstOfRecord, asJSON bool) {
	if asJSON {
		verdict := text.If(f.Kind == bulk.Duplicate, f.Likeness.Word())
		console.PrintJSON(findingLine{f.ID, f.Type, f.Title, f.Kind, f.Path.String(), f.Message, f.Other, f.Likeness.Certainty, verdict, f.Likeness.Reasons})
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
