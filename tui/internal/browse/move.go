package browse

import (
	"cmp"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// markingList is the list whose marks the top screen shows, or nil if it has none.
func markingList(ui shell.Context) *Browser {
	b := browserOf(ui.Top())
	if t, isTree := ui.Top().(*Tree); isTree {
		b = t.list
	}
	if b == nil || len(b.Marked) == 0 {
		return nil
	}
	return b
}

func CannotMove(ui shell.Context) string {
	if reason := cmp.Or(records.Refusal(save.Update)(ui), records.NoHierarchy(ui)); reason != "" || markingList(ui) != nil {
		return reason
	}
	r, _ := records.Selected(ui)
	return cmp.Or(records.CannotEdit(ui), text.If(ui.Types().Of(r.Type).ParentLink() == nil, "Records of this type have no parent"))
}

// move is records on their way to another parent: the marked ones, or else the selected one.
type move struct {
	records.Scope
	// marks is nil if the records are not the marked ones.
	marks *Browser
}

func moveOf(ui shell.Context) move {
	b := markingList(ui)
	if b == nil {
		selected, _ := records.Selected(ui)
		return move{Scope: scopeOfOne(ui, selected)}
	}
	m := move{Scope: b.Scope(ui), marks: b}
	// Of the marked records, the list knows only those among its hits.
	if slices.ContainsFunc(b.Marked, func(id string) bool { return !b.Lists(id) }) {
		m.Types = ui.Types()
	}
	return m
}

// preview takes the marks off the records that its run has moved, and the tree goes to them.
func (m move) preview(ui shell.Context, parent, title string, ran func()) {
	ui.Routes().Preview(ui, hierarchy.MoveSummary(parent, title), func(e *bulk.Engine, force bool) bulk.Proposals {
		return hierarchy.ProposeMove(e, m.Selection, parent, force)
	}, func(items []store.Item) {
		ran()
		isMoved, first := map[string]bool{}, ""
		for _, item := range items {
			if item.State == store.Changed {
				isMoved[item.ID], first = true, cmp.Or(first, item.ID)
			}
		}
		if m.marks != nil {
			m.marks.Marked = slices.DeleteFunc(m.marks.Marked, func(id string) bool { return isMoved[id] })
		}
		if first == "" {
			return
		}
		for _, t := range shell.Open[*Tree](ui) {
			t.reveal(ui, first, func() {})
		}
		for _, v := range shell.Open[records.View](ui) {
			v.Reload(ui)
		}
	})
}

func MoveToTop(ui shell.Context) { moveOf(ui).preview(ui, "", "", func() {}) }

func (t *Tree) moveHere(ui shell.Context) {
	parent := t.rows[t.Selected]
	moveOf(ui).preview(ui, parent.ID, parent.Title, func() {})
}

// AskWhereToMove has the link picker choose the parent.
func AskWhereToMove(ui shell.Context) {
	m := moveOf(ui)
	rule := parentRule(m.Types)
	if rule == nil {
		ui.Say("These records are of types that have no parent")
		return
	}
	parent := &schema.Field{
		Name: "parent", Label: "New parent", Kind: schema.Link, Link: rule,
		Help: "Type to search for it. Leave it empty to move to the top.",
	}
	root := &schema.Field{Kind: schema.Group, Members: func() []*schema.Field { return []*schema.Field{parent} }}
	form := formview.NewTaskForm(ui, "Move "+m.Words, "preview", &schema.Type{Name: "move", Label: "Move", Root: root}, record.NewObject())
	form.Run = func() {
		id := form.Form.Content().Member(parent.Name).Text()
		m.preview(ui, id, records.KnownTitle(ui, id), func() { ui.Remove(form) })
	}
	ui.Push(form)
}

// parentRule allows what the parent link of any of some types does. It is nil if none has one.
func parentRule(types schema.Types) (rule *schema.LinkRule) {
	for _, t := range types {
		link := t.ParentLink()
		switch {
		case link == nil || t.System:
		case rule == nil:
			own := link.Field.Link
			rule = &schema.LinkRule{Types: slices.Clone(own.Types), Search: own.Search, Codec: schema.PrefixedLink{}}
		case len(rule.Types) == 0 || len(link.Field.Link.Types) == 0:
			rule.Types, rule.Search = nil, ""
		default:
			rule.Types = slices.Compact(slices.Sorted(slices.Values(append(rule.Types, link.Field.Link.Types...))))
			rule.Search = text.If(rule.Search == link.Field.Link.Search, rule.Search)
		}
	}
	return rule
}
