package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"kartotek/client/credentials"
	"kartotek/internal/app/store"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Streams are a command's input and output: results on standard output, and all else on standard error.
type Streams struct {
	Stdin, Stdout, Stderr *os.File
	// IsQuiet stops questions and warnings, which would garble the screen.
	IsQuiet bool
	// OutputErr is the first failure to write a result.
	OutputErr error
	progress  progressLine
	// lines keeps what readLine has read ahead.
	lines   *bufio.Reader
	Wording func() hint.Wording
	// Titles names linked records while a session is open, and is nil otherwise.
	Titles schema.Titles
	// NeverAsks is set by a command that must work without signing in.
	NeverAsks bool
}

// logRequest keeps off a terminal that the workbench is drawn on.
func (s *Streams) logRequest(line string) {
	if !s.IsQuiet || !IsTerminal(s.Stderr) {
		s.clearProgress()
		fmt.Fprintln(s.Stderr, "debug:", line)
	}
}

func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write sends results to standard output. A failure, such as a full disk, fails the command.
func (s *Streams) Write(result []byte) (int, error) {
	if IsTerminal(s.Stdout) {
		s.clearProgress()
	}
	n, err := s.Stdout.Write(result)
	if err != nil && s.OutputErr == nil {
		s.OutputErr = fmt.Errorf("cannot write the output: %w", fsutil.Cause(err))
	}
	return n, err
}

// Print writes one line of result, with any control characters made visible.
func (s *Streams) Print(line string) { fmt.Fprintln(s, text.Visible(line)) }

// PrintExact is for a value that a script reads back; only a terminal is protected from it.
func (s *Streams) PrintExact(value string) {
	if IsTerminal(s.Stdout) {
		value = text.VisibleLines(value)
	}
	fmt.Fprintln(s, value)
}

func (s *Streams) PrintJSON(value any) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		s.OutputErr = err
	}
	fmt.Fprint(s, text.VisibleJSON(line.String()))
}

// PrintTable aligns columns for a terminal, and separates them by tabs for a script.
func (s *Streams) PrintTable(rows [][]string) {
	var output io.Writer = s
	if IsTerminal(s.Stdout) {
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

// PrintLines prints a list as JSON lines, or as a table.
func PrintLines[Line any](console *Streams, asJSON bool, lines []Line, row func(Line) []string) {
	PrintList(console, asJSON, lines, func(line Line) Line { return line }, row)
}

// PrintList is PrintLines for items that are not their own JSON.
func PrintList[Item, Line any](console *Streams, asJSON bool, items []Item, line func(Item) Line, row func(Item) []string) {
	var rows [][]string
	for _, item := range items {
		if asJSON {
			console.PrintJSON(line(item))
		} else {
			rows = append(rows, row(item))
		}
	}
	console.PrintTable(rows)
}

// Tell writes progress or a warning.
func (s *Streams) Tell(format string, args ...any) {
	if !s.IsQuiet {
		s.clearProgress()
		fmt.Fprintln(s.Stderr, text.VisibleLines(s.Wording().Sprintf(format, args...)))
	}
}

// TellDone reports a change, which a dry run has not made. done starts with a past participle.
func (s *Streams) TellDone(dryRun bool, done string) {
	if dryRun {
		s.Tell("Dry run: would have %s", done)
	} else {
		s.Tell("%s", text.Capitalise(done))
	}
}

func PrintDifferences(console *Streams, indent string, edit store.Edit) {
	console.PrintAtOnce(DifferenceLines(console, indent, edit))
}

// DifferenceLines are what PrintDifferences prints.
func DifferenceLines(console *Streams, indent string, edit store.Edit) []string {
	lines := make([]string, len(edit.Differences))
	for i, d := range edit.Differences {
		d = d.WithTitles(console.Titles)
		lines[i] = indent + schema.DescribeChange(d.Path, d.Old, d.New)
	}
	return lines
}

// PrintAtOnce is Print for many lines, each of which would cost a call to the system.
func (s *Streams) PrintAtOnce(lines []string) {
	var all strings.Builder
	for _, line := range lines {
		all.WriteString(text.Visible(line))
		all.WriteByte('\n')
	}
	_, _ = io.WriteString(s, all.String()) // Write notes a failure
}

// PrintStream is printExact for output of any length.
func (s *Streams) PrintStream(write func(io.Writer) error) error {
	if !IsTerminal(s.Stdout) {
		return write(s)
	}
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(write(writer)) }()
	defer reader.Close() //nolint:errcheck // it only ends the writer
	return fsutil.EachLine(reader, "the records", func(_ int, line string) bool {
		s.PrintExact(strings.TrimPrefix(line, "\uFEFF"))
		return s.OutputErr == nil
	})
}

// IsDevice is true of a terminal and of /dev/null.
func IsDevice(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func (s *Streams) PrintValue(value *record.Node, format string, isPart, isOneOfMany bool) error {
	switch {
	case value.Kind() == record.String && isPart:
		s.PrintExact(value.Text())
	case format == "xml":
		xml, err := formats.XML(value)
		if errors.Is(err, formats.ErrNoXML) {
			return WithCode(ExitUsage, err)
		} else if err != nil {
			return err
		}
		s.PrintExact(xml)
	case isOneOfMany:
		s.PrintExact(formats.JSON(value).Compact())
	case IsTerminal(s.Stdout):
		s.PrintExact(text.VisibleJSON(formats.JSON(value).Indented()))
	default:
		s.PrintExact(formats.JSON(value).Indented())
	}
	return nil
}

func TellOfOldSecret(console *Streams, source *credentials.Source) {
	if origin := source.Origin(); origin == credentials.FromEnvironment || origin == credentials.FromCommand {
		console.Tell("warning: %s still gives the old password", origin)
	}
}

func (s *Streams) TellNote(note string) {
	if note != "" {
		s.Tell("%s", text.Capitalise(note))
	}
}

func (s *Streams) TellWarnings(warnings []string) {
	for _, warning := range warnings {
		s.Tell("warning: %s", warning)
	}
}
