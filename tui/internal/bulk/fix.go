package bulk

import (
	"context"
	"errors"
	"os"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// RecipeForm has the steps of a fix.
type RecipeForm struct{ *formview.TaskForm }

// recentWork has the form of the latest fix, and the file of the latest export or import.
type recentWork struct {
	recipe *record.Node
	// profile is where the recipe was last used.
	profile string
	file    string
}

func StartFix(b records.List, ui shell.Context) {
	on := b.Scope(ui)
	widget.WithFields(ui, on.Types, func(fields []widget.NamedField) {
		form := recipe.Form(widget.AsOptions(fields))
		last := shell.State[recentWork](ui)
		if last.recipe == nil {
			last.recipe = recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace}}}.Content()
		}
		e := &RecipeForm{formview.NewTaskForm(ui, "Fix "+on.Words, "preview", form, last.recipe)}
		e.Form.GoToPath(record.ParsePath("steps/0/path"))
		e.Keep = func(content *record.Node) { last.recipe = content }
		leftOut := map[string]bool{}
		e.Run = func() {
			if typed, isSound := e.recipe(ui); isSound {
				previewFix(ui, on, typed, leftOut)
			}
		}
		ui.Push(e)
		if here := ui.Session().Profile.Name; last.profile != here {
			if last.profile != "" {
				ui.Say("These are the steps of your last fix, on " + last.profile)
			}
			last.profile = here
		}
	})
}

// recipe reads the form, or says what is wrong with it.
func (e *RecipeForm) recipe(ui shell.Context) (typed recipe.Recipe, isSound bool) {
	typed = recipe.FromContent(e.Form.Whole().Node).WithIDs(ui.Session().Resolve)
	if _, err := typed.Compile(); err != nil {
		ui.Complain(err)
		return typed, false
	}
	return typed, true
}

func previewFix(ui shell.Context, on records.Scope, steps recipe.Recipe, leftOut map[string]bool) {
	fix, err := steps.Compile()
	if err != nil {
		ui.Complain(err)
		return
	}
	previewJob(ui, &RunScreen{job: job{summary: steps.String(), leftOut: leftOut, propose: func(e *bulk.Engine, force bool) bulk.Proposals {
		return e.ProposeFix(on.Selection, fix, force)
	}}})
}

func (e *RecipeForm) askToSaveRecipe(ui shell.Context) {
	typed, isSound := e.recipe(ui)
	if !isSound {
		return
	}
	askWhereToWrite(ui, "Save the recipe", "save", ui.Session().Wording.Sprintf("%s runs it too.", hint.Command("fix --recipe FILE")), "recipe.toml", func(path string) {
		shell.Load(ui, "Saving", func(context.Context) (string, error) { return path, fsutil.Replace(path, typed.TOML()) }, func(string) {
			ui.Dismiss(nil)
			ui.Confirm("Saved the recipe as " + path)
		})
	})
}

func (e *RecipeForm) askToOpenRecipe(ui shell.Context) {
	p := shell.PathPrompt(ui, "Open a recipe", "open", "Its steps take the place of those in the form.", "")
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Reading", func(context.Context) (recipe.Recipe, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(shell.TypedPath(answers)))
			if err != nil {
				return recipe.Recipe{}, err
			}
			defer file.Close()
			return recipe.Read(file, shell.TypedPath(answers))
		}, func(read recipe.Recipe) {
			ui.Dismiss(nil)
			e.Form.Replace(read.Content(), nil)
		})
	}
	ui.Push(p)
}

// askWhereToWrite never lets write replace a file unasked. The prompt stays until write dismisses it.
func askWhereToWrite(ui shell.Context, heading, verb, help, start string, write func(path string)) {
	p := shell.PathPrompt(ui, heading, verb, help, start)
	p.GoAhead = func(answers *record.Node) {
		path := fsutil.ExpandHome(shell.TypedPath(answers))
		shell.Load(ui, "Looking in the folder", func(context.Context) (bool, error) {
			_, err := os.Stat(path)
			return !errors.Is(err, os.ErrNotExist), nil
		}, func(exists bool) {
			if !exists {
				write(path)
				return
			}
			ui.Push(&shell.Question{Heading: "Replace " + path + "?", Text: "What that file holds will be lost.", Verb: "replace", Then: func() { write(path) }})
		})
	}
	ui.Push(p)
}
