package tui

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/keys"
)

var (
	// changing are the actions that edit a record, or agree to a change. Saving is not among them.
	changing = strings.Fields(`edit.enter edit.kind edit.add edit.remove edit.move_up edit.move_down edit.rename edit.null edit.empty edit.paste
		edit.character edit.attach record.new record.duplicate record.attach record.retype record.publish record.unpublish
		question.yes confirm.save files.add files.replace values.replace versions.make versions.restore`)
	// leaving are the actions that end the program, or hand its terminal over.
	leaving = strings.Fields("app.quit app.sign_out edit.external edit.external_record")
)

// wanderer presses random keys. Of the actions at hand it favours those that it has tried least, and so gets to every screen.
type wanderer struct {
	*driver
	random  *rand.Rand
	mayEdit bool
	tried   map[string]int
	trail   []string
}

func (w *wanderer) step() {
	actions := slices.DeleteFunc(w.available(), func(ac *action) bool {
		return slices.Contains(leaving, ac.name) || !w.mayEdit && slices.Contains(changing, ac.name) || ac.reasonAgainst(w.app) != ""
	})
	w.random.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	// Text is an edit in a form, and in the palette it leads to any action.
	mayType := w.mayEdit || is[*browser](w.top())
	switch chance := w.random.IntN(10); {
	case chance == 0:
		w.send(tea.WindowSizeMsg{Width: 30 + w.random.IntN(110), Height: 8 + w.random.IntN(25)})
	case chance == 1 && w.mayEdit:
		w.send(keys.Paste("pasted\rtext \x1b[2J源"))
	case chance < 4 && mayType:
		w.send([]tea.KeyMsg{keys.Burst("a")[0], keys.Named("backspace"), keys.Named("left")}[w.random.IntN(3)])
	case chance < 6:
		w.take(actions[0])
	default:
		w.take(slices.MinFunc(actions, func(a, b *action) int { return w.tried[a.name] - w.tried[b.name] }))
	}
}

func (w *wanderer) take(chosen *action) {
	w.tried[chosen.name]++
	switch names := chosen.binding.Keys(); {
	case chosen.name == "app.commands" && !w.mayEdit:
	case len(names) > 0 && w.actionNamed(names[0]) == chosen:
		w.send(keys.Named(names[0]))
	default:
		w.trail = append(w.trail, chosen.name)
		w.send(event(func() { w.invoke(chosen) }))
	}
}

func (w *wanderer) send(message tea.Msg) {
	w.trail = append(w.trail, fmt.Sprint(message))
	w.deliver(message)
	w.until(func() bool { return !w.holdsKeys() && len(w.messages) == 0 })
	for _, e := range screensOf[*editor](w.app) {
		if !w.mayEdit && e.editedID() != "" && e.isEdited() {
			w.t.Fatalf("after %v the form holds %s", w.trail, e.form.Content().Compact())
		}
	}
}

// wander starts from each action that the browser and the viewer have.
func (w *wanderer) wander(steps int) {
	w.begin()
	starts := w.available()
	w.send(keys.Named("enter"))
	for _, start := range append(starts, w.sections()[0].actions...) {
		if w.begin(); !slices.Contains(w.available(), start) {
			w.send(keys.Named("enter"))
		}
		if slices.Contains(leaving, start.name) || !w.mayEdit && slices.Contains(changing, start.name) || !slices.Contains(w.available(), start) {
			continue
		}
		w.take(start)
		for i := 0; i < steps && w.depth() > 0 && (i < 2 || w.depth() > 1); i++ {
			w.step()
		}
	}
	w.settle()
}

func (w *wanderer) begin() {
	w.rewind(0)
	w.trail, w.hasQuit = nil, false
	w.send(event(func() { w.routes().connect(w.app) }))
	w.until(func() bool {
		return !isBusy(w.app) && (!is[*browser](w.top()) || !w.top().(waiter).awaited().running)
	})
	w.rewind(1)
}

func storedIn(t *testing.T, repository client.Repository) map[string]string {
	page, err := repository.Search(context.Background(), client.Query{Limit: 200})
	noError(t, err)
	stored := map[string]string{}
	for _, hit := range page.Hits {
		whole, err := repository.Get(context.Background(), hit.ID)
		noError(t, err)
		stored[hit.ID] = fmt.Sprint(whole.Type, whole.Modified, whole.Content.JSON())
	}
	return stored
}

func TestRandomKeysAndSizesBreakNoFrameAndChangeNothingWithoutAnEdit(t *testing.T) {
	// Some keys write files.
	t.Chdir(t.TempDir())
	t.Setenv("HOME", t.TempDir())
	server := cordratest.Start(t)
	letter := server.AddType("Letter", letterSchema)
	first := server.Create(letter, server.ID("1"), `{"id":"","title":" To Siri\t","place":"","changed":"","own":1.10}`)
	server.Create(letter, server.ID("2"), `{"id":"","title":"To Siri","answers":"`+first+`","changed":""}`)

	tried := map[string]int{}
	for _, d := range []*driver{openWorkbench(t), driveOn(t, cordraSession(t, "archive", server.URL, administrator))} {
		w := &wanderer{driver: d, random: rand.New(rand.NewPCG(*wanderSeed, 0)), tried: tried}
		before := storedIn(t, d.session().Repository)
		w.wander(*wanderSteps)
		if after := storedIn(t, d.session().Repository); len(before) == 0 || !maps.Equal(before, after) {
			t.Fatalf("without an edit, %v became %v", before, after)
		}
		w.mayEdit = true
		w.wander(*wanderSteps)
	}
	var missed []string
	for _, s := range actionTable() {
		if !slices.ContainsFunc(s.actions, func(ac *action) bool { return tried[ac.name] > 0 }) {
			missed = append(missed, s.title)
		}
	}
	if t.Logf("not reached: %q", missed); len(missed) > len(actionTable())/4 {
		t.Errorf("the keys have not reached %q", missed)
	}
}

var (
	wanderSeed  = flag.Uint64("wander.seed", 1879, "the seed of the random keys")
	wanderSteps = flag.Int("wander.steps", 15, "how many random keys follow each action")
)
