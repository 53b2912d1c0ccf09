// Command kartotek is a cataloguing workbench for the terminal.
package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/root"
	"kartotek/internal/app/profile"
	"kartotek/internal/quietstart"
)

// version is set by the release build.
var version = ""

func main() {
	quietstart.Restore()
	delayFirstCollection()
	capGarbage()
	os.Exit(run(os.Args[1:]))
}

// capGarbage keeps the heap from doubling around the largest record, which takes about 1 GB. The limit is soft.
func capGarbage() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(1536 << 20)
	}
}

// delayFirstCollection lets the heap reach 32 MB, not 4, before it is first collected: most of what a launch allocates is kept.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([64]byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(800))
	}
}

func run(args []string) (code int) {
	env := cli.NewEnv(os.Stdin, os.Stdout, os.Stderr, profile.Options{Version: versionText()})
	defer env.Workspace.Close()
	defer func() {
		if cause := recover(); cause != nil {
			code = env.Report(env.Crashed(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
		}
	}()
	ctx, stop := env.CancelOnSignal()
	defer stop()
	return root.Execute(ctx, env, args)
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
