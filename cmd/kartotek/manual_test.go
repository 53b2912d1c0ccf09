package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/root"
	"kartotek/internal/app/profile"
)

// The manual is made by tests, which keeps the Markdown converter out of the program.
var (
	update   = flag.Bool("update", false, "write the generated parts of docs/ again")
	manPages = flag.String("man-pages", "", "the `FOLDER` to write the man pages to")
)

func docsFile(name string) string { return filepath.Join("..", "..", "docs", name) }

func readDoc(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(docsFile(name))
	if err != nil && !*update {
		t.Fatal(err)
	}
	return string(content)
}

// wantDoc holds a generated file to what it should be, or with -update writes it.
func wantDoc(t *testing.T, name, want string) {
	t.Helper()
	got := readDoc(t, name)
	switch {
	case got == want:
	case *update:
		if err := os.WriteFile(docsFile(name), []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	default:
		has, wants := strings.Split(got+"\n", "\n"), strings.Split(want+"\n", "\n")
		line := 0
		for line < min(len(has), len(wants))-1 && has[line] == wants[line] {
			line++
		}
		t.Errorf("docs/%s is out of date; run `go test ./cmd/kartotek -run %s -update`\nline %d is %q\nand should be %q",
			name, t.Name(), line+1, has[line], wants[line])
	}
}

// documentedCommands lists the root, and then all the commands that help shows.
func documentedCommands() (all []*cobra.Command) {
	program := root.NewCommand(cli.NewEnv(nil, nil, nil, profile.Options{Version: versionText()}))
	program.InitDefaultCompletionCmd()
	program.InitDefaultVersionFlag()
	program.DisableAutoGenTag = true
	root.EachCommand(program, func(command *cobra.Command) {
		if command.IsAvailableCommand() {
			all = append(all, command)
		}
	})
	return all
}

// asMarkdown keeps a help text from being read as markup, but for its `code`.
func asMarkdown(help string) string {
	parts := strings.Split(help, "`")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "[", `\[`, "$", `\$`).Replace(parts[i])
	}
	return strings.Join(parts, "`")
}

func description(command *cobra.Command) string {
	if command.Long == "" {
		return asMarkdown(command.Short) + "."
	}
	paragraphs := strings.Split(strings.TrimSpace(command.Long), "\n\n")
	for i, paragraph := range paragraphs {
		if strings.HasPrefix(paragraph, "\t") || strings.Contains(paragraph, "  ") {
			paragraphs[i] = "```\n" + paragraph + "\n```"
		} else {
			paragraphs[i] = strings.TrimLeft(asMarkdown(paragraph), "# ")
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

func TestTheReferenceIsUpToDate(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Command reference\n\nEvery command and flag, as `--help` gives them. [Commands](commands.md) explains paths, output and exit codes.\n" +
		"`go test ./cmd/kartotek -run TestTheReference -update` writes this page.\n")
	for _, command := range documentedCommands() {
		level := "##"
		if command.HasParent() && command.Parent().HasParent() {
			level = "###"
		}
		fmt.Fprintf(&page, "\n%s %s\n\n```\n%s\n```\n\n%s\n", level, command.CommandPath(), command.UseLine(), description(command))
		if len(command.Aliases) > 0 {
			fmt.Fprintf(&page, "\nAlso called `%s`.\n", strings.Join(command.Aliases, "`, `"))
		}
		if command.HasExample() {
			fmt.Fprintf(&page, "\n```sh\n%s\n```\n", strings.ReplaceAll(strings.TrimSpace(command.Example), "\n  ", "\n"))
		}
		page.WriteString(flagTable(command) + commandTable(command))
	}
	wantDoc(t, "reference.md", page.String())
}

func tableRow(left, right string) string {
	return fmt.Sprintf("| %s | %s |\n", left, strings.NewReplacer("|", `\|`, "\n", " ").Replace(asMarkdown(right)))
}

func flagTable(command *cobra.Command) (table string) {
	flags := command.LocalFlags()
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		placeholder, usage := pflag.UnquoteUsage(f)
		if f.NoOptDefVal != "" {
			placeholder = ""
		}
		form := strings.TrimSpace("--" + f.Name + " " + strings.ToUpper(placeholder))
		if f.Shorthand != "" {
			form = "-" + f.Shorthand + ", " + form
		}
		if !map[string]bool{"": true, "false": true, "0": true, "0s": true, "[]": true}[f.DefValue] {
			usage += " (default: `" + f.DefValue + "`)"
		}
		if command.HasSubCommands() && command.PersistentFlags().Lookup(f.Name) != nil {
			usage += "; for every command below"
		}
		table += tableRow("`"+form+"`", usage)
	})
	if table == "" {
		return ""
	}
	return "\n| Flag | Meaning |\n|---|---|\n" + table
}

func commandTable(parent *cobra.Command) (table string) {
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			table += tableRow(fmt.Sprintf("[%s](#%s)", command.Name(), strings.ReplaceAll(command.CommandPath(), " ", "-")), command.Short)
		}
	}
	if table == "" {
		return ""
	}
	return "\n| Command | Does |\n|---|---|\n" + table
}

func TestManPages(t *testing.T) {
	folder := *manPages
	if folder == "" {
		folder = t.TempDir()
	}
	commands := documentedCommands()
	for _, command := range commands {
		command.Long = strings.ReplaceAll(description(command), `\$`, "$")
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			placeholder, usage := pflag.UnquoteUsage(f)
			f.Usage = strings.ReplaceAll(asMarkdown(usage), `\$`, "$")
			// The generator shows the default where the value's name belongs.
			if f.NoOptDefVal == "" {
				f.DefValue = strings.ToUpper(placeholder)
			}
		})
	}
	if err := doc.GenManTree(commands[0], &doc.GenManHeader{Section: "1", Source: "kartotek", Manual: "kartotek manual"}, folder); err != nil {
		t.Fatal(err)
	}
	for _, command := range commands {
		if _, err := os.Stat(filepath.Join(folder, strings.ReplaceAll(command.CommandPath(), " ", "-")+".1")); err != nil {
			t.Error(err)
		}
	}
	page, _ := os.ReadFile(filepath.Join(folder, "kartotek-fix.1"))
	for _, want := range []string{"The path * means every text", "--trim '*'", "PATH=VALUE", "${1}", "--profile"} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page of fix lacks %q", want)
		}
	}
}
