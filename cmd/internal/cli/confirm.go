package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

// Confirmation is the gate before a write that does not take the save path, and that no server can try out.
type Confirmation struct{ DryRun, Yes bool }

func (g *Confirmation) AddTo(command *cobra.Command) {
	DryRunFlag(command, &g.DryRun)
	YesFlag(command, &g.Yes)
}

// Ask checks that the profile may write, and puts the question unless that is "".
func (g Confirmation) Ask(ctx context.Context, console *Streams, s *session.Session, question string) error {
	if err := s.Saver().Allow(ctx, save.Update); err != nil || question == "" || g.Yes || g.DryRun {
		return err
	}
	return console.Confirm(ctx, question)
}

// Do asks, writes unless this is a dry run, and tells what was done.
func (g Confirmation) Do(ctx context.Context, console *Streams, s *session.Session, question, done string, write func() error) error {
	err := g.Ask(ctx, console, s, question)
	if err == nil && !g.DryRun {
		err = write()
	}
	if err == nil {
		console.TellDone(g.DryRun, done)
	}
	return err
}

// erasingGate asks once, however many records the command writes.
func (s *Streams) erasingGate(command *cobra.Command) func(context.Context, error) error {
	var (
		once   sync.Once
		answer error
	)
	return func(ctx context.Context, danger error) error {
		if yes, _ := command.Flags().GetBool("yes"); yes { // a command without the flag asks
			return nil
		}
		question := text.Capitalise(danger.Error()) + ". Go ahead?"
		if !IsTerminal(s.Stdin) {
			return s.Confirm(ctx, question)
		}
		once.Do(func() { answer = s.Confirm(ctx, question) })
		return answer
	}
}

// Discard asks, unless told not to, and then does it.
func (s *Streams) Discard(ctx context.Context, what string, yes, dryRun bool, remove func() error) (err error) {
	if !yes && !dryRun {
		err = s.Confirm(ctx, "Discard "+what+"? This cannot be undone.")
	}
	if err == nil && !dryRun {
		err = remove()
	}
	if err == nil {
		s.TellDone(dryRun, "discarded "+what)
	}
	return err
}

// Confirm asks before something is destroyed.
func (s *Streams) Confirm(ctx context.Context, question string) error {
	if !IsTerminal(s.Stdin) {
		return Usagef("%s There is no terminal to answer on, so nothing was done; add --yes to go ahead", question)
	}
	s.clearProgress()
	fmt.Fprint(s.Stderr, text.Visible(question), " [y/N] ")
	answer, err := s.ReadLine(ctx)
	answer = strings.ToLower(strings.TrimSpace(answer))
	if err == nil && answer != "y" && answer != "yes" {
		return errors.New("nothing was done")
	}
	return err
}
