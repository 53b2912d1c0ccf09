package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"text/tabwriter"

	"golang.org/x/term"

	"kartotek/client/credentials"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// environment is what commands share. It touches no file until it is asked to.
type environment struct {
	stdin, stdout, stderr *os.File
	profileFlag           string
	offline, started      bool
	debug                 bool
	// inWorkbench stops questions and warnings, which would garble the screen.
	inWorkbench bool
	// mustFinish marks work that ends by itself after a signal, and loses something if it is cut short.
	mustFinish atomic.Bool
	// firstProfile is the only one that KARTOTEK_SECRET is for.
	firstProfile string
	// wording is that of the first profile.
	wording hint.Wording
	// keyring stands in for the system's, unless it is nil.
	keyring credentials.Keyring
	// network stands in for the real one, unless it is nil.
	network http.RoundTripper
	// outputErr is the first failure to write a result.
	outputErr error
	progress  progressLine
	// lines keeps what readLine has read ahead.
	lines *bufio.Reader

	once    sync.Once
	dirs    config.Dirs
	dirsErr error
	store   *store.Store
	copies  openCopies
}

func (env *environment) profileName() string {
	return cmp.Or(env.profileFlag, os.Getenv("KARTOTEK_PROFILE"))
}

func (env *environment) folders() (config.Dirs, error) {
	env.once.Do(func() {
		if env.dirs, env.dirsErr = config.FindDirs(); env.dirsErr == nil {
			env.store = store.Of(env.dirs)
		}
	})
	return env.dirs, env.dirsErr
}

func (env *environment) loadConfig() (config.Config, error) {
	dirs, err := env.folders()
	if err != nil {
		return config.Config{}, err
	}
	return config.Load(dirs)
}

// changeConfig with dryRun tries the change on a copy.
func (env *environment) changeConfig(dryRun bool, change func(*config.Config) error) error {
	loaded, err := env.loadConfig()
	if err != nil {
		return err
	}
	if dryRun {
		return change(&loaded)
	}
	return config.Update(env.dirs, change)
}

func (env *environment) close() {
	env.copies.release()
	if env.store != nil {
		_ = env.store.Close() // all that it holds has been committed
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
		fmt.Fprintln(env.stderr, text.VisibleLines(env.wording.Sprintf(format, args...)))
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
