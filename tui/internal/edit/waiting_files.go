package edit

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// waitingFiles are the absolute paths of the files that a new record gets when it is saved. A change makes a new slice.
type waitingFiles []string

func (w waitingFiles) uploads() (uploads []ops.Upload) {
	for _, path := range w {
		uploads = append(uploads, ops.Upload{Path: path})
	}
	return uploads
}

func (w waitingFiles) names() string {
	var names []string
	for _, path := range w {
		names = append(names, filepath.Base(path))
	}
	return text.Visible(strings.Join(names, ", "))
}

// line goes under the form.
func (w waitingFiles) line(width int) string {
	return style.Cut(" "+style.Faint.Render(text.Count(len(w), "file")+" to attach")+"  "+w.names(), width)
}

// review goes under the changes.
func (w waitingFiles) review(width int) []string {
	if len(w) == 0 {
		return nil
	}
	lines := []string{"", style.Strong.Render(text.Count(len(w), "file") + " to attach")}
	for _, path := range w {
		lines = append(lines, shell.Labelled(style.Good.Render("+"), style.Good.Wrap(text.Visible(path), width-2))...)
	}
	return lines
}

func (w waitingFiles) cannotQueue() string {
	return text.If(len(w) > 0, "The outbox cannot hold files; keep this as a draft, or take the files off")
}

// ifUnsettled can follow what is said of a save whose outcome is unknown.
func (w waitingFiles) ifUnsettled() string {
	return text.If(len(w) > 0, ". Not attached: "+w.names())
}

func (e *Editor) chooseWaitingFile(ui shell.Context) {
	if len(e.waiting) == 0 {
		e.askForWaitingFile(ui)
		return
	}
	choices := []shell.Choice{{Label: "Attach another file…", Value: func() { e.askForWaitingFile(ui) }}}
	for i, path := range e.waiting {
		choices = append(choices, shell.Choice{Label: "Take off " + filepath.Base(path), Detail: filepath.Dir(path), Value: func() {
			e.waiting = slices.Concat(e.waiting[:i], e.waiting[i+1:])
		}})
	}
	ui.Push(shell.NewMenu("The files of "+e.name(), choices))
}

func (e *Editor) askForWaitingFile(ui shell.Context) {
	if reason := e.hasNoPlaceForFile(ui); reason != "" {
		ui.Say(reason)
		return
	}
	p := shell.PathPrompt(ui, "Attach a file to "+e.name(), "attach", records.UploadHelp, "")
	earlier := e.waiting
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Looking at the file", func(context.Context) (waitingFiles, error) {
			// A draft may be resumed from another folder.
			path, err := filepath.Abs(fsutil.ExpandHome(shell.TypedPath(answers)))
			if err != nil {
				return nil, err
			}
			all := append(slices.Clone(earlier), path)
			return all, ops.CheckUploads(all.uploads())
		}, func(all waitingFiles) {
			ui.Dismiss(nil)
			e.waiting = all
			ui.Confirm(all[len(all)-1:].names() + " is attached when the record is saved")
		})
	}
	ui.Push(p)
}

// attachWaiting comes once the record is saved and its editor has gone, so that no failure can lose it or have it saved twice.
func (r *Review) attachWaiting(ui shell.Context, stored client.Record, then func(client.Record)) {
	if len(r.editor.waiting) == 0 {
		then(stored)
		return
	}
	s, uploads, recordType := ui.Session(), r.editor.waiting.uploads(), stored.TypeIn(ui.Types())
	shell.Block(ui, "Attaching", func(ctx context.Context) (ops.Attached, error) {
		return ops.AttachToNew(ctx, s, stored, recordType, uploads), nil
	}, func(done ops.Attached, err error) {
		if err != nil {
			done = ops.Attached{Host: stored, Left: uploads, Failure: err}
		}
		r.attached = done
		r.goesOn = r.goesOn && !r.owesFiles()
		records.Adopt(ui, done.Host)
		then(done.Host)
	})
}

// owesFiles reports whether the user has more to do before the saved record has all its files.
func (r *Review) owesFiles() bool { return len(r.attached.Left) > 0 || r.attached.Linked != nil }

// tellOfFiles follows the notice of the save.
func (r *Review) tellOfFiles(ui shell.Context) {
	done := r.attached
	if len(done.Files) > 0 {
		ui.Confirm("Saved " + done.Host.ID + " with " + text.Count(len(done.Files), "file"))
	}
	if done.Linked != nil {
		openWithLinks(ui, done)
	}
	shortfall := done.Shortfall(ui.Session())
	switch {
	case shortfall == nil:
	case shell.IsBlank(ui):
		ui.GiveUp(shortfall)
	default:
		ui.DropTypedAhead()
		ui.Push(leftFilesPage(ui, done))
	}
}

// openWithLinks is for files that make more fields required.
func openWithLinks(ui shell.Context, done ops.Attached) {
	for _, file := range done.Files {
		records.NoteTitle(ui, file.ID, file.Name)
	}
	ui.DropTypedAhead()
	e := OpenEditor(ui, done.Host.TypeIn(ui.Types()), &done.Host, done.Host.Content)
	ui.Confirm("Saved " + done.Host.ID + ", and uploaded " + text.Count(len(done.Files), "file") + ". " + e.takeLinks(done.Linked, nil) + " to keep the links.")
}

func leftFilesPage(ui shell.Context, done ops.Attached) *shell.Page {
	reason := ui.Sentence(done.Failure)
	return &shell.Page{Heading: "Saved " + done.Host.ID + ", but without " + text.Count(len(done.Left), "file"), Content: func(width int) []string {
		lines := widget.Paragraph(style.Caution, reason, width)
		for _, upload := range done.Left {
			lines = append(lines, shell.Labelled(style.Bad.Render("!"), style.Bad.Wrap(text.Visible(upload.Path), width-2))...)
		}
		return append(lines, widget.Paragraph(style.Faint, ui.Keyed("These are not attached. {record.attach} on the record attaches a file."), width)...)
	}}
}
