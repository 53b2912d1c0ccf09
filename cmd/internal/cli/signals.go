package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// stopTimeout is how long a command has to end by itself after SIGTERM or SIGHUP.
const stopTimeout = 10 * time.Second

// CancelOnSignal gives a context that ctrl+c, SIGTERM and SIGHUP cancel.
func (env *Env) CancelOnSignal() (ctx context.Context, stop func()) {
	ctx, stopInterrupts := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stopInterrupts) // a second ctrl+c ends even what cannot be cancelled

	// These come twice from one cause, such as `timeout` or a closed terminal, so here time takes the place of the second.
	ending := make(chan os.Signal, 1)
	signal.Notify(ending, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(ending, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		<-ending
		cancel()
		time.Sleep(stopTimeout)
		if !env.MustFinish.Load() {
			os.Exit(ExitFailed)
		}
	}()
	return ctx, stopInterrupts
}
