package tui

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func (b *browser) exportAll(a *app) { a.askToExport(b.scope(a), nil, func() {}) }

func (b *browser) exportChosen(a *app) {
	on := b.scope(a)
	a.withFields(on.types, func(fields []namedField) {
		column := &schema.Field{Kind: schema.Choice, Label: "Column", Choices: asOptions(fields)}
		columns := &schema.Field{
			Name: "columns", Label: "Columns", Kind: schema.List, IsSet: true, Item: func(int) *schema.Field { return column },
			Help: "Type to find a field. The id always comes first.",
		}
		form := formOf(columns)
		e := a.openEditor(form, nil, form.New())
		e.task = &formTask{title: "Export " + on.words, verb: "export", run: func() {
			a.askToExport(on, record.Prune(e.form.Content()).Member("columns").Texts(), func() { a.close(e) })
		}}
	})
}

func (a *app) askToExport(on scope, columns []string, then func()) {
	a.askWhereToWrite("Export "+on.words, "export", "Its ending tells the format: "+importexport.FormatNames+".", "records.xlsx", func(path string) {
		loadMany(a, "Exporting", func(ctx context.Context, e *bulk.Engine) (count int, err error) {
			export := importexport.Export{Columns: columns, Skip: func(id string, why error) { e.Warn(fmt.Sprintf("The file lacks %s: %v", id, why)) }}
			if export.Format, err = importexport.FormatOf(path); err != nil {
				return 0, err
			}
			err = fsutil.Stream(path, func(output io.Writer) (err error) {
				count, err = export.Write(ctx, e, on.selection, output)
				return err
			})
			return count, err
		}, func(count int) {
			a.dismiss(then)
			a.lastExchanged = path
			a.confirm(fmt.Sprintf("Wrote %s to %s", text.Count(count, "record"), path))
		})
	})
}

func (b *browser) askToImport(a *app) {
	p := a.pathPrompt("Import a file", "preview", "A spreadsheet, CSV, JSON Lines or Cora XML. Nothing is saved before you have seen the changes.", a.lastExchanged)
	p.goAhead = func(answers *record.Node) {
		a.lastExchanged = fsutil.ExpandHome(typedPath(answers))
		a.preview(&runScreen{job: a.importJob(a.lastExchanged, importexport.Import{Type: because(len(a.types.InFamily(b.typeName)) <= 1, b.typeName)})})
	}
	a.push(p)
}

func (a *app) importJob(path string, how importexport.Import) job {
	return job{
		summary: "import " + filepath.Base(path),
		adjust:  func(s *runScreen) { a.askForImportOptions(s, path, how) },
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
	"--type": "Type", "--ignore": "Pass over", "--decimal": "Decimal sign", "--sheet": "Sheet", "--encoding": "Encoding",
	"--as-typed": "Take damage", "--overwrite": "File wins", "--again": "Create again",
}

func (a *app) askForImportOptions(s *runScreen, path string, how importexport.Import) {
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
	p := newPrompt("Read "+filepath.Base(path)+" in another way", "preview",
		words("--type", how.Type, "The type of new records whose rows name none."),
		words("--ignore", strings.Join(how.Ignore, ", "), "Columns to pass over, by heading or letter, parted by commas."),
		words("--decimal", strings.Trim(string(how.Decimal), "\x00"), "The decimal sign: comma or point."),
		words("--sheet", how.Sheet.Sheet, "The name of the sheet in a workbook."),
		words("--encoding", how.Sheet.Encoding, "The encoding of a CSV, if it is not told right."),
		yesOrNo("--as-typed", how.AsTyped, "Take cells that look damaged by a spreadsheet program."),
		yesOrNo("--overwrite", how.Overwrite, "Make the records like the file, whatever has changed since the export."),
		yesOrNo("--again", how.Again, "Create records from rows that an earlier import has created records from."))
	p.goAhead = func(answers *record.Node) {
		typed := func(name string) string { return strings.TrimSpace(answers.Member(name).Text()) }
		how := importexport.Import{
			Type: typed("--type"), AsTyped: answers.Member("--as-typed").IsTrue(), Overwrite: answers.Member("--overwrite").IsTrue(), Again: answers.Member("--again").IsTrue(),
		}
		how.Sheet.Sheet, how.Sheet.Encoding = typed("--sheet"), typed("--encoding")
		for column := range strings.SplitSeq(typed("--ignore"), ",") {
			if column = strings.TrimSpace(column); column != "" {
				how.Ignore = append(how.Ignore, column)
			}
		}
		var err error
		if how.Decimal, err = importexport.ParseDecimal(typed("--decimal")); err != nil {
			a.complain(err)
			return
		}
		leftOut := s.job.leftOut
		s.job = a.importJob(path, how)
		s.job.leftOut = leftOut
		a.preview(s)
	}
	a.push(p)
}
