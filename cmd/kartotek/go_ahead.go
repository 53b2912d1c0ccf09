package main

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/internal/save"
	"kartotek/internal/session"
)

// goAhead is the gate before a write that does not take the save path, and that no server can try out.
type goAhead struct{ dryRun, yes bool }

func (g *goAhead) addTo(command *cobra.Command) {
	dryRunFlag(command, &g.dryRun)
	yesFlag(command, &g.yes)
}

// ask checks that the profile may write, and puts the question unless that is "".
func (g goAhead) ask(ctx context.Context, env *environment, s *session.Session, question string) error {
	if err := s.Saver().Allow(ctx, save.Update); err != nil || question == "" || g.yes || g.dryRun {
		return err
	}
	return env.confirm(ctx, question)
}

// do asks, writes unless this is a dry run, and tells what was done.
func (g goAhead) do(ctx context.Context, env *environment, s *session.Session, question, done string, write func() error) error {
	err := g.ask(ctx, env, s, question)
	if err == nil && !g.dryRun {
		err = write()
	}
	if err == nil {
		env.tellDone(g.dryRun, done)
	}
	return err
}
