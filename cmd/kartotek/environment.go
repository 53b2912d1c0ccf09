package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"text/tabwriter"

	"golang.org/x/term"

	"kartotek/internal/app/profile"
	"kartotek/internal/app/session"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// environment is what commands share. It touches no file until it is asked to.
type environment struct {
	stdin, stdout, stderr *os.File
	workspace             *profile.Workspace
	profileFlag           string
	started, debug        bool
	// inWorkbench stops questions and warnings, which would garble the screen.
	inWorkbench bool
	// mustFinish marks work that ends by itself after a signal, and loses something if it is cut short.
	mustFinish atomic.Bool
	// outputErr is the first failure to write a result.
	outputErr error
	progress  progressLine
	// lines keeps what readLine has read ahead.
	lines *bufio.Reader
}

func newEnvironment(stdin, stdout, stderr *os.File, options profile.Options) *environment {
	env := &environment{stdin: stdin, stdout: stdout, stderr: stderr, workspace: &profile.Workspace{Options: options}}
	env.workspace.Stderr = stderr
	env.workspace.Tell = func(message string) { env.tell("%s", message) }
	env.workspace.CanAsk = func() bool { return !env.inWorkbench && isTerminal(stderr) }
	return env
}

func (env *environment) profileName() string {
	return cmp.Or(env.profileFlag, os.Getenv("KARTOTEK_PROFILE"))
}

// open opens the profile that the user has chosen.
func (env *environment) open(ctx context.Context) (*session.Session, error) {
	return env.workspace.Open(ctx, env.profileName())
}

// logRequest keeps off a terminal that the workbench is drawn on.
func (env *environment) logRequest(line string) {
	if !env.inWorkbench || !isTerminal(env.stderr) {
		env.clearProgress()
		fmt.Fprintln(env.stderr, "debug:", line)
	}
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write sends results to standard output. A failure, such as a full disk, fails the command.
func (env *environment) Write(result []byte) (int, error) {
	if isTerminal(env.stdout) {
		env.clearProgress()
	}
	n, err := env.stdout.Write(result)
	if err != nil && env.outputErr == nil {
		env.outputErr = fmt.Errorf("cannot write the output: %w", fsutil.Cause(err))
	}
	return n, err
}

// print writes one line of result, with any control characters made visible.
func (env *environment) print(line string) { fmt.Fprintln(env, text.Visible(line)) }

// printExact is for a value that a script reads back; only a terminal is protected from it.
func (env *environment) printExact(value string) {
	if isTerminal(env.stdout) {
		value = text.VisibleLines(value)
	}
	fmt.Fprintln(env, value)
}

func (env *environment) printJSON(value any) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		env.outputErr = err
	}
	fmt.Fprint(env, text.VisibleJSON(line.String()))
}

// printTable aligns columns for a terminal, and separates them by tabs for a script.
func (env *environment) printTable(rows [][]string) {
	var output io.Writer = env
	if isTerminal(env.stdout) {
		aligned := tabwriter.NewWriter(env, 0, 0, 2, ' ', 0)
		defer aligned.Flush() //nolint:errcheck // Write has noted it
		output = aligned
	}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = text.Visible(cell)
		}
		fmt.Fprintln(output, strings.TrimRight(strings.Join(row, "\t"), "\t"))
	}
}

// printLines prints a list as JSON lines, or as a table.
func printLines[Line any](env *environment, asJSON bool, lines []Line, row func(Line) []string) {
	var rows [][]string
	for _, line := range lines {
		if asJSON {
			env.printJSON(line)
		} else {
			rows = append(rows, row(line))
		}
	}
	env.printTable(rows)
}

// tell writes progress or a warning.
func (env *environment) tell(format string, args ...any) {
	if !env.inWorkbench {
		env.clearProgress()
		fmt.Fprintln(env.stderr, text.VisibleLines(env.workspace.Wording().Sprintf(format, args...)))
	}
}

// tellDone reports a change, which a dry run has not made. done starts with a past participle.
func (env *environment) tellDone(dryRun bool, done string) {
	if dryRun {
		env.tell("Dry run: would have %s", done)
	} else {
		env.tell("%s", text.Capitalise(done))
	}
}

func (env *environment) readLine(ctx context.Context) (string, error) {
	if env.lines == nil {
		env.lines = bufio.NewReader(env.stdin)
	}
	lines := make(chan string, 1)
	go func() {
		line, _ := env.lines.ReadString('\n') // the end of input is an empty answer
		lines <- strings.TrimRight(line, "\r\n")
	}()
	select {
	case line := <-lines:
		return line, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// confirm asks before something is destroyed.
func (env *environment) confirm(ctx context.Context, question string) error {
	if !isTerminal(env.stdin) {
		return usagef("%s There is no terminal to answer on, so nothing was done; add --yes to go ahead", question)
	}
	env.clearProgress()
	fmt.Fprint(env.stderr, text.Visible(question), " [y/N] ")
	answer, err := env.readLine(ctx)
	if answer = strings.ToLower(strings.TrimSpace(answer)); err == nil && answer != "y" && answer != "yes" {
		return errors.New("nothing was done")
	}
	return err
}

// openInput opens a file, or standard input for "-", and gives its name for messages.
func (env *environment) openInput(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return io.NopCloser(env.stdin), "standard input", nil
	}
	file, err := fsutil.Open(path)
	return file, path, err
}

// recordFile is a file that has been read, but whose format depends on the record's type.
type recordFile struct{ name, source string }

func (env *environment) readRecordFile(path string) (recordFile, error) {
	input, name, err := env.openInput(path)
	if err != nil {
		return recordFile{}, err
	}
	defer input.Close()
	source, err := fsutil.ReadText(input, name)
	return recordFile{name, source}, err
}

func (f recordFile) decode(recordType *schema.Type) (*record.Node, error) {
	content, err := formats.Decode(recordType, f.source)
	if err != nil {
		return nil, withCode(exitInvalid, fmt.Errorf("%s %w", f.name, err))
	}
	return content, nil
}
