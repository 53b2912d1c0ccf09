package bulk

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/spelling"
	"kartotek/internal/text"
)

type valueLine struct {
	Value string `json:"value"`
	Label string `json:"label,omitempty"`
	Count int    `json:"count"`
	// VariantOf is the commonest spelling in its group, for each of the others.
	VariantOf string `json:"variant_of,omitempty"`
}

type suggestionLine struct {
	Value          string        `json:"value"`
	Count          int           `json:"count"`
	Suggested      string        `json:"suggested"`
	SuggestedCount int           `json:"suggested_count"`
	Kind           spelling.Kind `json:"kind"`
	AlsoFits       int           `json:"also_fits,omitempty"`
}

func newValuesCommand(env *cli.Env) *cobra.Command {
	var (
		which                          listing.Selection
		asJSON, onlyVariants, suggests bool
		leftOut                        []string
	)
	command := &cobra.Command{
		Use: "values PATH [ID]...", Short: "Count a field's values and group similar spellings", Args: cli.Takes(1, cli.AnyNumber),
		Long: "Count the records that have each value of a field, and group values that differ only in case, accents, spacing or punctuation.\n" +
			"--suggest lists values that may be the same, which are for you to judge.\n" + listing.SelectionHelp,
		Example: "  kartotek values publication/publisher --type Book\n  kartotek values subjects --variants\n  kartotek values name --type Person --suggest --leave-out 'A. Berg'",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			engine, selection, err := which.Open(ctx, env.Streams, s, args[1:])
			if err != nil {
				return err
			}
			census, err := engine.Values(ctx, selection, record.ParsePath(args[0]))
			if err != nil {
				return err
			}
			if census, err = census.LeaveOut(leftOut); err != nil {
				return cli.WithCode(cli.ExitUsage, err)
			}
			offerFix := func(group bulk.Variants) {
				if !asJSON {
					env.Tell("To give the first of those groups one spelling:\n  %s", s.Wording.Line(unifyingCommand(which, args, group)))
				}
			}
			if suggests {
				suggestions, err := census.Suggest(ctx)
				if err != nil {
					return err
				}
				printSuggestions(env.Streams, suggestions, asJSON)
				env.Tell("%s", census.SummaryWith(suggestions))
				if len(suggestions) > 0 {
					offerFix(suggestions[0].Values())
				}
				return nil
			}
			summary, varied := census.String(), slices.DeleteFunc(slices.Clone(census.Groups), func(group bulk.Variants) bool { return len(group) == 1 })
			if onlyVariants {
				census.Groups = varied
			}
			printValues(env.Streams, census.Groups, asJSON)
			env.Tell("%s", summary)
			if len(varied) > 0 {
				offerFix(varied[0])
			}
			return nil
		}),
	}
	which.AddSliceTo(command)
	command.Flags().BoolVar(&onlyVariants, "variants", false, "list only values that have more than one spelling")
	command.Flags().BoolVar(&suggests, "suggest", false, "list values that may be the same: another word order, initials, a middle name or a misspelling")
	command.Flags().StringArrayVar(&leftOut, "leave-out", nil, "keep this `VALUE` out of every group and suggestion (repeatable)")
	command.MarkFlagsMutuallyExclusive("variants", "suggest")
	cli.JSONFlag(command, &asJSON)
	return command
}

func printValues(console *cli.Streams, groups []bulk.Variants, asJSON bool) {
	const barWidth = 20
	most := 0
	for _, group := range groups {
		most = max(most, group[0].Count)
	}
	for _, group := range groups {
		for i, value := range group {
			line, mark := valueLine{Value: value.Text, Label: value.Label, Count: value.Count}, ""
			if i > 0 {
				line.VariantOf, mark = group[0].Text, "  ≈ "
			}
			if asJSON {
				console.PrintJSON(line)
			} else {
				console.Print(fmt.Sprintf("%*d  %-*s  %s%s", len(strconv.Itoa(most)), value.Count, barWidth, text.Bar(value.Count, most, barWidth), mark, value.Shown(group, console.Titles)))
			}
		}
	}
}

func printSuggestions(console *cli.Streams, suggestions []bulk.Suggestion, asJSON bool) {
	most := 0
	for _, suggestion := range suggestions {
		for _, value := range suggestion.Values() {
			most = max(most, value.Count)
		}
	}
	digits := len(strconv.Itoa(most))
	for _, suggestion := range suggestions {
		preferred, group := suggestion.Preferred, suggestion.Values()
		if !asJSON {
			console.Print(fmt.Sprintf("%*d  %s", digits, preferred.Count, preferred.Shown(group, nil)))
		}
		for _, similar := range suggestion.Similar {
			if asJSON {
				console.PrintJSON(suggestionLine{similar.Text, similar.Count, preferred.Text, preferred.Count, similar.Kind, similar.AlsoFits})
			} else {
				console.Print(fmt.Sprintf("%*d    ? %s  (%s)", digits, similar.Count, similar.Shown(group, nil), similar.Reason()))
			}
		}
	}
}

func unifyingCommand(which listing.Selection, args []string, group bulk.Variants) hint.Invocation {
	words := slices.Clone(args[1:])
	for _, name := range which.Types {
		words = append(words, "--type", name)
	}
	for _, filter := range which.Filters {
		words = append(words, "--filter", filter)
	}
	for _, where := range which.Where {
		words = append(words, "--where", where)
	}
	for _, id := range which.Skip {
		words = append(words, "--skip", id)
	}
	for _, flag := range [][]string{{"--query", which.Query}, {"--ids", which.IDsFile}} {
		if flag[1] != "" {
			words = append(words, flag...)
		}
	}
	if which.Raw {
		words = append(words, "--raw")
	}
	words = append(words, "--replace", args[0])
	for _, variant := range group[1:] {
		words = append(words, "--variant", variant.Text)
	}
	words = append(words, "--with", group[0].Text)
	return hint.Command("fix %s", words)
}
