package bulk

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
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
	askWhereToWrite(ui, "Export "+on.Words, "export", "Its ending tells the format: "+importexport.ExportEndings+".", "records.xlsx", func(path string) {
		var lost []importexport.Loss
		export.Lost, export.Language = func(all []importexport.Loss) { lost = all }, ui.Session().Profile.Language
		loadMany(ui, "Exporting", func(ctx context.Context, e *bulk.Engine) (count int, err error) {
			export.Skip = func(id string, why error) { e.Warn(fmt.Sprintf("The file lacks %s: %v", id, why)) }
			if export.Format, err = importexport.ExportFormatOf(path); err != nil {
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
			if len(lost) > 0 {
				ui.Push(lossPage(export.Format, lost))
			}
		})
	})
}

func lossPage(format importexport.Format, lost []importexport.Loss) *shell.Page {
	lines := make([]string, len(lost))
	for i, loss := range lost {
		lines[i] = loss.String()
	}
	return widget.ProsePage("Not carried into "+string(format), strings.Join(lines, "\n"))
}
