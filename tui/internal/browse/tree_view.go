package browse

import (
	"fmt"
	"slices"

	"kartotek/internal/app/save"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func TreeActions() []*shell.Action {
	hasNoMarks := shell.Ask(func(t *Tree, ui shell.Context) string { return t.list.HasNoMarks(ui) })
	return []*shell.Action{
		shell.Do("move_here = Move here", "Move the marked records under this one…", (*Tree).moveHere).InFooter("move here").
			Unless(shell.Either(hasNoMarks, records.Refusal(save.Update), records.NoRecord)),
		shell.Do("open = Open", "Open the record", (*Tree).open).InFooter("open").Unless(records.NoRecord),
		shell.Do("unfold = Unfold", "Show the record's parts, or go to the first", (*Tree).unfold).InFooter("unfold").Unless(records.NoRecord),
		shell.Do("fold = Fold", "Hide its parts, or go up a level; from the top, show all the trees", (*Tree).fold).Unless(records.NoRecord),
		shell.Do("mark = Mark", "Mark the record, or take its mark off", (*Tree).toggleMark).InFooter("mark").Unless(records.NoRecord),
		shell.Do("unmark = Unmark all", "Take all the marks off", func(t *Tree, ui shell.Context) { t.list.UnmarkAll(ui) }).Unless(hasNoMarks),
		shell.Movement("top", "To the top", -1, (*Tree).jump),
		shell.Movement("bottom", "To the bottom", 1, (*Tree).jump),
		shell.Do("reload = Reload", "Read the tree again", (*Tree).Refresh),
	}
}

func CannotShowTree(ui shell.Context) string {
	if shell.Is[*Tree](ui.Top()) {
		return "This is the tree"
	}
	return shell.Either(shell.NotConnected, records.NoHierarchy)(ui)
}

// TreeHint offers the tree where the selected record can have a parent.
func TreeHint(ui shell.Context) string {
	r, isSelected := records.Selected(ui)
	return text.If(isSelected && ui.Types().Of(r.Type).ParentLink() != nil, "tree")
}

func (t *Tree) Title(shell.Context) string {
	return "Tree" + text.If(len(t.list.Marked) > 0, fmt.Sprintf(" · %d marked", len(t.list.Marked)))
}

// Body starts with the path of the selected record, whose parents may have scrolled away.
func (t *Tree) Body(ui shell.Context, width, height int) []string {
	if len(t.rows) == 0 {
		return style.Indent("   ", append([]string{""}, style.Faint.Wrap(ui.Keyed("There is no tree here yet. To make a record, press {record.new}."), width-6)...))
	}
	path := " " + records.DrawPath(t.titlesAbove(), width-2)
	return append([]string{path}, t.Lines(width, height-1, len(t.rows), func(at int) shell.Row { return t.rowAt(t.rows[at], width) })...)
}

func (t *Tree) titlesAbove() (titles []string) {
	depth := t.rows[t.Selected].depth
	for at := t.Selected; depth > 0; at-- {
		if t.rows[at].depth < depth {
			titles, depth = append(titles, t.rows[at].Title), t.rows[at].depth
		}
	}
	slices.Reverse(titles)
	return titles
}

func (t *Tree) rowAt(row treeRow, width int) shell.Row {
	const maxLevelWidth = 12
	end := shell.Cell{Text: shell.Clipped(row.Level(), maxLevelWidth), Style: style.Faint}
	switch {
	case row.depth == 0 && t.isInCycle(row.Node):
		end = shell.Cell{Text: "in a cycle", Style: style.Caution}
	case row.depth == 0 && row.Parent != "":
		end = shell.Cell{Text: "parent missing", Style: style.Caution}
	}
	// Deep levels are indented less, and then no further, to leave room for the title.
	indent := min(row.depth*2, row.depth+width/16, width/3)
	cells := []shell.Cell{{Text: t.foldMark(row.ID, indent), ShowsFocus: true}}
	if row.Code != "" && row.Code != row.Title {
		cells = append(cells, shell.Cell{Text: cutAtStart(row.Code, width/4), Style: style.Faint, Gap: 2, ShowsFocus: true})
	}
	cells = append(cells, shell.Cell{Text: row.Title, ShowsFocus: true})
	return shell.Row{Cells: cells, End: end, IsMarked: slices.Contains(t.list.Marked, row.ID)}
}

func (t *Tree) foldMark(id string, indent int) string {
	switch {
	case len(t.children[id]) > 0:
		return style.Spaces(indent) + "▾ "
	case !t.isUnfolded(id) && t.hasParts[id]:
		return style.Spaces(indent) + "▸ "
	}
	return style.Spaces(indent + 2)
}

// cutAtStart keeps the end of a code, which is what tells it from its siblings'.
func cutAtStart(code string, most int) string {
	runes := []rune(code)
	if len(runes) <= most || most < 1 {
		return code
	}
	return "…" + string(runes[len(runes)-most+1:])
}

func (t *Tree) Status(ui shell.Context, width int) []string {
	selected, _ := t.Selection()
	note := selected.ID
	if parts := len(t.children[selected.ID]); parts > 0 {
		note += " · " + text.Count(parts, "part")
	}
	switch {
	case t.refreshing.Slow:
		note = t.refreshing.Doing()
	case !t.wantsAllRoots && t.Selected == 0:
		note += ui.Keyed(" · {tree.fold} folds it, and then lists the other trees")
	}
	return t.StatusWith(note, width)
}
