package details

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// FilesScreen lists a record's files.
type FilesScreen struct {
	shell.RowCursor
	host    client.Record
	files   []client.File
	listing shell.Task
}

func readFiles(s *session.Session, id string) func(context.Context) (ops.Files, error) {
	return func(ctx context.Context) (ops.Files, error) { return ops.ListFiles(ctx, s, id) }
}

func ListFiles(ui shell.Context) { showFiles(ui, func(*FilesScreen) {}) }

func showFiles(ui shell.Context, then func(*FilesScreen)) {
	selected, _ := records.Selected(ui)
	shell.Load(ui, "Listing the files", readFiles(ui.Session(), selected.ID), func(h ops.Files) {
		s := &FilesScreen{}
		s.Show(h)
		ui.Push(s)
		then(s)
	})
}

func (s *FilesScreen) Show(h ops.Files) {
	s.host, s.files = h.Host, h.All
	s.SetCount(len(s.files))
}

func (s *FilesScreen) reload(ui shell.Context) {
	shell.Load(ui, "Listing the files", readFiles(ui.Session(), s.host.ID), s.Show)
}

// RecordChanged follows a save in an editor, which may have linked a file or let go of one.
func (s *FilesScreen) RecordChanged(ui shell.Context, r client.Record) {
	if r.ID != s.host.ID || r.Version == s.host.Version || records.NoFiles(ui) != "" {
		return
	}
	shell.Perform(ui, &s.listing, "Listing the files", readFiles(ui.Session(), r.ID), func(h ops.Files, err error) {
		if err != nil {
			ui.Complain(err)
		} else {
			s.Show(h)
		}
	})
}

func (s *FilesScreen) Awaited() *shell.Task             { return &s.listing }
func (s *FilesScreen) Selection() (client.Record, bool) { return s.host, true }
func (s *FilesScreen) Title(shell.Context) string       { return "Files · " + s.host.ID }
func (s *FilesScreen) isEmpty(shell.Context) string {
	return text.If(len(s.files) == 0, "This record has no files")
}
func (s *FilesScreen) current() client.File { return s.files[s.Selected] }

func (s *FilesScreen) selectFile(id string) {
	s.Selected = max(slices.IndexFunc(s.files, func(f client.File) bool { return f.ID == id }), 0)
}

func (s *FilesScreen) Body(ui shell.Context, width, height int) []string {
	lines := records.RecordHeading(ui, s.host, width)
	if len(s.files) == 0 {
		return append(lines, "   "+style.Faint.Render(s.isEmpty(ui)+"."))
	}
	const sizeWidth = 11
	return append(lines, s.Window(width, height-len(lines), func(at int) (string, string) {
		file := s.files[at]
		size := text.Size(file.Size)
		return records.NameOf(file), text.Shorten(file.MediaType, 26) + style.Spaces(sizeWidth-len(size)) + size
	})...)
}

func (s *FilesScreen) Status(_ shell.Context, width int) []string {
	if len(s.files) == 0 {
		return nil
	}
	file := s.current()
	return s.StatusWith(strings.Trim(text.If(file.ID != file.Name, file.ID)+" · "+file.Checksum, " ·"), width)
}

func (s *FilesScreen) askToDownload(ui shell.Context) {
	file := s.current()
	p := shell.PathPrompt(ui, "Download "+records.NameOf(file), "download", "Where to save it, on the machine that kartotek runs on.", session.LocalName(file))
	p.GoAhead = func(answers *record.Node) { download(ui, file, shell.TypedPath(answers), false) }
	ui.Push(p)
}

// download leaves its prompt open unless it succeeds, so that enter goes on with one that broke off.
func download(ui shell.Context, file client.File, path string, replace bool) {
	s := ui.Session()
	_, resumes := s.Repository.(client.RangeDownloader)
	shell.Block(ui, "Downloading", func(ctx context.Context) (struct{}, error) {
		return struct{}{}, s.Download(ctx, file, path, replace)
	}, func(_ struct{}, err error) {
		switch {
		case errors.Is(err, fs.ErrExist) && !replace:
			ui.Push(&shell.Question{Heading: "Replace the file on this machine?", Verb: "replace", Then: func() { download(ui, file, path, true) },
				Text: path + " is there already. What it holds now will be lost."})
		case errors.Is(err, context.Canceled) && resumes && file.Size > 0:
			ui.Say("Cancelled. What has arrived is kept, and a download to the same place goes on from there.")
		case err != nil:
			ui.Failed(err, func() { download(ui, file, path, replace) })
		default:
			ui.Dismiss(nil)
			ui.Confirm("Saved the file as " + path)
		}
	})
}
