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
		Use: "import FILE", Short: "Update and create records from a file (preview unless you add --apply)", Args: cli.Takes(1, 1),
		Long: "Import a file: rows with an id update records, and rows without one create records. Nothing is saved until you add --apply.\n" +
			"The file can be CSV, XLSX, ODS, JSON Lines or Cora XML. An omitted column changes nothing; clearing a cell removes the value.\n" +
			"Changes that others have made since the export are kept. A row that conflicts with them is not saved.\n\n" +
			"If the run is interrupted, run the same command again to resume it. `kartotek undo` reverses the whole run.",
		Example: "  kartotek import books.xlsx\n  kartotek import accessions.csv --type Book --ignore Remarks --apply",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return i.read(ctx, env.Streams, s, args[0])
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&i.Type, "type", "t", "", "the `TYPE` of new records whose rows do not specify one")
	flags.StringArrayVar(&i.Ignore, "ignore", nil, "ignore `COLUMN`, given by heading or letter (can be repeated)")
	flags.StringArrayVar(&i.Except, "skip", nil, "skip the record with this `ID` (can be repeated)")
	flags.StringVar(&i.format, "format", "", "the file `FORMAT`, if it is not detected correctly: "+importexport.FormatNames)
	flags.StringVar(&i.Sheet.Sheet, "sheet", "", "the `NAME` of the sheet to read from a workbook")
	flags.StringVar(&i.Sheet.Encoding, "encoding", "", "the `ENCODING` of a CSV file, if it is not detected correctly")
	flags.StringVar(&i.separator, "separator", "", "the `CHARACTER` that separates CSV cells, if it is not detected correctly")
	flags.StringVar(&i.decimal, "decimal", "", "the decimal `SIGN`: comma or point")
	flags.BoolVar(&i.AsTyped, "as-typed", false, "accept cells that look damaged by a spreadsheet program")
	flags.BoolVar(&i.Overwrite, "overwrite", false, "make the records match the file, overwriting changes made since the export")
	flags.BoolVar(&i.Again, "again", false, "create records even from rows that an earlier import already created records from")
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
	i.Sheet.Separator, err = cli.ParseSeparator(i.separator)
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
