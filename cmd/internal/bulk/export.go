package bulk

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/session"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

type exporting struct {
	listing.Selection
	output, format, separator, heading string
	columns                            []string
	titles, yes                        bool
}

func newExportCommand(env *cli.Env) *cobra.Command {
	var x exporting
	command := &cobra.Command{
		Use: "export [ID]...", Short: "Export records as a spreadsheet, a web page or another format",
		Long: "Export records as CSV, XLSX, JSON Lines or XML. `kartotek import` can read the file back.\n" + listing.SelectionHelp + "\n" +
			"Use XLSX to edit in a spreadsheet program: it keeps values such as 007 and 1897-03 unchanged.\n" +
			"To hand records on, use dc (Dublin Core), mods, csl (CSL-JSON) or html (a list or finding aid to print or publish). Each lists the fields that it left out.",
		Example: "  kartotek export --type Book -o books.xlsx\n  kartotek export --query strindberg --columns title,creators/0/person --format csv\n" +
			"  kartotek export --type Book -o books.mods\n  kartotek export --type Letter --sort date --heading Letters -o letters.html",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return x.export(ctx, env.Streams, s, args)
		}),
	}
	x.AddSliceTo(command)
	flags := command.Flags()
	flags.StringVarP(&x.output, "output", "o", "-", "write to `FILE`; its extension sets the format")
	flags.StringVar(&x.format, "format", "", "the file `FORMAT`: "+importexport.ExportFormatNames+" (jsonl on standard output)")
	flags.StringSliceVar(&x.columns, "columns", nil, "export only the fields at these `PATHS`, separated by commas")
	flags.BoolVar(&x.titles, "titles", false, "in a table, write links as titles and codes as labels")
	flags.StringVar(&x.separator, "separator", "", "separate CSV cells with `CHARACTER` instead of a comma")
	flags.StringVar(&x.heading, "heading", "", "head an html page with `TEXT`")
	cli.YesFlag(command, &x.yes)
	return command
}

func (x exporting) settings() (export importexport.Export, err error) {
	export.Format, export.Columns, export.Titles = importexport.JSONL, x.columns, x.titles
	for i := range export.Columns {
		export.Columns[i] = strings.TrimSpace(export.Columns[i])
	}
	if x.format != "" {
		export.Format, err = importexport.ParseExportFormat(x.format)
	} else if x.output != "-" {
		export.Format, err = importexport.ExportFormatOf(x.output)
	}
	if err != nil {
		return export, cli.WithCode(cli.ExitUsage, err)
	}
	if export.Titles && !export.Format.IsTable() {
		return export, cli.Usagef("--titles is for tables; add --format csv, or name a CSV, TSV or XLSX file with -o")
	}
	if export.Heading = x.heading; x.heading != "" && export.Format != importexport.HTML {
		return export, cli.Usagef("--heading is for a web page; add --format html, or name an HTML file with -o")
	}
	export.Separator, err = cli.ParseSeparator(x.separator)
	return export, err
}

func (x exporting) export(ctx context.Context, console *cli.Streams, s *session.Session, ids []string) error {
	export, err := x.settings()
	if err != nil {
		return err
	}
	if x.output == "-" && export.Format == importexport.XLSX && cli.IsTerminal(console.Stdout) {
		return cli.Usagef("a workbook is not for the terminal; name a file with -o")
	}
	if old, err := os.Stat(x.output); err == nil && x.output != "-" && old.Mode().IsRegular() && old.Size() > 0 && !x.yes {
		if err := console.Confirm(ctx, fmt.Sprintf("Replace %s, and any edits in it?", x.output)); err != nil {
			return err
		}
	}
	// Dublin Core is in English, as from `get`. The profile itself does not change.
	if translator, translates := s.Repository.(client.Translator); translates && export.Format == importexport.DublinCore {
		translator.SetLanguage("en")
	}
	engine, selection, err := x.Open(ctx, console, s, ids)
	if err != nil {
		return err
	}
	var count, skipped int
	export.Skip = func(id string, why error) {
		skipped++
		console.Tell("%s is left out: %v", id, why)
	}
	var lost []importexport.Loss
	export.Lost, export.Language = func(all []importexport.Loss) { lost = all }, s.Profile.Language
	write := func(output io.Writer) (err error) {
		count, err = export.Write(ctx, engine, selection, output)
		return err
	}
	if x.output == "-" {
		err = console.PrintStream(write)
	} else if err = fsutil.Stream(x.output, write); err == nil {
		console.Tell("Wrote %s to %s", text.Count(count, "record"), x.output)
	}
	if err == nil && len(lost) > 0 {
		console.Tell("Not carried into %s:", export.Format)
		for _, loss := range lost {
			console.Tell("  %s", loss)
		}
	}
	if err == nil && skipped > 0 {
		return cli.WithCode(cli.ExitPartly, fmt.Errorf("the export lacks %s", text.Count(skipped, "record")))
	}
	return err
}
