package bulk

import (
	"context"
	"crypto/sha256"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
)

type importing struct {
	importexport.Import
	jobs.Options
	format, separator, decimal string
	parallel                   int
}

func newImportCommand(env *cli.Env) *cobra.Command {
	var i importing
	command := &cobra.Command{
		Use: "import FILE", Short: "Update and create records from a file; it is only shown until you add --apply", Args: cli.Takes(1, 1),
		Long: "Update the records whose rows have an id, and create those whose rows have none. Nothing is saved until you add --apply.\n" +
			"The file is CSV, XLSX, JSON Lines or Cora XML. A column that is left out changes nothing; an emptied cell removes the value.\n" +
			"What others have changed since the export is kept, and a row that clashes with it is not saved.\n\n" +
			"If the run breaks off, the same command goes on with it. `kartotek undo` reverses all of it.",
		Example: "  kartotek import books.xlsx\n  kartotek import accessions.csv --type Book --ignore Remarks --apply",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return i.read(ctx, env.Streams, s, args[0])
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&i.Type, "type", "t", "", "the `TYPE` of new records whose rows name none")
	flags.StringArrayVar(&i.Ignore, "ignore", nil, "pass over a `COLUMN`, by its heading or letter (may be given again)")
	flags.StringArrayVar(&i.Except, "skip", nil, "leave out the record with this `ID` (may be given again)")
	flags.StringVar(&i.format, "format", "", "the `FORMAT`, if it is not told right: "+importexport.FormatNames)
	flags.StringVar(&i.Sheet.Sheet, "sheet", "", "the `NAME` of the sheet in a workbook")
	flags.StringVar(&i.Sheet.Encoding, "encoding", "", "the `ENCODING` of a CSV, if it is not told right")
	flags.StringVar(&i.separator, "separator", "", "the `CHARACTER` between the cells of a CSV, if it is not told right")
	flags.StringVar(&i.decimal, "decimal", "", "the decimal `SIGN`: comma or point")
	flags.BoolVar(&i.AsTyped, "as-typed", false, "take cells that look damaged by a spreadsheet program")
	flags.BoolVar(&i.Overwrite, "overwrite", false, "make the records like the file, whatever has changed since the export")
	flags.BoolVar(&i.Again, "again", false, "create records from rows that an earlier import has created records from")
	i.AddTo(command)
	cli.ErasingFlag(command)
	cli.ParallelFlag(command, &i.parallel)
	return command
}

func (i *importing) parseFlags(s *session.Session) (err error) {
	if i.format != "" {
		if i.Format, err = importexport.ParseFormat(i.format); err != nil {
			return cli.WithCode(cli.ExitUsage, err)
		}
	}
	if i.Decimal, err = importexport.ParseDecimal(i.decimal); err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	i.Import.Force, i.Except = i.Options.Force, listing.ResolveAll(s, i.Except)
	i.Sheet.Separator, err = parseSeparator(i.separator)
	return err
}

func (i *importing) read(ctx context.Context, console *cli.Streams, s *session.Session, path string) error {
	if err := i.parseFlags(s); err != nil {
		return err
	}
	opened, name, err := console.OpenInput(path)
	if err != nil {
		return err
	}
	defer opened.Close()
	input, isFile := opened.(*os.File)
	if !isFile {
		input = console.Stdin
	}
	file, release, err := fsutil.Rereadable(input)
	if err != nil {
		return err
	}
	defer release()
	engine, err := listing.NewEngine(ctx, console, s, i.parallel)
	if err != nil {
		return err
	}
	content := sha256.New()
	if _, err := io.Copy(content, io.NewSectionReader(file, 0, 1<<62)); err != nil {
		return err
	}
	fingerprint := jobs.FingerprintOf(struct {
		Options importexport.Import
		Content []byte
	}{i.Import, content.Sum(nil)})
	return jobs.Run(ctx, console, engine, store.Run{Summary: "import " + filepath.Base(name), Fingerprint: fingerprint}, i.Propose(engine, file, name), i.Options)
}
