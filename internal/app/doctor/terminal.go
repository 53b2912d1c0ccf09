package doctor

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/muesli/termenv"
	"golang.org/x/term"
)

const (
	wantedWidth, wantedHeight = 80, 24
	// longestEscapeTime is in milliseconds. tmux holds esc back for that long.
	longestEscapeTime = 50
)

// Terminal checks the first of the streams that is one, and the settings that go with it.
func Terminal(ctx context.Context, streams ...*os.File) []Finding {
	at := slices.IndexFunc(streams, func(stream *os.File) bool { return term.IsTerminal(int(stream.Fd())) })
	if at < 0 {
		return []Finding{warning("terminal", "there is none, so the commands work but the workbench does not", "with ssh, add -t"), locale()}
	}
	findings := []Finding{window(streams[at]), colours(streams[at]), locale()}
	if os.Getenv("TMUX") != "" {
		findings = append(findings, tmux(ctx))
	}
	return findings
}

func window(terminal *os.File) Finding {
	width, height, err := term.GetSize(int(terminal.Fd()))
	switch name := os.Getenv("TERM"); {
	case name == "dumb":
		return warning("terminal", "TERM is dumb, and the workbench cannot draw on that", "use another terminal, or set TERM=xterm-256color if this one can do more")
	case name == "" && runtime.GOOS != "windows":
		return warning("terminal", "TERM is not set", "set it to your terminal's name, such as TERM=xterm-256color")
	case err != nil || width == 0 || height == 0:
		return warning("terminal", "it does not tell its size", fmt.Sprintf("give it with `stty columns %d rows %d`", wantedWidth, wantedHeight))
	case width < wantedWidth || height < wantedHeight:
		return warning("terminal", fmt.Sprintf("%dx%d is cramped", width, height), fmt.Sprintf("make the window at least %dx%d", wantedWidth, wantedHeight))
	default:
		return fine("terminal", "%dx%d, %s", width, height, cmp.Or(name, "console"))
	}
}

func colours(terminal *os.File) Finding {
	output := termenv.NewOutput(terminal)
	if output.EnvNoColor() {
		return fine("colours", "none, as NO_COLOR or CLICOLOR asks")
	}
	return fine("colours", "%s", map[termenv.Profile]string{
		termenv.TrueColor: "24-bit", termenv.ANSI256: "256", termenv.ANSI: "16", termenv.Ascii: "none; everything works in monochrome",
	}[output.EnvColorProfile()])
}

func locale() Finding {
	if runtime.GOOS == "windows" {
		return fine("locale", "the console takes Unicode")
	}
	name := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"))
	if strings.Contains(strings.ToLower(strings.ReplaceAll(name, "-", "")), "utf8") {
		return fine("locale", "%s", name)
	}
	variable := "LANG"
	for _, overriding := range []string{"LC_CTYPE", "LC_ALL"} {
		if os.Getenv(overriding) != "" {
			variable = overriding
		}
	}
	return warning("locale", cmp.Or(name, "C")+" is not UTF-8, which kartotek reads and writes", "set "+variable+"=C.UTF-8, and the terminal to UTF-8")
}

func tmux(ctx context.Context) Finding {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	ask := exec.CommandContext(ctx, "tmux", "show-options", "-sv", "escape-time")
	ask.WaitDelay = time.Second
	answer, err := ask.Output()
	delay, notNumber := strconv.Atoi(strings.TrimSpace(string(answer)))
	switch {
	case err != nil || notNumber != nil:
		return Finding{Check: "tmux", Status: Skipped, Message: "tmux did not tell its escape-time"}
	case delay > longestEscapeTime:
		return warning("tmux", fmt.Sprintf("esc is held back for %d ms", delay), "put `set -s escape-time 10` in ~/.tmux.conf")
	}
	return fine("tmux", "escape-time is %d ms", delay)
}
