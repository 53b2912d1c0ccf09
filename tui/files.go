package tui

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
)

// filesScreen lists a record's files.
type filesScreen struct {
	rowCursor
	host    client.Record
	files   []client.File
	listing task
}

func readFiles(s *session.Session, id string) func(context.Context) (ops.Files, error) {
	return func(ctx context.Context) (ops.Files, error) { return ops.ListFiles(ctx, s, id) }
}

func listFiles(ui Context) { showFiles(ui, func(*filesScreen) {}) }

func showFiles(ui Context, then func(*filesScreen)) {
	selected, _ := selectedRecord(ui)
	load(ui, "Listing the files", readFiles(ui.session(), selected.ID), func(h ops.Files) {
		s := &filesScreen{}
		s.show(h)
		ui.push(s)
		then(s)
	})
}

func (s *filesScreen) show(h ops.Files) {
	s.host, s.files = h.Host, h.All
	s.setCount(len(s.files))
}

func (s *filesScreen) reload(ui Context) {
	load(ui, "Listing the files", readFiles(ui.session(), s.host.ID), s.show)
}

// recordChanged follows a save in an editor, which may have linked a file or let go of one.
func (s *filesScreen) recordChanged(ui Context, r client.Record) {
	if r.ID != s.host.ID || r.Version == s.host.Version || noFiles(ui) != "" {
		return
	}
	perform(ui, &s.listing, "Listing the files", readFiles(ui.session(), r.ID), func(h ops.Files, err error) {
		if err != nil {
			ui.complain(err)
		} else {
			s.show(h)
		}
	})
}

func (s *filesScreen) awaited() *task                   { return &s.listing }
func (s *filesScreen) selection() (client.Record, bool) { return s.host, true }
func (s *filesScreen) title(Context) string             { return "Files · " + s.host.ID }
func (s *filesScreen) isEmpty(Context) string {
	return text.If(len(s.files) == 0, "This record has no files")
}
func (s *filesScreen) current() client.File { return s.files[s.selected] }

func (s *filesScreen) selectFile(id string) {
	s.selected = max(slices.IndexFunc(s.files, func(f client.File) bool { return f.ID == id }), 0)
}

func (s *filesScreen) body(ui Context, width, height int) []string {
	lines := recordHeading(ui, s.host, width)
	if len(s.files) == 0 {
		return append(lines, "   "+style.Faint.Render(s.isEmpty(ui)+"."))
	}
	const sizeWidth = 11
	return append(lines, s.window(width, height-len(lines), func(at int) (string, string) {
		file := s.files[at]
		size := text.Size(file.Size)
		return nameOf(file), text.Shorten(file.MediaType, 26) + style.Spaces(sizeWidth-len(size)) + size
	})...)
}

func (s *filesScreen) status(_ Context, width int) []string {
	if len(s.files) == 0 {
		return nil
	}
	file := s.current()
	return s.statusWith(strings.Trim(text.If(file.ID != file.Name, file.ID)+" · "+file.Checksum, " ·"), width)
}

func (s *filesScreen) askToDownload(ui Context) {
	file := s.current()
	p := pathPrompt(ui, "Download "+nameOf(file), "download", "Where to save it, on the machine that kartotek runs on.", session.LocalName(file))
	p.goAhead = func(answers *record.Node) { download(ui, file, typedPath(answers), false) }
	ui.push(p)
}

// download leaves its prompt open unless it succeeds, so that enter goes on with one that broke off.
func download(ui Context, file client.File, path string, replace bool) {
	s := ui.session()
	_, resumes := s.Repository.(client.RangeDownloader)
	block(ui, "Downloading", func(ctx context.Context) (struct{}, error) {
		return struct{}{}, s.Download(ctx, file, path, replace)
	}, func(_ struct{}, err error) {
		switch {
		case errors.Is(err, fs.ErrExist) && !replace:
			ui.push(&question{heading: "Replace the file on this machine?", verb: "replace", then: func() { download(ui, file, path, true) },
				text: path + " is there already. What it holds now will be lost."})
		case errors.Is(err, context.Canceled) && resumes && file.Size > 0:
			ui.say("Cancelled. What has arrived is kept, and a download to the same place goes on from there.")
		case err != nil:
			ui.failed(err, func() { download(ui, file, path, replace) })
		default:
			ui.dismiss(nil)
			ui.confirm("Saved the file as " + path)
		}
	})
}
