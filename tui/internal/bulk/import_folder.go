package bulk

import (
	"context"
	"path/filepath"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/template"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// folderUses is what a folder's files can become.
type folderUses struct {
	files     int
	creatable schema.Types
	templates []template.Template
}

func AskToImportFolder(b records.List, ui shell.Context) {
	s, types := ui.Session(), slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.System })
	p := shell.FolderPrompt(ui, "Import a folder of files", "go on", "Its files are attached to records, old or new. Nothing is saved before you have seen the changes.")
	p.GoAhead = func(answers *record.Node) {
		path := filepath.Clean(fsutil.ExpandHome(shell.TypedPath(answers)))
		shell.Load(ui, "Reading the folder", func(ctx context.Context) (uses folderUses, err error) {
			files, err := importexport.ListFolder(ctx, path)
			if err == nil {
				uses.creatable, err = ops.Creatable(ctx, s, types)
			}
			if err == nil {
				uses.templates, err = s.Store.Templates(ctx, s.Profile.Name)
			}
			uses.files = len(files)
			return uses, err
		}, func(uses folderUses) { chooseUse(ui, path, b.Scope(ui).Types, uses) })
	}
	ui.Push(p)
}

// chooseUse starts with the fields that files are mostly named after.
func chooseUse(ui shell.Context, path string, shown schema.Types, uses folderUses) {
	var choices []shell.Choice
	offer := func(label, detail string, how importexport.Folder) {
		choices = append(choices, shell.Choice{Label: label, Detail: detail, Value: func() { previewJob(ui, &RunScreen{job: folderJob(ui, path, how)}) }})
	}
	for _, t := range uses.creatable {
		fields := t.UniqueFields()
		if code := t.CodeField(); code != nil && !code.Unique {
			fields = append(fields, code)
		}
		for _, field := range fields {
			offer("Attach each to the "+t.Label+" that it is named after", "by "+field.Label,
				importexport.Folder{Import: importexport.Import{Type: t.Name}, Match: record.Path{field.Name}})
		}
	}
	choices = append(choices, shell.Choice{Label: "Attach each to a record by " + text.If(len(choices) > 0, "another") + text.If(len(choices) == 0, "a") + " field…", Value: func() {
		chooseMatch(ui, path, shown)
	}})
	for _, t := range uses.creatable {
		offer("Make a new "+t.Label+" of each", "", importexport.Folder{Import: importexport.Import{Type: t.Name}})
	}
	for _, pattern := range uses.templates {
		offer("Make a new "+pattern.Type+" of each", "from the template "+pattern.Name, importexport.Folder{Template: pattern.Name})
	}
	ui.Push(shell.NewMenu(text.Count(uses.files, "file")+" in "+filepath.Base(path), choices))
}

func chooseMatch(ui shell.Context, path string, types schema.Types) {
	widget.WithFields(ui, types, func(fields []widget.NamedField) {
		var choices []shell.Choice
		for _, option := range widget.AsOptions(fields) {
			how := importexport.Folder{Match: record.ParsePath(option.Value.Text())}
			choices = append(choices, shell.Choice{Label: option.Label, Value: func() { previewJob(ui, &RunScreen{job: folderJob(ui, path, how)}) }})
		}
		ui.Push(shell.NewMenu("The field that the files are named after", choices))
	})
}

func folderJob(ui shell.Context, path string, how importexport.Folder) job {
	return job{
		summary: importexport.SummaryOf(path),
		adjust:  func(s *RunScreen) { askForFolderOptions(ui, s, path, how) },
		propose: func(e *bulk.Engine, force bool) bulk.Proposals {
			forced := how
			forced.Force = force
			return forced.Propose(e, path)
		},
	}
}

func askForFolderOptions(ui shell.Context, s *RunScreen, path string, how importexport.Folder) {
	fields := []*schema.Field{settingsOption(how.Import)}
	if how.Match == nil {
		title := textOption("Title", "--title", how.Title, "A pattern with {name}, {file}, {folder} and {number}.")
		fields = []*schema.Field{title, fields[0], againOption(how.Import)}
	}
	p := shell.NewPrompt("Import "+filepath.Base(path)+" in another way", "preview", fields...)
	p.GoAhead = func(answers *record.Node) {
		o := options{answers}
		how.Title, how.Settings, how.Again = o.text("--title"), o.list("--set"), o.isSet("--again")
		s.previewInstead(ui, folderJob(ui, path, how))
	}
	ui.Push(p)
}

// KeepsNoFiles is the reason not to import a folder, or "".
func KeepsNoFiles(ui shell.Context) string {
	return text.If(!shell.ServerHas[client.FileStore](ui), "This repository keeps no files")
}
