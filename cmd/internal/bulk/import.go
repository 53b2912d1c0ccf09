package bulk

import (
	"cmp"
	"context"
	"crypto/sha256"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
)

type importing struct {
	importexport.Import
	jobs.Options
	format, separator, decimal, duplicates, mapping string
	parallel                                        int
	// These are for a folder.
	match, title, template string
}

func newImportCommand(env *cli.Env) *cobra.Command {
	var i importing
	command := &cobra.Command{
		Use: "import (FILE | FOLDER)", Short: "Update and create records from a file or a folder (preview unless you add --apply)", Args: cli.Takes(1, 1),
		Long: "Import a file: rows with an id update records, and rows without one create records. Nothing is saved until you add --apply.\n" +
			"The file can be CSV, XLSX, ODS, JSON Lines or Cora XML. An omitted column changes nothing; clearing a cell removes the value.\n" +
			"Changes that others have made since the export are kept. A row that conflicts with them is not saved.\n" +
			"Records in MARC 21, MODS, RIS or CSL-JSON become new records of --type, and what finds no place in it is summed up.\n" +
			"A link is found by id, title or unique field, also among the file's own rows. A column headed _file names files to attach.\n\n" +
			"Import a folder: each file becomes a record of --type with the file attached, or is attached to the record that --match finds.\n\n" +
			"If the run is interrupted, run the same command again to resume it. `kartotek undo` reverses the whole run.",
		Example: "  kartotek import books.xlsx\n  kartotek import accessions.csv --type Book --ignore Remarks --apply\n" +
			"  kartotek import inventory.ods --new-type Unit --apply\n  kartotek import scans --match referenceCode --apply\n" +
			"  kartotek import books.mrc --type Book --create-linked",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			if err := i.parseFlags(s); err != nil {
				return err
			}
			if info, err := os.Stat(fsutil.ExpandHome(args[0])); err == nil && info.IsDir() {
				return i.readFolder(ctx, env.Streams, s, fsutil.ExpandHome(args[0]))
			}
			return saving.AsUsage(i.read(ctx, env.Streams, s, args[0]))
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&i.Type, "type", "t", "", "the `TYPE` of new records whose rows do not specify one")
	flags.StringVar(&i.NewType, "new-type", "", "make a type called `NAME` of the columns, and import the rows into it")
	flags.BoolVar(&i.CreateLinked, "create-linked", false, "create the linked records that are missing, such as people and places")
	flags.StringVar(&i.duplicates, "duplicates", "", "`WHAT` to do with a new row that looks like a record: create it (default), skip it, or update the record")
	flags.StringVar(&i.FilesIn, "files", "", "the `FOLDER` that the names in a _file column start from (default: the sheet's)")
	flags.StringVar(&i.match, "match", "", "folder: attach each file to the record that has its name in `FIELD`")
	flags.StringVar(&i.title, "title", "", "folder: title the records by a `PATTERN` with {name}, {file}, {folder} and {number}")
	flags.StringVar(&i.template, "template", "", "folder: start the records from the template `NAME`")
	flags.StringArrayVar(&i.Settings, "set", nil, "set a field of the new records of a folder, MARC, MODS, RIS or CSL, or one that a Cora record needs once it has a file, as `PATH=VALUE`")
	flags.StringVar(&i.mapping, "mapping", "", "MARC, MODS, RIS, CSL: map the values to fields using this TOML `FILE`")
	flags.IntVar(&i.HeaderRow, "header-row", 0, "take the headings from row `N`, if it is not detected correctly")
	flags.StringArrayVar(&i.Ignore, "ignore", nil, "ignore `COLUMN`, given by heading or letter (can be repeated)")
	flags.StringArrayVar(&i.Except, "skip", nil, "skip the record with this `ID` (can be repeated)")
	flags.StringVar(&i.format, "format", "", "the file `FORMAT`, if it is not detected correctly: "+importexport.ImportFormatNames)
	flags.StringVar(&i.Sheet.Sheet, "sheet", "", "the `NAME` of the sheet to read from a workbook")
	flags.StringVar(&i.Sheet.Encoding, "encoding", "", "the `ENCODING` of a CSV file, if it is not detected correctly")
	flags.StringVar(&i.separator, "separator", "", "the `CHARACTER` that separates CSV cells, if it is not detected correctly")
	flags.StringVar(&i.decimal, "decimal", "", "the decimal `SIGN`: comma or point")
	flags.BoolVar(&i.AsTyped, "as-typed", false, "accept cells that look damaged by a spreadsheet program")
	flags.BoolVar(&i.Overwrite, "overwrite", false, "make the records match the file, overwriting changes made since the export")
	flags.BoolVar(&i.Again, "again", false, "create records even from rows that an earlier import already created records from")
	command.MarkFlagsMutuallyExclusive("type", "new-type")
	command.MarkFlagsMutuallyExclusive("match", "title")
	command.MarkFlagsMutuallyExclusive("match", "template")
	i.AddTo(command)
	cli.ErasingFlag(command)
	cli.ParallelFlag(command, &i.parallel)
	return command
}

func (i *importing) parseFlags(s *session.Session) (err error) {
	if i.format != "" {
		if i.Format, err = importexport.ParseImportFormat(i.format); err != nil {
			return cli.WithCode(cli.ExitUsage, err)
		}
	}
	if i.Decimal, err = importexport.ParseDecimal(i.decimal); err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	if i.Duplicates, err = importexport.ParseDecision(i.duplicates); err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	for _, setting := range i.Settings {
		if _, _, err := saving.SplitAssignment(setting); err != nil {
			return err
		}
	}
	i.Import.Force, i.Except = i.Options.Force, listing.ResolveAll(s, i.Except)
	i.Sheet.Separator, err = cli.ParseSeparator(i.separator)
	return err
}

func (i *importing) read(ctx context.Context, console *cli.Streams, s *session.Session, path string) (err error) {
	if i.match+i.title+i.template != "" {
		return cli.Usagef("--match, --title and --template are for a folder, and %s is none", path)
	}
	i.FilesIn = fsutil.ExpandHome(cmp.Or(i.FilesIn, filepath.Dir(path)))
	if i.mapping != "" {
		if i.Mapping, err = saving.ReadMapping(console, i.mapping); err != nil {
			return err
		}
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

func (i *importing) readFolder(ctx context.Context, console *cli.Streams, s *session.Session, path string) error {
	if i.NewType != "" {
		return cli.Usagef("--new-type is for a spreadsheet; give a folder --type, or --match")
	}
	folder := importexport.Folder{Import: i.Import, Title: i.title, Template: i.template}
	if i.match != "" {
		folder.Match = record.ParsePath(i.match)
	}
	files, err := importexport.ListFolder(ctx, path)
	if err != nil {
		return err
	}
	engine, err := listing.NewEngine(ctx, console, s, i.parallel)
	if err != nil {
		return err
	}
	fingerprint := jobs.FingerprintOf(struct {
		Options importexport.Folder
		Files   []importexport.FolderFile
	}{folder, files})
	return jobs.Run(ctx, console, engine, store.Run{Summary: importexport.SummaryOf(path), Fingerprint: fingerprint}, folder.Propose(engine, path), i.Options)
}
