package edit

import (
	"kartotek/internal/style"
	"kartotek/tui/internal/shell"
)

const (
	// paneFrom is the width from which the form has a pane beside it.
	paneFrom     = 120
	outlineWidth = 28
)

func (e *Editor) panes(ui shell.Context, width, height int) []string {
	if len(e.waiting) == 0 {
		return e.formAndPane(ui, width, height)
	}
	return append(style.Fill(e.formAndPane(ui, width, height-1), height-1), e.waiting.line(width))
}

// formAndPane has one pane at most: another record, or else what a copy left over, or else the outline.
func (e *Editor) formAndPane(ui shell.Context, width, height int) []string {
	switch {
	case e.beside != nil && width >= paneFrom:
		paneWidth := width * 2 / 5
		return e.withPane(e.beside.view(ui, e.Form.Focused(), paneWidth, height), paneWidth, width, height)
	case len(e.unplaced()) > 0:
		return e.withLeftovers(ui, width, height)
	case width >= paneFrom:
		return e.withPane(e.Form.Outline(outlineWidth, height), outlineWidth, width, height)
	}
	return e.Form.View(width, height)
}

func (e *Editor) withPane(pane []string, paneWidth, width, height int) []string {
	// This mark ends that of the form's row, so that a click in the pane is none on the form.
	margin := style.ListRow.At(0) + " "
	form := e.Form.View(width-paneWidth-3, height)
	return style.Beside(form, width-paneWidth-2, style.Indent(margin, style.Fill(pane, height)), height)
}
