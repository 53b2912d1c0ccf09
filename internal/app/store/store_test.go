package store

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
	"kartotek/internal/testing/errtext"
)

func opened(t *testing.T, dir string) *Store {
	s := In(dir)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func missing(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, client.ErrNotFound) || !strings.Contains(errtext.Of(err), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// sizes counts recents, choices, saved searches, past searches, templates and characters.
func sizes(t *testing.T, s *Store, profile string) []int {
	t.Helper()
	recent, err1 := s.Recents(t.Context(), Scope(profile))
	picked, err2 := s.Choices(t.Context(), Scope(profile))
	saved, past, err3 := s.Searches(t.Context(), profile)
	kept, err4 := s.Templates(t.Context(), profile)
	characters, err5 := s.Characters(t.Context())
	must(t, errors.Join(err1, err2, err3, err4, err5))
	return []int{len(recent), len(picked), len(saved), len(past), len(kept), len(characters)}
}

func noteAll(t *testing.T, s *Store, profile, id string) {
	t.Helper()
	ctx := t.Context()
	must(t, errors.Join(s.NoteOpened(ctx, Scope(profile), Recent{ID: id}), s.NoteChoice(ctx, Scope(profile), Choice{id, "Person", "title", "detail"}),
		s.NoteSearch(ctx, profile, Search{Text: id}), s.NoteCharacter(ctx, id)))
}

var letters = template.Template{
	Name: "Brev å", Type: "Letter", Content: record.MustParse("{ \"shelf\" : \"007\",\r\n\"a/b\":1.10, \"\\u00f6\":[\"\"] }"),
	Counters: []record.Path{{"shelf"}}, Asked: []record.Path{{"x/y", "0"}, {""}},
}

func TestReadingAndRemovingMakeNoFile(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	s := opened(t, dir)
	equal(t, sizes(t, s, "a"), make([]int, 6))
	must(t, errors.Join(s.ForgetProfile(ctx, "a"), s.ForgetRecord(ctx, "a", "1")))
	_, err := s.Template(ctx, "a", "x")
	missing(t, err, `there is no template "x"; the profile a has none yet`)
	_, err = s.AdvanceTemplate(ctx, "a", "x", nil)
	missing(t, err, "no template")
	missing(t, s.RemoveTemplate(ctx, "a", "x"), "no template")
	missing(t, s.RemoveSearch(ctx, "a", "x"), "no saved search")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("made %v", left)
	}
}

func TestHistoriesKeepTheLatestOnce(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	noteAll(t, s, "other", "0")
	for i := range 202 {
		noteAll(t, s, "a", strconv.Itoa(i))
	}
	noteAll(t, s, "a", "200")
	equal(t, sizes(t, s, "a"), []int{100, 200, 0, 100, 0, 30})
	equal(t, sizes(t, s, "other"), []int{1, 1, 0, 1, 0, 30})
	picked, _ := s.Choices(ctx, "a")
	_, past, _ := s.Searches(ctx, "a")
	characters, _ := s.Characters(ctx)
	equal(t, picked[:2], []Choice{{"200", "Person", "title", "detail"}, {"201", "Person", "title", "detail"}})
	equal(t, past[:3], []Search{{Text: "200"}, {Text: "201"}, {Text: "199"}})
	equal(t, characters[:3], []string{"200", "201", "199"})
}

func TestForgettingTouchesOneProfile(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	for _, profile := range []string{"a", "b"} {
		noteAll(t, s, profile, "1")
		noteAll(t, s, profile, "2")
		must(t, errors.Join(s.SaveSearch(ctx, profile, Search{Name: "all"}), s.PutTemplate(ctx, profile, letters)))
	}
	must(t, s.ForgetRecord(ctx, "a", "1"))
	equal(t, sizes(t, s, "a"), []int{1, 1, 1, 2, 1, 2})
	must(t, s.ForgetProfile(ctx, "a"))
	equal(t, sizes(t, s, "a"), []int{0, 0, 0, 0, 0, 2})
	equal(t, sizes(t, s, "b"), []int{2, 2, 1, 2, 1, 2})
}

func TestSavedSearches(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	undated := Search{"Undated", "-date:*", "Letter", true, client.Sort{By: client.ByPath, Path: record.Path{"a/b", "*"}, Descending: true}, "Shelf", []Column{{"date", 12}}}
	for _, search := range []Search{{Name: "undated"}, undated, {Name: "all"}} {
		must(t, s.SaveSearch(ctx, "a", search))
	}
	if s.SaveSearch(ctx, "a", Search{Name: " "}) == nil {
		t.Error("saved a search without a name")
	}
	saved, _, _ := s.Searches(ctx, "a")
	equal(t, saved, []Search{{Name: "all"}, undated})
	missing(t, s.RemoveSearch(ctx, "a", "undatde"), `the nearest is "Undated"`)
	must(t, s.RemoveSearch(ctx, "a", "UNDATED"))
	saved, _, _ = s.Searches(ctx, "a")
	equal(t, saved, []Search{{Name: "all"}})
}

func TestATemplateIsFoundInAnyCaseAndKeepsItsBytes(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	must(t, s.PutTemplate(ctx, "a", letters))
	got, err := s.Template(ctx, "a", "BREV A\u030a")
	must(t, err)
	equal(t, got.Content.JSON(), letters.Content.JSON())
	got.Content = letters.Content
	equal(t, got, letters)
	_, err = s.Template(ctx, "a", "Brev a")
	missing(t, err, `the nearest is "Brev å"`)
	must(t, s.RemoveTemplate(ctx, "a", "brev Å"))
	equal(t, sizes(t, s, "a"), make([]int, 6))
}

func TestBlanksStayBlankInEitherFormat(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	empty := record.NewString("")
	for _, content := range []*record.Node{
		record.NewObject(record.NewArray(empty, empty.Provisional(), record.NewObject().Provisional()).Named("marks")),
		record.NewGroup(
			empty.Named("note").WithAttr("lang", "").WithRepeatID("0").Provisional(),
			record.NewGroup().Named("agent").Provisional(),
			record.NewString("007").Named("note").WithAttr("lang", "swe").WithRepeatID("1"),
		).Named("record"),
	} {
		must(t, s.PutTemplate(ctx, "a", template.Template{Name: "x", Content: content}))
		got, err := s.Template(ctx, "a", "x")
		must(t, err)
		if !record.Equal(got.Content, content) || !record.Equal(record.Prune(got.Content), record.Prune(content)) {
			t.Errorf("%s became %s", content.Compact(), got.Content.Compact())
		}
	}
}

func TestTwoProgramsDoNotLoseEachOthersCounters(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	first := opened(t, dir)
	two := template.Template{Name: "x", Content: record.MustParse(`{"a":1,"b":1}`), Counters: []record.Path{{"a"}, {"b"}}}
	must(t, first.PutTemplate(ctx, "p", two))
	var group errgroup.Group
	for counter, s := range map[string]*Store{"a": first, "b": opened(t, dir)} {
		group.Go(func() error {
			for i := 1; i <= 20; i++ {
				got, err := s.AdvanceTemplate(ctx, "p", "X", record.MustParse(fmt.Sprintf(`{%q:%d}`, counter, i)))
				if err != nil {
					return err
				}
				equal(t, got.Content.Member(counter).Text(), strconv.Itoa(i+1))
			}
			return nil
		})
	}
	must(t, group.Wait())
	got, err := first.Template(ctx, "p", "x")
	must(t, err)
	equal(t, got.Content.JSON(), `{"a":21,"b":21}`)
}

func TestADamagedTemplateIsNamedAndCanBeRemoved(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	must(t, errors.Join(s.PutTemplate(ctx, "a", letters), s.exec(ctx, `UPDATE template SET content = '{'`)))
	if _, err := s.Templates(ctx, "a"); err == nil || !strings.Contains(errtext.Of(err), `"Brev å" is damaged`) {
		t.Errorf("got %v", err)
	}
	must(t, s.RemoveTemplate(ctx, "a", letters.Name))
	equal(t, sizes(t, s, "a"), make([]int, 6))
}
