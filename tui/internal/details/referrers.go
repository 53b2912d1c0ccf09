package details

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

const (
	// referrersPause spares a server while the user leafs through hits.
	referrersPause = 100 * time.Millisecond
	// leastReferrers is how many rows the list keeps under a long record.
	leastReferrers = 3
)

// referrerList is the records that link to the one in view, below its fields. Its parts come first.
type referrerList struct {
	linking
	shell.List
	hasFocus bool
	fetching shell.Task
}

// fetch shows nothing on a failure: the screen of links tells of that when it is asked for.
func (l *referrerList) fetch(ui shell.Context, r client.Record) {
	s, types := ui.Session(), ui.Types()
	canHaveParts := records.CanHaveParts(ui, r)
	shell.Perform(ui, &l.fetching, "", func(ctx context.Context) (found linking, err error) {
		if s.Profile.IsServer() {
			if err := shell.Pause(ctx, referrersPause); err != nil {
				return found, err
			}
		}
		if found.Referrers, err = ops.GlanceAtReferrers(ctx, s, r.ID); err == nil && canHaveParts {
			err = found.readParts(ctx, s, types, r.ID)
		}
		return found, err
	}, func(found linking, err error) {
		if err == nil {
			l.linking, l.hasFocus = found, l.hasFocus && len(found.IDs) > 0
			l.MoveWithin(len(l.IDs), 0)
		}
	})
}

func (l *referrerList) clear() {
	l.linking, l.List, l.hasFocus = linking{}, shell.List{}, false
}

func (l *referrerList) place() string {
	if l.Selected < len(l.parts) {
		return fmt.Sprintf("Part %d of %d", l.Selected+1, len(l.parts))
	}
	return fmt.Sprintf("%d of %d that link to this record", l.Selected+1, l.Count)
}

// leastHeight includes the heading and the blank line above it.
func (l *referrerList) leastHeight(available int) int {
	switch {
	case l.Count == 0:
		return 0
	case l.hasFocus:
		return min(len(l.IDs)+2, available*2/3)
	}
	return min(min(len(l.IDs), leastReferrers)+2, available/3)
}

func (l *referrerList) draw(ui shell.Context, width, height int) []string {
	if l.Count == 0 || height < 2 {
		return nil
	}
	heading := " " + style.Strong.Render(l.heading())
	if l.mayHaveParts {
		heading += style.Faint.Render(ui.Keyed(" · {record.tree} shows its parts"))
	}
	if len(l.IDs) < l.Count {
		heading += style.Faint.Render(ui.Keyed(" · {record.referrers} lists them"))
	}
	l.IsBlurred = !l.hasFocus
	return append([]string{"", heading}, l.Lines(width, height-2, len(l.IDs), func(at int) shell.Row {
		if at < len(l.parts) {
			return shell.NamedRow(l.parts[at].Name(), cmp.Or(l.parts[at].Level(), "part"))
		}
		return shell.NamedRow(cmp.Or(records.LinkTitle(ui, l.IDs[at]), l.IDs[at]), l.IDs[at])
	})...)
}

// The viewer's movements go on from the last field into the list, and back.

func (v *Viewer) focusReferrer(at int) {
	v.referrers.hasFocus, v.referrers.Selected = len(v.referrers.IDs) > 0, max(at, 0)
}

func (v *Viewer) move(_ shell.Context, step int) {
	switch l := &v.referrers; {
	case l.hasFocus && l.Selected+step < 0:
		l.hasFocus = false
	case l.hasFocus:
		l.MoveWithin(len(l.IDs), step)
	case step > 0 && v.form.IsAtEnd():
		v.focusReferrer(0)
	default:
		v.form.Move(step)
	}
}

func (v *Viewer) page(ui shell.Context, step int) {
	switch l := &v.referrers; {
	case l.hasFocus && l.Selected > 0 || l.hasFocus && step > 0:
		l.MoveWithin(len(l.IDs), step*l.Height)
	case l.hasFocus || step > 0 && v.form.IsAtEnd():
		v.move(ui, step)
	default:
		v.form.Page(step)
	}
}

func (v *Viewer) jump(_ shell.Context, step int) {
	v.form.Jump(step)
	v.focusReferrer(len(v.referrers.IDs) - 1)
	v.referrers.hasFocus = v.referrers.hasFocus && step > 0
	if step < 0 {
		v.referrers.Selected = 0
	}
}

func (v *Viewer) tab(ui shell.Context, step int) {
	switch l := &v.referrers; {
	case l.hasFocus && l.Selected+step == len(l.IDs):
		v.jump(ui, -1)
		if v.form.Focused().Target() == "" {
			v.form.Tab(step)
		}
	case l.hasFocus:
		v.move(ui, step)
	case step > 0 && len(l.IDs) > 0 && v.form.IsOnLastField():
		v.focusReferrer(0)
	default:
		v.form.Tab(step)
	}
}

func (v *Viewer) BeforeClick(_ shell.Context, kind style.MarkKind) (hasMoved bool) {
	had := v.referrers.hasFocus
	v.referrers.hasFocus = kind == style.ListRow
	return v.referrers.hasFocus != had
}

func (v *Viewer) onReferrer(shell.Context) string {
	return text.If(v.referrers.hasFocus, "This is another record; {view.follow} opens it")
}

func (v *Viewer) goToField(ui shell.Context) {
	v.referrers.hasFocus = false
	formview.GoToField(v, ui)
}
