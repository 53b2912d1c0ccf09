package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func (env *environment) addDebugFlag(root *cobra.Command) {
	root.PersistentFlags().BoolVar(&env.debug, "debug", false, "log each request on standard error, without any secret (for the workbench, add 2>FILE)")
}

// requestLog is nil without --debug. It keeps off a terminal that the workbench is drawn on.
func (env *environment) requestLog() func(line string) {
	if !env.debug {
		return nil
	}
	return func(line string) {
		if !env.inWorkbench || !isTerminal(env.stderr) {
			env.clearProgress()
			fmt.Fprintln(env.stderr, "debug:", line)
		}
	}
}
