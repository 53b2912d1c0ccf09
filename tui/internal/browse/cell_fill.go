package browse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/table"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

// put is text for one cell.
type put struct {
	row           *table.Row
	column, typed string
}

// putAll changes all of some cells as one step to undo, or none of them. A row's cells come together.
func (b *Browser) putAll(ui shell.Context, puts []put, then func()) {
	s := ui.Session()
	shell.Load(ui, "Filling in", func(ctx context.Context) (step table.Step, err error) {
		engine, err := bulk.New(ctx, s, 1)
		if err != nil {
			return step, err
		}
		links := func(rule *schema.LinkRule, typed string) (string, error) {
			id, err := engine.IDForLink(ctx, rule, typed)
			if err == nil && !s.IsOffline() && engine.IsGone(ctx, id) {
				err = fmt.Errorf("%q is neither the id nor the title of a record to link to", text.Shorten(typed, 40))
			}
			return id, err
		}
		step.Column = puts[0].column
		for i, p := range puts {
			if i == 0 || p.row != puts[i-1].row {
				step.Before, step.After = append(step.Before, p.row), append(step.After, p.row)
			}
			last := &step.After[len(step.After)-1]
			if *last, err = (*last).Put(p.column, p.typed, links); err == nil && p.row.Base.ReadOnly {
				err = errors.New("you may change nothing")
			}
			if err != nil {
				return step, fmt.Errorf("nothing was changed, since in %s, %w", schema.NameLink(p.row.Type.Title(p.row.Content), p.row.Base.ID), err)
			}
		}
		return step, nil
	}, func(step table.Step) {
		if !slices.Equal(step.Before, step.After) {
			b.apply(ui, step)
		}
		if len(puts) > 1 {
			blank := len(slices.DeleteFunc(slices.Clone(puts), func(p put) bool { return p.typed != "" }))
			ui.Confirm("Filled in " + text.Count(len(puts), "cell") + text.If(blank > 0, fmt.Sprintf(", %d of them with nothing", blank)) + ui.Keyed("; {changes.undo} takes that back"))
		}
		then()
	})
}

func (b *Browser) column() string { return b.layout.nameAt(b.layout.cursor) }

// withTyped goes on with the text of the selected column in a row.
func (b *Browser) withTyped(ui shell.Context, at int, then func(typed string)) {
	b.withRows(ui, at, at+1, func() {
		if typed, err := b.rowAt(ui, at).Typed(b.column()); err != nil {
			ui.Complain(err)
		} else {
			then(typed)
		}
	})
}

// putHere fills the selected cell, and moves by a step.
func (b *Browser) putHere(ui shell.Context, typed string, step int) {
	b.withRows(ui, b.Selected, b.Selected+1, func() {
		b.putAll(ui, []put{{b.rowAt(ui, b.Selected), b.column(), typed}}, func() { b.move(ui, step) })
	})
}

func (b *Browser) clearCell(ui shell.Context) { b.putHere(ui, "", 0) }

func (b *Browser) copyAbove(ui shell.Context) {
	if b.Selected == 0 {
		ui.Say("There is no cell above this one")
		return
	}
	b.withTyped(ui, b.Selected-1, func(typed string) { b.putHere(ui, typed, 1) })
}

// copied is the text of the cell that was last copied.
type copied struct {
	typed string
	isSet bool
}

func (b *Browser) copyCell(ui shell.Context) {
	b.withTyped(ui, b.Selected, func(typed string) {
		*shell.State[copied](ui) = copied{typed, true}
		formview.CopyToTerminal(ui, typed)
		ui.Confirm("Copied the cell")
	})
}

func (b *Browser) pasteCell(ui shell.Context) {
	if held := shell.State[copied](ui); held.isSet {
		b.putHere(ui, held.typed, 0)
	} else {
		ui.Say(ui.Keyed("No cell has been copied with {table.copy}. For a block from a spreadsheet, use your terminal's own key, such as ctrl+shift+v"))
	}
}

func (b *Browser) pasteBlock(ui shell.Context, block [][]string) {
	l := &b.layout
	widest := len(slices.MaxFunc(block, func(a, b []string) int { return len(a) - len(b) }))
	if reason := b.cannotChange(ui); reason != "" {
		ui.Say(reason)
		return
	}
	b.withRows(ui, b.Selected, b.Selected+len(block), func() {
		if rows, columns := len(b.hits)-b.Selected, len(l.columns)-l.cursor; len(block) > rows || widest > columns {
			ui.Say(fmt.Sprintf("Nothing was pasted: the block has %s and %s, and from here there is room for %d and %d",
				text.Count(len(block), "row"), text.Count(widest, "column"), rows, columns))
			return
		}
		var puts []put
		for down, line := range block {
			row := b.rowAt(ui, b.Selected+down)
			for across, typed := range line {
				puts = append(puts, put{row, l.nameAt(l.cursor + across), typed})
			}
		}
		b.putAll(ui, puts, func() {})
	})
}

func (b *Browser) fillDown(ui shell.Context) {
	b.askToFill(ui, "Fill down", func(typed string) (string, bool) { return typed, true })
}

func (b *Browser) fillSeries(ui shell.Context) { b.askToFill(ui, "Fill a series", template.Next) }

// askToFill offers the empty cells below the selected one, as far as the next that is filled.
func (b *Browser) askToFill(ui shell.Context, heading string, next func(string) (string, bool)) {
	b.withTyped(ui, b.Selected, func(typed string) {
		first, counts := next(typed)
		if !counts || typed == "" {
			ui.Say("Type the first value here" + text.If(typed != "", ", with a number in it") + ", and then fill from it")
			return
		}
		p := shell.NewPrompt(heading, "fill", &schema.Field{Name: "rows", Label: "Rows", Kind: schema.Number, Integer: true, Placeholder: strconv.Itoa(b.emptyBelow(ui)),
			Help: "How many of the rows below. The first gets " + text.Visible(text.Shorten(first, 40)) + "."})
		p.GoAhead = func(answers *record.Node) {
			count, err := strconv.Atoi(answers.Member("rows").Text())
			if err != nil {
				count = b.emptyBelow(ui)
			}
			ui.Dismiss(func() { b.fill(ui, max(min(count, maxFilled), 0), typed, next) })
		}
		ui.Push(p)
	})
}

// maxFilled keeps a slip in the number from loading a whole catalogue. More than that is for a fix.
const maxFilled = 10_000

func (b *Browser) emptyBelow(ui shell.Context) (count int) {
	for at := b.Selected + 1; at < len(b.hits) && b.layout.cursor > 0 && b.cellsOf(ui, &b.hits[at]).values[b.layout.cursor].Text(nil) == ""; at++ {
		count++
	}
	return count
}

func (b *Browser) fill(ui shell.Context, count int, typed string, next func(string) (string, bool)) {
	from := b.Selected + 1
	b.withRows(ui, b.Selected, from+count, func() {
		var puts []put
		skipped := 0
		for at := from; at < min(from+count, len(b.hits)); at++ {
			if b.hits[at].ReadOnly {
				skipped++
				continue
			}
			typed, _ = next(typed)
			puts = append(puts, put{b.rowAt(ui, at), b.column(), typed})
		}
		if len(puts) == 0 {
			ui.Say(cmp.Or(text.If(skipped > 0, "You may not change those rows"), "No rows were filled; say how many"))
			return
		}
		b.putAll(ui, puts, func() {
			if skipped > 0 {
				ui.Say("Filled in " + text.Count(len(puts), "cell") + ", and passed over " + text.Count(skipped, "row") + " that you may not change")
			}
		})
	})
}

// fillMarked gives the selected cell's value to every marked record, also to those that the search no longer shows.
func (b *Browser) fillMarked(ui shell.Context) {
	b.withTyped(ui, b.Selected, func(typed string) {
		marked := make([]client.Record, len(b.Marked))
		for i, id := range b.Marked {
			marked[i] = client.Record{ID: id, Partial: true}
			if at := b.indexOf(id); at >= 0 {
				marked[i] = b.hits[at].Record
			}
		}
		readWhole(ui, marked, func(whole []client.Record) {
			puts := make([]put, len(whole))
			for i, r := range whole {
				puts[i] = put{cmp.Or(b.edits.Row(r.ID), table.NewRow(r.TypeIn(ui.Types()), r)), b.column(), typed}
			}
			b.putAll(ui, puts, func() {})
		})
	})
}

func (b *Browser) revertCell(ui shell.Context) {
	before := b.edits.Row(b.hits[b.Selected].ID)
	if before == nil {
		ui.Say("This row has no changes")
		return
	}
	after, err := before.Reverted(b.column())
	if err != nil {
		ui.Complain(err)
		return
	}
	b.apply(ui, table.Step{Column: b.column(), Before: []*table.Row{before}, After: []*table.Row{after}})
}
