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

func (b *browser) startFix(a *app) {
	on := b.scope(a)
	a.withFields(on.types, func(fields []namedField) {
		form := recipe.Form(asOptions(fields))
		if a.lastRecipe == nil {
			a.lastRecipe = recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace}}}.Content()
		}
		e, leftOut := a.openEditor(form, nil, a.lastRecipe), map[string]bool{}
		e.form.GoToPath(record.ParsePath("steps/0/path"))
		e.task = &formTask{title: "Fix " + on.words, verb: "preview", isRecipe: true, keep: func(content *record.Node) { a.lastRecipe = content }, run: func() {
			if typed, isSound := e.recipe(a); isSound {
				a.previewFix(on, typed, leftOut)
			}
		}}
	})
}

func (e *editor) isRecipe() bool { return e.task != nil && e.task.isRecipe }

// recipe reads the form, or says what is wrong with it.
func (e *editor) recipe(a *app) (typed recipe.Recipe, isSound bool) {
	typed = recipe.FromContent(e.form.Whole().Node).WithIDs(a.session.Resolve)
	if _, err := typed.Compile(); err != nil {
		a.complain(err)
		return typed, false
	}
	return typed, true
}

func (a *app) previewFix(on scope, steps recipe.Recipe, leftOut map[string]bool) {
	fix, err := steps.Compile()
	if err != nil {
		a.complain(err)
		return
	}
	a.preview(&runScreen{job: job{summary: steps.String(), leftOut: leftOut, propose: func(e *bulk.Engine, force bool) bulk.Proposals {
		return e.ProposeFix(on.selection, fix, force)
	}}})
}

func (e *editor) askToSaveRecipe(a *app) {
	typed, isSound := e.recipe(a)
	if !isSound {
		return
	}
	a.askWhereToWrite("Save the recipe", "save", a.session.Wording.Sprintf("%s runs it too.", hint.Command("fix --recipe FILE")), "recipe.toml", func(path string) {
		load(a, "Saving", func(context.Context) (string, error) { return path, fsutil.Replace(path, typed.TOML()) }, func(string) {
			a.dismiss(nil)
			a.confirm("Saved the recipe as " + path)
		})
	})
}

func (e *editor) askToOpenRecipe(a *app) {
	p := a.pathPrompt("Open a recipe", "open", "Its steps take the place of those in the form.", "")
	p.goAhead = func(answers *record.Node) {
		load(a, "Reading", func(context.Context) (recipe.Recipe, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(typedPath(answers)))
			if err != nil {
				return recipe.Recipe{}, err
			}
			defer file.Close()
			return recipe.Read(file, typedPath(answers))
		}, func(read recipe.Recipe) {
			a.dismiss(nil)
			e.form.Replace(read.Content(), nil)
		})
	}
	a.push(p)
}

// askWhereToWrite never lets write replace a file unasked. The prompt stays until write dismisses it.
func (a *app) askWhereToWrite(heading, verb, help, start string, write func(path string)) {
	p := a.pathPrompt(heading, verb, help, start)
	p.goAhead = func(answers *record.Node) {
		path := fsutil.ExpandHome(typedPath(answers))
		load(a, "Looking in the folder", func(context.Context) (bool, error) {
			_, err := os.Stat(path)
			return !errors.Is(err, os.ErrNotExist), nil
		}, func(exists bool) {
			if !exists {
				write(path)
				return
			}
			a.push(&question{heading: "Replace " + path + "?", text: "What that file holds will be lost.", verb: "replace", then: func() { write(path) }})
		})
	}
	a.push(p)
}
