package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/app/bulk"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func (b *browser) toggleMark(a *app) {
	if id := b.hits[b.selected].ID; slices.Contains(b.marked, id) {
		b.marked = slices.DeleteFunc(b.marked, func(other string) bool { return other == id })
	} else {
		b.marked = append(b.marked, id)
	}
	b.move(a, 1)
}

func (b *browser) unmarkAll(*app)         { b.marked = nil }
func (b *browser) hasNoMarks(*app) string { return because(len(b.marked) == 0, "No record is marked") }
func (b *browser) hasNoScope(*app) string {
	return because(len(b.marked)+len(b.hits) == 0, "The search finds no records")
}

func (b *browser) askForIDs(a *app) {
	p := newPrompt("Mark records by their ids", "mark",
		&schema.Field{Name: "path", Label: "Ids, or a file", Kind: schema.Text, Required: true, Help: "Paste the ids, parted by spaces or lines; or name a file that has one a line."})
	s := a.session
	p.goAhead = func(answers *record.Node) {
		load(a, "Reading the ids", func(context.Context) ([]string, error) {
			file, err := fsutil.Open(fsutil.ExpandHome(typedPath(answers)))
			if err != nil {
				return strings.Fields(strings.ReplaceAll(typedPath(answers), ", ", " ")), nil //nolint:nilerr // what is no file is ids
			}
			defer file.Close()
			return bulk.ReadIDs(file, file.Name())
		}, func(ids []string) {
			isMarked := map[string]bool{}
			for _, id := range b.marked {
				isMarked[id] = true
			}
			for _, id := range ids {
				if id = s.Resolve(id); !isMarked[id] {
					b.marked, isMarked[id] = append(b.marked, id), true
				}
			}
			a.dismiss(nil)
			a.confirm(fmt.Sprintf("%s marked; %s", text.Count(len(b.marked), "record"), a.keyed("{many.menu} works on them")))
		})
	}
	a.push(p)
}

// scope is the records that a job is for.
type scope struct {
	selection bulk.Selection
	words     string
	// types are those that are known to be among them.
	types schema.Types
}

// scope is the marked records, or else the whole search, and not only what is loaded of it.
func (b *browser) scope(a *app) scope {
	s := scope{selection: bulk.Selection{Query: b.asked}, words: "all that the search finds"}
	if len(b.marked) > 0 {
		s.selection, s.words = bulk.Selection{IDs: slices.Clone(b.marked)}, text.Count(len(b.marked), "marked record")
	} else if b.total >= 0 {
		s.words = "the " + text.Count(b.total, "record") + " of this search"
	}
	for _, h := range b.hits {
		if found := a.types.Of(h.Type); !slices.Contains(s.types.Names(), h.Type) && (len(b.marked) == 0 || slices.Contains(b.marked, h.ID)) {
			s.types = append(s.types, found)
		}
	}
	if len(s.types) == 0 {
		s.types = slices.DeleteFunc(slices.Clone(a.types), func(t *schema.Type) bool { return t.System })
	}
	return s
}

func (b *browser) offerBulk(a *app) {
	var choices []choice
	for _, ac := range bulkActions() {
		if ac.reasonAgainst(a) == "" {
			choices = append(choices, choice{Label: ac.label, Value: func() { ac.run(a) }})
		}
	}
	a.push(newMenu("With "+b.scope(a).words+because(len(b.marked) == 0, a.keyed(" ({many.mark} marks some)")), choices))
}

// warned is the outcome of an engine's work, and what it had to say on the way.
type warned[T any] struct {
	result   T
	warnings []string
}

// withEngine gives work an engine of its own, for load or block.
func withEngine[T any](a *app, work func(context.Context, *bulk.Engine) (T, error)) func(context.Context) (warned[T], error) {
	s := a.session
	return func(ctx context.Context) (out warned[T], err error) {
		engine, err := bulk.New(ctx, s, bulk.DefaultParallel)
		if err != nil {
			return out, err
		}
		var mutex sync.Mutex
		engine.Warn = func(warning string) {
			mutex.Lock()
			defer mutex.Unlock()
			out.warnings = append(out.warnings, warning)
		}
		out.result, err = work(ctx, engine)
		return out, err
	}
}

// loadMany is load for the work of an engine.
func loadMany[T any](a *app, label string, work func(context.Context, *bulk.Engine) (T, error), done func(T)) {
	load(a, label, withEngine(a, work), func(out warned[T]) {
		if done(out.result); len(out.warnings) > 0 {
			a.say(strings.Join(out.warnings[:min(len(out.warnings), 3)], "\n"))
		}
	})
}
