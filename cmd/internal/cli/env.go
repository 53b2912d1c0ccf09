// Package cli is what all commands share: the streams, tables, questions, exit codes and common flags.
package cli

import (
	"cmp"
	"context"
	"os"
	"sync/atomic"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/session"
)

// Env is what a command is built with. It touches no file until it is asked to.
type Env struct {
	*Streams
	Workspace         *profile.Workspace
	ProfileFlag       string
	HasStarted, Debug bool
	// MustFinish marks work that ends by itself after a signal, and loses something if it is cut short.
	MustFinish atomic.Bool
}

func NewEnv(stdin, stdout, stderr *os.File, options profile.Options) *Env {
	console := &Streams{Stdin: stdin, Stdout: stdout, Stderr: stderr}
	options.Stderr = stderr
	options.Tell = func(message string) { console.Tell("%s", message) }
	options.CanAsk = func() bool { return !console.IsQuiet && !console.NeverAsks && IsTerminal(stderr) }
	workspace := &profile.Workspace{Options: options}
	console.Wording = workspace.Wording
	return &Env{Streams: console, Workspace: workspace}
}

func (env *Env) ProfileName() string {
	return cmp.Or(env.ProfileFlag, os.Getenv("KARTOTEK_PROFILE"))
}

// Open opens the profile that the user has chosen.
func (env *Env) Open(ctx context.Context) (*session.Session, error) {
	return env.Workspace.Open(ctx, env.ProfileName())
}

func (env *Env) Crashed(report string) error {
	if _, err := env.Workspace.Dirs(); err != nil {
		return err
	}
	return env.Workspace.Store().ReportCrash(report)
}

// Action marks the point after which an error is no longer about the command line.
func (env *Env) Action(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		env.HasStarted = true
		return run(command.Context(), args)
	}
}

// InSession is action for a command that works on the chosen profile.
func (env *Env) InSession(run func(ctx context.Context, s *session.Session, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		env.HasStarted = true
		ctx := command.Context()
		s, err := env.Open(ctx)
		if err != nil {
			return err
		}
		defer s.Repository.Close()
		s.ConfirmErasing = env.erasingGate(command)
		if IsTerminal(env.Stderr) {
			ctx = client.WithProgress(ctx, env.showProgress)
			defer env.clearProgress()
		}
		names := ops.NewNames(s)
		env.Titles = func(id string) string { return names.Title(ctx, id) }
		defer func() { env.Titles = nil }()
		err = run(ctx, s, args)
		names.PutInto(ctx, err)
		return err
	}
}
