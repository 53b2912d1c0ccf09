package tui

import (
	"context"
	"errors"
	"os"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// recipeForm has the steps of a fix.
type recipeForm struct{ *taskForm }

// recentWork has the form of the latest fix, and the file of the latest export or import.
type recentWork struct {
	recipe *record.Node
	file   string
}

func startFix(b recordList, ui Context) {
	on := b.scope(ui)
	withFields(ui, on.types, func(fields []namedField) {
		form := recipe.Form(asOptions(fields))
		last := stateOf[recentWork](ui)
		if last.recipe == nil {
			last.recipe = recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace}}}.Content()
		}
		e := &recipeForm{newTaskForm(ui, "Fix "+on.words, "preview", form, last.recipe)}
		e.form.GoToPath(record.ParsePath("steps/0/path"))
		e.keep = func(content *record.Node) { last.recipe = content }
		leftOut := map[string]bool{}
		e.run = func() {
			if typed, isSound := e.recipe(ui); isSound {
				previewFix(ui, on, typed, leftOut)
			}
		}
		ui.push(e)
	})
}

// recipe reads the form, or says what is wrong with it.
func (e *recipeForm) recipe(ui Context) (typed recipe.Recipe, isSound bool) {
	typed = recipe.FromContent(e.form.Whole().Node).WithIDs(ui.session().Resolve)
	if _, err := typed.Compile(); err != nil {
		ui.complain(err)
		return typed, false
	}
	return typed, true
}

func previewFix(ui Context, on scope, steps recipe.Recipe, leftOut map[string]bool) {
	fix, err := steps.Compile()
	if err != nil {
		ui.complain(err)
		return
	}
	previewJob(ui, &runScreen{job: job{summary: steps.String(), leftOut: leftOut, propose: func(e *bulk.Engine, force bool) bulk.Proposals {
		return e.ProposeFix(on.selection, fix, force)
	}}})
}

func (e *recipeForm) askToSaveRecipe(ui Context) {
	typed, isSound := e.recipe(ui)
	if !isSound {
		return
	}
	askWhereToWrite(ui, "Save the recipe", "save", ui.session().Wording.Sprintf("%s runs it too.", hint.Command("fix --recipe FILE")), "recipe.toml", func(path string) {
		load(ui, "Saving", func(context.Context) (string, error) { return path, fsutil.Replace(path, typed.TOML()) }, func(string) {
			ui.dismiss(nil)
			ui.confirm("Saved the recipe as " + path)
		})
	})
}

func (e *recipeForm) askToOpenRecipe(ui Context) {
	p := pathPrompt(ui, "Open a recipe", "open", "Its steps take the place of those in the form.", "")
	p.goAhead = func(answers *record.Node) {
		load(ui, "Reading", func(context.Context) (recipe.Recipe, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(typedPath(answers)))
			if err != nil {
				return recipe.Recipe{}, err
			}
			defer file.Close()
			return recipe.Read(file, typedPath(answers))
		}, func(read recipe.Recipe) {
			ui.dismiss(nil)
			e.form.Replace(read.Content(), nil)
		})
	}
	ui.push(p)
}

// askWhereToWrite never lets write replace a file unasked. The prompt stays until write dismisses it.
func askWhereToWrite(ui Context, heading, verb, help, start string, write func(path string)) {
	p := pathPrompt(ui, heading, verb, help, start)
	p.goAhead = func(answers *record.Node) {
		path := fsutil.ExpandHome(typedPath(answers))
		load(ui, "Looking in the folder", func(context.Context) (bool, error) {
			_, err := os.Stat(path)
			return !errors.Is(err, os.ErrNotExist), nil
		}, func(exists bool) {
			if !exists {
				write(path)
				return
			}
			ui.push(&question{heading: "Replace " + path + "?", text: "What that file holds will be lost.", verb: "replace", then: func() { write(path) }})
		})
	}
	ui.push(p)
}
