package credentials

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/term"
)

const terminalInput, terminalOutput = "CONIN$", "CONOUT$"

// shellCommand passes the line as it is: cmd.exe does not undo the usual quoting of arguments.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	command := exec.CommandContext(ctx, cmp.Or(os.Getenv("ComSpec"), "cmd.exe"))
	command.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`}
	return command
}

// ownTerminal is standard input if that is the console, or nil.
func ownTerminal() *os.File {
	if term.IsTerminal(int(os.Stdin.Fd())) {
		return os.Stdin
	}
	return nil
}

// keyWaiting leaves a failure for the read to report.
func keyWaiting(input *os.File, timeout time.Duration) bool {
	event, _ := windows.WaitForSingleObject(windows.Handle(input.Fd()), uint32(timeout.Milliseconds()))
	return event != uint32(windows.WAIT_TIMEOUT)
}
