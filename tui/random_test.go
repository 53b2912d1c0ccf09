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
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/shell"
)

var (
	// changing are the actions that edit a record, or agree to a change. Saving is not among them.
	changing = strings.Fields(`edit.enter edit.kind edit.add edit.remove edit.move_up edit.move_down edit.rename edit.null edit.empty edit.paste
		edit.character edit.look_up link.look_up edit.attach beside.copy record.new record.new_child record.move record.move_to_top tree.move_here record.duplicate record.attach record.retype record.publish record.unpublish
		table.clear table.paste table.copy_above table.fill_down table.fill_series table.fill_marked
		question.yes question.choose confirm.save access.add access.remove access.default
		record.new_type fields.open fields.add fields.remove fields.move_up fields.move_down
		files.add files.replace values.replace candidates.preview combine.preview record.from_number fill.accept fill.save versions.make versions.restore`)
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
	actions := slices.DeleteFunc(w.Available(), func(ac *shell.Action) bool {
		return slices.Contains(leaving, ac.Name) || !w.mayEdit && slices.Contains(changing, ac.Name) || ac.ReasonAgainst(w.App) != ""
	})
	w.random.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	// Text is an edit in a form, and in the palette it leads to any action.
	mayType := w.mayEdit || shell.Is[*browse.Browser](w.Top())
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
		w.take(slices.MinFunc(actions, func(a, b *shell.Action) int { return w.tried[a.Name] - w.tried[b.Name] }))
	}
}

func (w *wanderer) take(chosen *shell.Action) {
	w.tried[chosen.Name]++
	switch names := slices.Concat(chosen.Keys, chosen.PlainKeys); {
	case chosen.Name == "app.commands" && !w.mayEdit:
	case len(names) > 0 && w.ActionNamed(names[0]) == chosen:
		w.send(keys.Named(names[0]))
	default:
		w.trail = append(w.trail, chosen.Name)
		w.send(shell.Event(func() { w.Invoke(chosen) }))
	}
}

func (w *wanderer) send(message tea.Msg) {
	w.trail = append(w.trail, fmt.Sprint(message))
	w.deliver(message)
	w.until(func() bool { return !w.HoldsKeys() && len(w.messages) == 0 })
	for _, e := range shell.Open[*edit.Editor](w.App) {
		if !w.mayEdit && e.EditedID() != "" && e.IsEdited() {
			w.t.Fatalf("after %v the form holds %s", w.trail, e.Form.Content().Compact())
		}
	}
}

// wander starts from each action that the browser and the viewer have.
func (w *wanderer) wander(steps int) {
	w.begin()
	starts := w.Available()
	w.send(keys.Named("enter"))
	for _, start := range append(starts, w.Sections()[0].Actions...) {
		if w.begin(); !slices.Contains(w.Available(), start) {
			w.send(keys.Named("enter"))
		}
		if slices.Contains(leaving, start.Name) || !w.mayEdit && slices.Contains(changing, start.Name) || !slices.Contains(w.Available(), start) {
			continue
		}
		w.take(start)
		for i := 0; i < steps && w.Depth() > 0 && (i < 2 || w.Depth() > 1); i++ {
			w.step()
		}
	}
	w.settle()
}

func (w *wanderer) begin() {
	w.Rewind(0)
	w.trail, w.hasQuit = nil, false
	w.send(shell.Event(func() { w.Routes().Connect(w.App) }))
	w.until(func() bool {
		return !shell.IsBusy(w.App) && (!shell.Is[*browse.Browser](w.Top()) || !w.Top().(shell.Waiter).Awaited().Running)
	})
	w.Rewind(1)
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
		before := storedIn(t, d.Session().Repository)
		w.wander(*wanderSteps)
		if after := storedIn(t, d.Session().Repository); len(before) == 0 || !maps.Equal(before, after) {
			t.Fatalf("without an edit, %v became %v", before, after)
		}
		w.mayEdit = true
		w.wander(*wanderSteps)
	}
	// Where the keys lead also depends on when replies come, so a run may need more of them.
	most := len(actionTable()) / 4
	for round := uint64(1); round <= 6 && len(sectionsMissed(tried)) > most; round++ {
		w := &wanderer{driver: openWorkbench(t), random: rand.New(rand.NewPCG(*wanderSeed, round)), tried: tried, mayEdit: true}
		w.wander(*wanderSteps)
	}
	missed := sectionsMissed(tried)
	if t.Logf("not reached: %q", missed); len(missed) > most {
		t.Errorf("the keys have not reached %q", missed)
	}
}

func sectionsMissed(tried map[string]int) (missed []string) {
	for _, s := range actionTable() {
		// These need an outside service, which random keys must not be able to choose.
		section, _, _ := strings.Cut(s.Actions[0].Name, ".")
		if slices.Contains([]string{"fill", "hits", "candidates"}, section) {
			continue
		}
		if !slices.ContainsFunc(s.Actions, func(ac *shell.Action) bool { return tried[ac.Name] > 0 }) {
			missed = append(missed, s.Title)
		}
	}
	return missed
}

var (
	wanderSeed  = flag.Uint64("wander.seed", 1879, "the seed of the random keys")
	wanderSteps = flag.Int("wander.steps", 15, "how many random keys follow each action")
)
