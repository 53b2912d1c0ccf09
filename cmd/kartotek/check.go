package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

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

func newCheckCommand(env *environment) *cobra.Command {
	var (
		which  selecting
		asJSON bool
	)
	command := &cobra.Command{
		Use: "check [ID]...", Short: "Find records that fail today's definition, links to nothing, and likely duplicates",
		Long:    "Find records that fail today's definition, links to nothing, and likely duplicates. The exit code is 3 if there are any.\n" + selectingHelp,
		Example: "  kartotek check --type Book",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			engine, selection, err := which.open(ctx, env.streams, s, args)
			if err != nil {
				return err
			}
			findings, faulty, last := 0, 0, ""
			checked, err := engine.Check(ctx, selection, func(f bulk.Finding) error {
				if findings++; f.ID != last {
					faulty++
				}
				printFinding(env.streams, f, f.ID != last, asJSON)
				last = f.ID
				return env.outputErr
			})
			if err == nil && findings > 0 {
				return withCode(exitInvalid, fmt.Errorf("%s in %d of %s", text.Count(findings, "finding"), faulty, text.Count(checked, "record")))
			} else if err == nil {
				env.tell("Nothing is wrong with %s", text.Count(checked, "record"))
			}
			return err
		}),
	}
	which.addSliceTo(command)
	jsonFlag(command, &asJSON)
	return command
}

func printFinding(console *streams, f bulk.Finding, isFirstOfRecord, asJSON bool) {
	if asJSON {
		console.printJSON(findingLine{f.ID, f.Type, f.Title, f.Kind, f.Path.String(), f.Message, f.Other})
		return
	}
	if isFirstOfRecord {
		console.print(strings.TrimSpace(f.ID + "  " + text.Shorten(f.Title, 60)))
	}
	if len(f.Path) > 0 {
		f.Message = f.Path.String() + ": " + f.Message
	}
	console.print("    " + f.Message)
}
