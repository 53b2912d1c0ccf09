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
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// environment is what a command is built with. It touches no file until it is asked to.
type environment struct {
	*streams
	workspace      *profile.Workspace
	profileFlag    string
	started, debug bool
	// mustFinish marks work that ends by itself after a signal, and loses something if it is cut short.
	mustFinish atomic.Bool
}

// streams are a command's input and output: results on standard output, and all else on standard error.
type streams struct {
	stdin, stdout, stderr *os.File
	// inWorkbench stops questions and warnings, which would garble the screen.
	inWorkbench bool
	// outputErr is the first failure to write a result.
	outputErr error
	progress  progressLine
	// lines keeps what readLine has read ahead.
	lines   *bufio.Reader
	wording func() hint.Wording
}

func newEnvironment(stdin, stdout, stderr *os.File, options profile.Options) *environment {
	console := &streams{stdin: stdin, stdout: stdout, stderr: stderr}
	options.Stderr = stderr
	options.Tell = func(message string) { console.tell("%s", message) }
	options.CanAsk = func() bool { return !console.inWorkbench && isTerminal(stderr) }
	workspace := &profile.Workspace{Options: options}
	console.wording = workspace.Wording
	return &environment{streams: console, workspace: workspace}
}

func (env *environment) profileName() string {
	return cmp.Or(env.profileFlag, os.Getenv("KARTOTEK_PROFILE"))
}

// open opens the profile that the user has chosen.
func (env *environment) open(ctx context.Context) (*session.Session, error) {
	return env.workspace.Open(ctx, env.profileName())
}

// logRequest keeps off a terminal that the workbench is drawn on.
func (s *streams) logRequest(line string) {
	if !s.inWorkbench || !isTerminal(s.stderr) {
		s.clearProgress()
		fmt.Fprintln(s.stderr, "debug:", line)
	}
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write sends results to standard output. A failure, such as a full disk, fails the command.
func (s *streams) Write(result []byte) (int, error) {
	if isTerminal(s.stdout) {
		s.clearProgress()
	}
	n, err := s.stdout.Write(result)
	if err != nil && s.outputErr == nil {
		s.outputErr = fmt.Errorf("cannot write the output: %w", fsutil.Cause(err))
	}
	return n, err
}

// print writes one line of result, with any control characters made visible.
func (s *streams) print(line string) { fmt.Fprintln(s, text.Visible(line)) }

// printExact is for a value that a script reads back; only a terminal is protected from it.
func (s *streams) printExact(value string) {
	if isTerminal(s.stdout) {
		value = text.VisibleLines(value)
	}
	fmt.Fprintln(s, value)
}

func (s *streams) printJSON(value any) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		s.outputErr = err
	}
	fmt.Fprint(s, text.VisibleJSON(line.String()))
}

// printTable aligns columns for a terminal, and separates them by tabs for a script.
func (s *streams) printTable(rows [][]string) {
	var output io.Writer = s
	if isTerminal(s.stdout) {
		aligned := tabwriter.NewWriter(s, 0, 0, 2, ' ', 0)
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
func printLines[Line any](console *streams, asJSON bool, lines []Line, row func(Line) []string) {
	var rows [][]string
	for _, line := range lines {
		if asJSON {
			console.printJSON(line)
		} else {
			rows = append(rows, row(line))
		}
	}
	console.printTable(rows)
}

// tell writes progress or a warning.
func (s *streams) tell(format string, args ...any) {
	if !s.inWorkbench {
		s.clearProgress()
		fmt.Fprintln(s.stderr, text.VisibleLines(s.wording().Sprintf(format, args...)))
	}
}

// tellDone reports a change, which a dry run has not made. done starts with a past participle.
func (s *streams) tellDone(dryRun bool, done string) {
	if dryRun {
		s.tell("Dry run: would have %s", done)
	} else {
		s.tell("%s", text.Capitalise(done))
	}
}

func (s *streams) readLine(ctx context.Context) (string, error) {
	if s.lines == nil {
		s.lines = bufio.NewReader(s.stdin)
	}
	lines := make(chan string, 1)
	go func() {
		line, _ := s.lines.ReadString('\n') // the end of input is an empty answer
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
func (s *streams) confirm(ctx context.Context, question string) error {
	if !isTerminal(s.stdin) {
		return usagef("%s There is no terminal to answer on, so nothing was done; add --yes to go ahead", question)
	}
	s.clearProgress()
	fmt.Fprint(s.stderr, text.Visible(question), " [y/N] ")
	answer, err := s.readLine(ctx)
	if answer = strings.ToLower(strings.TrimSpace(answer)); err == nil && answer != "y" && answer != "yes" {
		return errors.New("nothing was done")
	}
	return err
}

// openInput opens a file, or standard input for "-", and gives its name for messages.
func (s *streams) openInput(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return io.NopCloser(s.stdin), "standard input", nil
	}
	file, err := fsutil.Open(path)
	return file, path, err
}

// recordFile is a file that has been read, but whose format depends on the record's type.
type recordFile struct{ name, source string }

func (s *streams) readRecordFile(path string) (recordFile, error) {
	input, name, err := s.openInput(path)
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
