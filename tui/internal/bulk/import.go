package bulk

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/bulk/infer"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func AskToImport(b records.List, ui shell.Context) {
	askForFile(ui, "Import a file", "preview", "A spreadsheet, CSV, JSON Lines, Cora XML, MARC, MODS, RIS or CSL-JSON. Nothing is saved before you have seen the changes.", func(path string) {
		previewJob(ui, &RunScreen{job: importJob(ui, path, importexport.Import{Type: text.If(len(ui.Types().InFamily(b.ShownType())) <= 1, b.ShownType())})})
	})
}

// AskToImportAsType makes a type of a spreadsheet's columns.
func AskToImportAsType(ui shell.Context) {
	askForFile(ui, "Import a spreadsheet as a new type", "go on", "A CSV, XLSX or ODS file. Each column becomes a field, and each row a record.", func(path string) {
		askForTypeName(ui, path, "")
	})
}

func askForFile(ui shell.Context, heading, verb, help string, then func(path string)) {
	last := shell.State[recentWork](ui)
	p := shell.PathPrompt(ui, heading, verb, help, last.file)
	p.GoAhead = func(answers *record.Node) {
		last.file = fsutil.ExpandHome(shell.TypedPath(answers))
		then(last.file)
	}
	ui.Push(p)
}

func askForTypeName(ui shell.Context, path, why string) {
	p := shell.NewPrompt("Make a type of "+filepath.Base(path), "preview", &schema.Field{
		Name: "name", Label: "Name", Kind: schema.Text, Required: true, Default: record.NewString(infer.TypeName(filepath.Base(path))),
		Help: "What one row is, such as Letter or Unit. Nothing is saved before you have seen the type and the rows.",
	})
	p.Instructions = why
	p.GoAhead = func(answers *record.Node) {
		previewJob(ui, &RunScreen{job: importJob(ui, path, importexport.Import{NewType: strings.TrimSpace(answers.Member("name").Text())})})
	}
	ui.Push(p)
}

func importJob(ui shell.Context, path string, how importexport.Import) job {
	if how.FilesIn == "" {
		how.FilesIn = filepath.Dir(path)
	}
	return job{
		summary: importexport.SummaryOf(path),
		adjust:  func(s *RunScreen) { askForImportOptions(ui, s, path, how) },
		decide: func(s *RunScreen, row int, decision importexport.Decision) {
			decided := how
			if decided.Decisions = map[int]importexport.Decision{row: decision}; row == 0 {
				decided.Duplicates, decided.Decisions = decision, nil
			}
			for other, earlier := range how.Decisions {
				if row != 0 && other != row {
					decided.Decisions[other] = earlier
				}
			}
			s.previewInstead(ui, importJob(ui, path, decided))
		},
		onTypeNeeded: func() {
			types := slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.System })
			ui.Push(shell.NewMenu("Import "+filepath.Base(path)+" as", records.TypeChoices(types, func(t *schema.Type) {
				how.Type = t.Name
				previewJob(ui, &RunScreen{job: importJob(ui, path, how)})
			})))
		},
		onUnknownColumns: func(err error) {
			if CannotAddTypes(ui) != "" {
				ui.Complain(err)
				return
			}
			askForTypeName(ui, path, "Its header fits no type here, but its columns can become one.")
		},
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

// The labels of options have the flags too, since the messages about rows name those.

func textOption(label, flag, value, help string) *schema.Field {
	field := &schema.Field{Name: flag, Label: label + " (" + flag + ")", Kind: schema.Text, Help: help}
	if value != "" {
		field.Default = record.NewString(value)
	}
	return field
}

func yesOrNoOption(label, flag string, value bool, help string) *schema.Field {
	return &schema.Field{Name: flag, Label: label + " (" + flag + ")", Kind: schema.Boolean, Default: record.NewBool(value), Help: help}
}

func againOption(how importexport.Import) *schema.Field {
	return yesOrNoOption("Create again", "--again", how.Again, "Create records from rows that an earlier import has created records from.")
}

func settingsOption(how importexport.Import) *schema.Field {
	return textOption("Values", "--set", strings.Join(how.Settings, ", "),
		"PATH=VALUE, separated by commas: for the new records of a folder, MARC or the like, or what a Cora record needs once it has a file.")
}

// options are the answers to a prompt of those.
type options struct{ *record.Node }

func (o options) text(flag string) string { return strings.TrimSpace(o.Member(flag).Text()) }
func (o options) isSet(flag string) bool  { return o.Member(flag).IsTrue() }

func (o options) list(flag string) (values []string) {
	for value := range strings.SplitSeq(o.text(flag), ",") {
		if value = strings.TrimSpace(value); value != "" {
			values = append(values, value)
		}
	}
	return values
}

func askForImportOptions(ui shell.Context, s *RunScreen, path string, old importexport.Import) {
	ofType := textOption("Type", "--type", old.Type, "The type of new records whose rows name none.")
	if old.NewType != "" {
		ofType = textOption("New type", "--new-type", old.NewType, "The name of the type that is made of the columns.")
	}
	p := shell.NewPrompt("Read "+filepath.Base(path)+" in another way", "preview", ofType,
		textOption("Ignore", "--ignore", strings.Join(old.Ignore, ", "), "Columns to ignore, by heading or letter, separated by commas."),
		yesOrNoOption("Create linked", "--create-linked", old.CreateLinked, "Create the people, places and other linked records that are not there."),
		textOption("Decimal sign", "--decimal", strings.Trim(string(old.Decimal), "\x00"), "The decimal sign: comma or point."),
		textOption("Sheet", "--sheet", old.Sheet.Sheet, "The name of the sheet in a workbook."),
		textOption("Headings", "--header-row", text.If(old.HeaderRow > 0, strconv.Itoa(old.HeaderRow)), "The number of the row with the headings."),
		textOption("Encoding", "--encoding", old.Sheet.Encoding, "The encoding of a CSV, if its letters come out wrong."),
		textOption("Files in", "--files", text.If(old.FilesIn != filepath.Dir(path), old.FilesIn), "The folder that the names in a _file column start from, if it is not the sheet's."),
		settingsOption(old),
		textOption("Mapping", "--mapping", old.Mapping.Name(), "A TOML file that says where the values of MARC, MODS, RIS or CSL-JSON go."),
		yesOrNoOption("Take damage", "--as-typed", old.AsTyped, "Take cells that look damaged by a spreadsheet program."),
		yesOrNoOption("File wins", "--overwrite", old.Overwrite, "Make the records like the file, whatever has changed since the export."),
		againOption(old))
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Reading the options", func(context.Context) (importexport.Import, error) { return importOf(options{answers}) }, func(how importexport.Import) {
			how.Duplicates, how.Decisions = old.Duplicates, old.Decisions
			s.previewInstead(ui, importJob(ui, path, how))
		})
	}
	ui.Push(p)
}

func importOf(o options) (how importexport.Import, err error) {
	how = importexport.Import{
		Type: o.text("--type"), NewType: o.text("--new-type"), Ignore: o.list("--ignore"), Settings: o.list("--set"), FilesIn: fsutil.ExpandHome(o.text("--files")),
		CreateLinked: o.isSet("--create-linked"), AsTyped: o.isSet("--as-typed"), Overwrite: o.isSet("--overwrite"), Again: o.isSet("--again"),
	}
	how.Sheet.Sheet, how.Sheet.Encoding = o.text("--sheet"), o.text("--encoding")
	if row := o.text("--header-row"); row != "" {
		if how.HeaderRow, err = strconv.Atoi(row); err != nil || how.HeaderRow < 1 {
			return how, errors.New("the row of the headings is a number, counted from 1")
		}
	}
	if how.Decimal, err = importexport.ParseDecimal(o.text("--decimal")); err != nil || o.text("--mapping") == "" {
		return how, err
	}
	file, err := fsutil.Open(fsutil.ExpandHome(o.text("--mapping")))
	if err != nil {
		return how, err
	}
	defer file.Close()
	how.Mapping, err = crosswalk.ReadMapping(file, o.text("--mapping"))
	return how, err
}

func (s *RunScreen) previewInstead(ui shell.Context, other job) {
	other.leftOut = s.job.leftOut
	s.job = other
	previewJob(ui, s)
}

func needsType(err error) bool {
	_, does := errors.AsType[*importexport.TypeNeededError](err)
	return does
}
