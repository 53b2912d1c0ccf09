package records

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/bulk/infer"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

type typeInference struct {
	env *cli.Env
	infer.Options
	sheet                    sheet.Options
	name, separator, decimal string
}

func newTypesInferCommand(env *cli.Env) *cobra.Command {
	i := &typeInference{env: env}
	command := &cobra.Command{
		Use: "infer FILE", Short: "Print a JSON Schema that fits a spreadsheet", Args: cli.Takes(1, 1),
		Long: "Print a JSON Schema with a field for each column of a CSV, TSV, XLSX or ODS file. It needs no profile and saves nothing.\n" +
			"A column is text unless all its values can be kept as something else. Standard error says what each column was taken for.",
		Example: "  kartotek types infer letters.ods --name Letter > letter.schema.json",
		RunE:    env.Action(func(ctx context.Context, args []string) error { return i.run(ctx, args[0]) }),
	}
	flags := command.Flags()
	flags.StringVar(&i.name, "name", "", "the `NAME` of the type, which a link to the parent needs (default: from the file's name)")
	flags.IntVar(&i.HeaderRow, "header-row", 0, "take the headings from row `N`, if it is not detected correctly")
	flags.StringArrayVar(&i.Ignore, "ignore", nil, "ignore `COLUMN`, given by heading or letter (can be repeated)")
	flags.StringVar(&i.sheet.Sheet, "sheet", "", "the `NAME` of the sheet to read from a workbook")
	flags.StringVar(&i.sheet.Encoding, "encoding", "", "the `ENCODING` of a CSV file, if it is not detected correctly")
	flags.StringVar(&i.separator, "separator", "", "the `CHARACTER` that separates CSV cells, if it is not detected correctly")
	flags.StringVar(&i.decimal, "decimal", "", "the decimal `SIGN`: comma or point")
	return command
}

func (i *typeInference) parseFlags() (err error) {
	if i.HeaderRow < 0 {
		return cli.Usagef("--header-row counts from 1")
	}
	if i.Decimal, err = importexport.ParseDecimal(i.decimal); err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	i.sheet.Separator, err = cli.ParseSeparator(i.separator)
	return err
}

func (i *typeInference) run(ctx context.Context, path string) error {
	if err := i.parseFlags(); err != nil {
		return err
	}
	opened, fileName, err := i.env.OpenInput(path)
	if err != nil {
		return err
	}
	defer opened.Close()
	input, isFile := opened.(*os.File)
	if !isFile {
		input = i.env.Stdin
	}
	file, release, err := fsutil.Rereadable(input)
	if err != nil {
		return err
	}
	defer release()
	rows, err := sheet.Open(file, fileName, i.sheet)
	if err != nil {
		return err
	}
	defer rows.Close() //nolint:errcheck // it has only been read
	name := cmp.Or(i.name, infer.TypeName(filepath.Base(path)))
	inferred, err := infer.Type(ctx, name, rows, i.Options)
	if err != nil {
		return err
	}
	i.env.TellWarnings(append(rows.Notes(), inferred.Warnings...))
	i.env.Tell("%s, from %s:\n%s", name, text.Count(inferred.Rows, "row"), describeColumns(inferred.Columns))
	i.env.PrintExact(inferred.Schema.Source().Indented())
	return nil
}

func describeColumns(columns []infer.Column) string {
	var described strings.Builder
	aligned := tabwriter.NewWriter(&described, 0, 0, 2, ' ', 0)
	for _, c := range columns {
		fmt.Fprintf(aligned, "  %s\t%s\t%s\n", sheet.ColumnName(c.Position), text.Visible(text.Shorten(c.Heading, 24)), text.Visible(c.TakenFor+text.If(c.Why != "", ": "+c.Why)))
	}
	_ = aligned.Flush() // a Builder does not fail
	return strings.TrimSuffix(described.String(), "\n")
}
