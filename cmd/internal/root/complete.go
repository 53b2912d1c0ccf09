package root

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/profile"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// offer lists what could stand where a word has been begun. What does not start with it is dropped afterwards.
// An offer never asks a server, the keyring or the user.
type offer func(c *completing, typed string) []cobra.Completion

// offers go by the placeholders in a command's Use and its flags' help, so that a new command needs no wiring.
var offers = map[string]offer{
	"PROFILE":    (*completing).profiles,
	"TYPE":       (*completing).typeNames,
	"ID":         (*completing).recentIDs,
	"ITEM":       (*completing).recentIDs,
	"TEMPLATE":   (*completing).templates,
	"PATH":       (*completing).paths,
	"CONDITION":  (*completing).conditions,
	"PATHS":      after(",", (*completing).paths),
	"FROM=TO":    after("=", (*completing).paths),
	"OLD=NEW":    after("=", (*completing).recentIDs),
	"PATH=VALUE": (*completing).assignments,
	"KEY=VALUE":  (*completing).settings,
	"ORDER":      (*completing).orders,
	"KIND":       oneOf(profile.Rules().Names()...),
	"PRESET":     oneOf(profile.PresetNames()...),
	"DRAFT":      oneOf("4", "6", "7", "2019-09", "2020-12"),
	"SIGN":       oneOf("comma", "point"),
	"TABLE":      oneOf("csv", "tsv", "xlsx", "jsonl", "xml"),
	"EXPORT":     oneOf("csv", "tsv", "xlsx", "jsonl", "xml", "dc", "mods", "csl", "html"),
	"VIEW":       oneOf("json", "xml", "dc", "raw"),
	"PACKAGE":    oneOf("zip", "warc"),
}

var fileNames = []string{"FILE", "FILE|URL", "SCHEMA", "RECORD"}

// meanings are for where a placeholder says too little, or would mislead. A key is a flag or a
// placeholder, after the first words of the commands that it applies to; the longest counts.
var meanings = map[string]string{
	"--from-profile": "PROFILE", "--template": "TEMPLATE", "--sort": "ORDER", "--kind": "KIND", "--draft": "DRAFT",
	"profile NAME": "PROFILE", "profile add NAME": "", "templates remove NAME": "TEMPLATE",
	"export --format": "EXPORT", "import --format": "TABLE", "get --format": "VIEW", "alveo --format": "PACKAGE",
	"alveo --type": "", "cordra design PATH": "", "cordra show --only": "",
}

func meaningOf(command *cobra.Command, name, placeholder string) string {
	words := strings.Fields(command.CommandPath())[1:]
	for length := len(words); length >= 0; length-- {
		if meaning, found := meanings[strings.Join(append(words[:length:length], name), " ")]; found {
			return meaning
		}
	}
	return placeholder
}

// laterAlternatives is all but the first form in "(ID | --static TYPE)".
var laterAlternatives = text.Pattern(` \| [^)]*`)

// PlaceholderAt names a command's argument at a position, or gives "".
func PlaceholderAt(command *cobra.Command, position int) string {
	use := strings.NewReplacer("[", "", "]", "", "(", "", ")", "").Replace(laterAlternatives().ReplaceAllString(command.Use, ""))
	names := slices.DeleteFunc(strings.Fields(use)[1:], func(word string) bool { return strings.HasPrefix(word, "-") })
	for i, name := range names {
		if name, repeats := strings.CutSuffix(name, "..."); i == position || repeats && i < position {
			return meaningOf(command, name, name)
		}
	}
	return ""
}

// addCompletions is left out of an ordinary launch.
func addCompletions(env *cli.Env, root *cobra.Command) {
	env.IsQuiet = true // a warning would garble the command line
	EachCommand(root, func(command *cobra.Command) {
		if command.ValidArgsFunction == nil {
			command.ValidArgsFunction = func(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
				placeholder := PlaceholderAt(command, len(args))
				if schemaFlag := command.Flags().Lookup("schema"); placeholder == "ID" && schemaFlag != nil && schemaFlag.Changed {
					placeholder = "FILE"
				}
				return completer(env, placeholder)(command, args, typed)
			}
		}
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			if placeholder, _ := pflag.UnquoteUsage(flag); flag.NoOptDefVal == "" {
				// It fails only for a flag that has a completion of its own.
				_ = command.RegisterFlagCompletionFunc(flag.Name, completer(env, meaningOf(command, "--"+flag.Name, placeholder)))
			}
		})
	})
}

func completer(env *cli.Env, placeholder string) cobra.CompletionFunc {
	return func(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if slices.Contains(fileNames, placeholder) {
			return nil, cobra.ShellCompDirectiveDefault
		}
		directive := cobra.ShellCompDirectiveNoFileComp
		if offers[placeholder] == nil {
			return nil, directive
		}
		c := &completing{env: env, ctx: command.Context(), command: command, args: args}
		defer c.close()
		var fitting []cobra.Completion
		seen := map[string]bool{}
		for _, completion := range offers[placeholder](c, typed) {
			word, _, _ := strings.Cut(completion, "\t")
			if seen[word] || word == "" || !strings.HasPrefix(word, typed) {
				continue
			}
			seen[word], fitting = true, append(fitting, completion)
			if strings.HasSuffix(word, "/") || strings.HasSuffix(word, "=") || placeholder == "PATHS" || placeholder == "FROM=TO" || isBareName(placeholder, word) {
				directive |= cobra.ShellCompDirectiveNoSpace
			}
		}
		return fitting, directive
	}
}

// isBareName reports whether a word is a condition that still lacks its operator.
func isBareName(placeholder, word string) bool {
	_, operator, _ := condition.Cut(word)
	return placeholder == "CONDITION" && operator == ""
}

// described gives "" for a word that a terminal would run or the shell's script would split.
func described(word, description string) cobra.Completion {
	if text.Visible(word) != word || strings.Contains(word, "\t") {
		return ""
	}
	return cobra.CompletionWithDesc(word, text.Visible(text.Shorten(strings.Join(strings.Fields(description), " "), 60)))
}

func oneOf(words ...string) offer {
	return func(*completing, string) []cobra.Completion { return words }
}

// after completes only what follows the last separator.
func after(separator string, last offer) offer {
	return func(c *completing, typed string) []cobra.Completion {
		start := 0
		for rest, found := typed, separator; found != ""; {
			start = len(typed) - len(rest)
			_, found, rest = record.CutAfterPath(rest, separator)
		}
		return prefixed(typed[:start], last(c, typed[start:]))
	}
}

func prefixed(prefix string, completions []cobra.Completion) (whole []cobra.Completion) {
	for _, completion := range completions {
		if completion != "" {
			whole = append(whole, prefix+completion)
		}
	}
	return whole
}
