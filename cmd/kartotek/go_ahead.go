package main

import (
	"context"
	"sync"

	"github.com/spf13/cobra"

	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

// goAhead is the gate before a write that does not take the save path, and that no server can try out.
type goAhead struct{ dryRun, yes bool }

func (g *goAhead) addTo(command *cobra.Command) {
	dryRunFlag(command, &g.dryRun)
	yesFlag(command, &g.yes)
}

// ask checks that the profile may write, and puts the question unless that is "".
func (g goAhead) ask(ctx context.Context, console *streams, s *session.Session, question string) error {
	if err := s.Saver().Allow(ctx, save.Update); err != nil || question == "" || g.yes || g.dryRun {
		return err
	}
	return console.confirm(ctx, question)
}

// do asks, writes unless this is a dry run, and tells what was done.
func (g goAhead) do(ctx context.Context, console *streams, s *session.Session, question, done string, write func() error) error {
	err := g.ask(ctx, console, s, question)
	if err == nil && !g.dryRun {
		err = write()
	}
	if err == nil {
		console.tellDone(g.dryRun, done)
	}
	return err
}

// erasingFlag is --yes for a command that has no other question to ask.
func erasingFlag(command *cobra.Command) {
	command.Flags().BoolP("yes", "y", false, "do not ask before a write that may erase values which the server hides")
}

// erasingGate asks once, however many records the command writes.
func (s *streams) erasingGate(command *cobra.Command) func(context.Context, error) error {
	var (
		once   sync.Once
		answer error
	)
	return func(ctx context.Context, danger error) error {
		if yes, _ := command.Flags().GetBool("yes"); yes { // a command without the flag asks
			return nil
		}
		question := text.Capitalise(danger.Error()) + ". Go ahead?"
		if !isTerminal(s.stdin) {
			return s.confirm(ctx, question)
		}
		once.Do(func() { answer = s.confirm(ctx, question) })
		return answer
	}
}
