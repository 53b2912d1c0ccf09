package bulk

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

func ExportAll(b records.List, ui shell.Context) {
	askToExport(ui, b.Scope(ui), importexport.Export{}, func() {})
}

func ExportChosen(b records.List, ui shell.Context) {
	on := b.Scope(ui)
	widget.WithFields(ui, on.Types, func(fields []widget.NamedField) {
		column := &schema.Field{Kind: schema.Choice, Label: "Column", Choices: widget.AsOptions(fields)}
		columns := &schema.Field{
			Name: "columns", Label: "Columns", Kind: schema.List, IsSet: true, Item: func(int) *schema.Field { return column },
			Help: "Type to find a field. The id always comes first.",
		}
		form := shell.FormOf(columns, &schema.Field{Name: "titles", Label: "Titles and labels", Kind: schema.Boolean, Help: "Write links and codes as people read them."})
		shown := slices.DeleteFunc(slices.Clone(on.Columns), func(name string) bool {
			return !slices.ContainsFunc(fields, func(field widget.NamedField) bool { return field.Path == name })
		})
		e := formview.NewTaskForm(ui, "Export "+on.Words, "export", form, record.NewObject(record.NewTexts(shown).Named("columns")))
		e.Run = func() {
			chosen := record.Prune(e.Form.Content()).Member("columns").Texts()
			askToExport(ui, on, importexport.Export{Columns: chosen, Titles: e.Form.Content().Member("titles").IsTrue()}, func() { ui.Close(e) })
		}
		ui.Push(e)
	})
}

func askToExport(ui shell.Context, on records.Scope, export importexport.Export, then func()) {
	askWhereToWrite(ui, "Export "+on.Words, "export", "Its ending tells the format: "+importexport.FormatNames+".", "records.xlsx", func(path string) {
		loadMany(ui, "Exporting", func(ctx context.Context, e *bulk.Engine) (count int, err error) {
			export.Skip = func(id string, why error) { e.Warn(fmt.Sprintf("The file lacks %s: %v", id, why)) }
			if export.Format, err = importexport.FormatOf(path); err != nil {
				return 0, err
			}
			err = fsutil.Stream(path, func(output io.Writer) (err error) {
				count, err = export.Write(ctx, e, on.Selection, output)
				return err
			})
			return count, err
		}, func(count int) {
			ui.Dismiss(then)
			shell.State[recentWork](ui).file = path
			ui.Confirm(fmt.Sprintf("Wrote %s to %s", text.Count(count, "record"), path))
		})
	})
}

func AskToImport(b records.List, ui shell.Context) {
	last := shell.State[recentWork](ui)
	p := shell.PathPrompt(ui, "Import a file", "preview", "A spreadsheet, CSV, JSON Lines or Cora XML. Nothing is saved before you have seen the changes.", last.file)
	p.GoAhead = func(answers *record.Node) {
		last.file = fsutil.ExpandHome(shell.TypedPath(answers))
		previewJob(ui, &RunScreen{job: importJob(ui, last.file, importexport.Import{Type: text.If(len(ui.Types().InFamily(b.ShownType())) <= 1, b.ShownType())})})
	}
	ui.Push(p)
}

func importJob(ui shell.Context, path string, how importexport.Import) job {
	return job{
		summary: "import " + filepath.Base(path),
		adjust:  func(s *RunScreen) { askForImportOptions(ui, s, path, how) },
		propose: func(e *bulk.Engine, force bool) bulk.Proposals {
			return func(ctx context.Context, take func(store.Item) error) error {
				file, err := fsutil.Open(path)
				if err != nil {
					return err
				}
				defer file.Close()
				forced := how
				forced.Force = force
				return forced.Propose(e, file, filepath.Base(path))(ctx, take)
			}
		},
	}
}

// importLabels have the flags too, since the messages about rows name those.
var importLabels = map[string]string{
	"--type": "Type", "--ignore": "Ignore", "--decimal": "Decimal sign", "--sheet": "Sheet", "--encoding": "Encoding",
	"--as-typed": "Take damage", "--overwrite": "File wins", "--again": "Create again",
}

func askForImportOptions(ui shell.Context, s *RunScreen, path string, how importexport.Import) {
	words := func(name, value, help string) *schema.Field {
		field := &schema.Field{Name: name, Label: importLabels[name] + " (" + name + ")", Kind: schema.Text, Help: help}
		if value != "" {
			field.Default = record.NewString(value)
		}
		return field
	}
	yesOrNo := func(name string, value bool, help string) *schema.Field {
		return &schema.Field{Name: name, Label: importLabels[name] + " (" + name + ")", Kind: schema.Boolean, Default: record.NewBool(value), Help: help}
	}
	p := shell.NewPrompt("Read "+filepath.Base(path)+" in another way", "preview",
		words("--type", how.Type, "The type of new records whose rows name none."),
		words("--ignore", strings.Join(how.Ignore, ", "), "Columns to ignore, by heading or letter, separated by commas."),
		words("--decimal", strings.Trim(string(how.Decimal), "\x00"), "The decimal sign: comma or point."),
		words("--sheet", how.Sheet.Sheet, "The name of the sheet in a workbook."),
		words("--encoding", how.Sheet.Encoding, "The encoding of a CSV, if its letters come out wrong."),
		yesOrNo("--as-typed", how.AsTyped, "Take cells that look damaged by a spreadsheet program."),
		yesOrNo("--overwrite", how.Overwrite, "Make the records like the file, whatever has changed since the export."),
		yesOrNo("--again", how.Again, "Create records from rows that an earlier import has created records from."))
	p.GoAhead = func(answers *record.Node) {
		typed := func(name string) string { return strings.TrimSpace(answers.Member(name).Text()) }
		how := importexport.Import{
			Type: typed("--type"), AsTyped: answers.Member("--as-typed").IsTrue(), Overwrite: answers.Member("--overwrite").IsTrue(), Again: answers.Member("--again").IsTrue(),
		}
		how.Sheet.Sheet, how.Sheet.Encoding = typed("--sheet"), typed("--encoding")
		for column := range strings.SplitSeq(typed("--ignore"), ",") {
			column = strings.TrimSpace(column)
			if column != "" {
				how.Ignore = append(how.Ignore, column)
			}
		}
		var err error
		if how.Decimal, err = importexport.ParseDecimal(typed("--decimal")); err != nil {
			ui.Complain(err)
			return
		}
		leftOut := s.job.leftOut
		s.job = importJob(ui, path, how)
		s.job.leftOut = leftOut
		previewJob(ui, s)
	}
	ui.Push(p)
}
