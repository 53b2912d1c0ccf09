// Command kartotek is a cataloguing workbench for the terminal.
package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/internal/app/profile"
	"kartotek/internal/quietstart"
)

// version is set by the release build.
var version = ""

func main() {
	quietstart.Restore()
	delayFirstCollection()
	os.Exit(run(os.Args[1:]))
}

// delayFirstCollection lets the heap reach 32 MB, not 4, before it is first collected: most of what a launch allocates is kept.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([64]byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(800))
	}
}

func run(args []string) (code int) {
	env := newEnvironment(os.Stdin, os.Stdout, os.Stderr, profile.Options{Version: versionText()})
	defer env.workspace.Close()
	defer func() {
		if cause := recover(); cause != nil {
			code = env.report(env.crashed(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
		}
	}()
	ctx, stop := env.cancelOnSignal()
	defer stop()
	return execute(ctx, env, args)
}

// execute carries out a command line, and gives the exit code.
func execute(ctx context.Context, env *environment, args []string) int {
	root := newRootCommand(env)
	root.PersistentPreRunE = env.prepare
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		addCompletions(env, root)
	}
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !env.started {
		err = usagef("%w; see `%s --help`", err, command.CommandPath())
	}
	return env.report(env.mentionCopy(ctx, command, err))
}

func versionText() string {
	if info, known := debug.ReadBuildInfo(); version == "" && known && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	if version == "" {
		return "development"
	}
	return version
}
