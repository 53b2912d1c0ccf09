package tui

import (
	"cmp"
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

var noFiles = lacks[client.FileStore]("Files cannot be reached in this repository")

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

func listFiles(a *app) { a.showFiles(func(*filesScreen) {}) }

func (a *app) showFiles(then func(*filesScreen)) {
	selected, _ := a.selected()
	load(a, "Listing the files", readFiles(a.session, selected.ID), func(h ops.Files) {
		s := &filesScreen{}
		s.show(h)
		a.push(s)
		then(s)
	})
}

func (s *filesScreen) show(h ops.Files) {
	s.host, s.files = h.Host, h.All
	s.setCount(len(s.files))
}

func (s *filesScreen) reload(a *app) {
	load(a, "Listing the files", readFiles(a.session, s.host.ID), s.show)
}

// recordChanged follows a save in an editor, which may have linked a file or let go of one.
func (s *filesScreen) recordChanged(a *app, r client.Record) {
	if r.ID != s.host.ID || r.Version == s.host.Version || noFiles(a) != "" {
		return
	}
	perform(a, &s.listing, "Listing the files", readFiles(a.session, r.ID), func(h ops.Files, err error) {
		if err != nil {
			a.complain(err)
		} else {
			s.show(h)
		}
	})
}

func (s *filesScreen) awaited() *task                   { return &s.listing }
func (s *filesScreen) selection() (client.Record, bool) { return s.host, true }
func (s *filesScreen) title(*app) string                { return "Files · " + s.host.ID }
func (s *filesScreen) isEmpty(*app) string {
	return because(len(s.files) == 0, "This record has no files")
}
func (s *filesScreen) current() client.File { return s.files[s.at] }

func (s *filesScreen) selectFile(id string) {
	s.at = max(slices.IndexFunc(s.files, func(f client.File) bool { return f.ID == id }), 0)
}

func (s *filesScreen) body(a *app, width, height int) []string {
	lines := recordHeading(a, s.host, width)
	if len(s.files) == 0 {
		return append(lines, "   "+style.Faint.Render(s.isEmpty(a)+"."))
	}
	const sizeWidth = 11
	return append(lines, s.window(width, height-len(lines), func(at int) (string, string) {
		file := s.files[at]
		size := text.Size(file.Size)
		return nameOf(file), text.Shorten(file.MediaType, 26) + style.Spaces(sizeWidth-len(size)) + size
	})...)
}

func recordHeading(a *app, r client.Record, width int) []string {
	return []string{" " + style.Strong.Render(clipped(a.titleOf(r), width-2)), ""}
}

func (s *filesScreen) status(_ *app, width int) []string {
	if len(s.files) == 0 {
		return nil
	}
	file := s.current()
	return s.statusWith(strings.Trim(because(file.ID != file.Name, file.ID)+" · "+file.Checksum, " ·"), width)
}

func nameOf(file client.File) string { return cmp.Or(file.Name, file.ID) }

func nameAndSize(file client.File) string {
	return text.Shorten(nameOf(file), 100) + because(file.Size >= 0, " ("+text.Size(file.Size)+")")
}

func (s *filesScreen) askToDownload(a *app) {
	file := s.current()
	p := a.pathPrompt("Download "+nameOf(file), "download", "Where to save it, on the machine that kartotek runs on.", session.LocalName(file))
	p.goAhead = func(answers *record.Node) { a.download(file, typedPath(answers), false) }
	a.push(p)
}

// download leaves its prompt open unless it succeeds, so that enter goes on with one that broke off.
func (a *app) download(file client.File, path string, replace bool) {
	s := a.session
	_, resumes := s.Repository.(client.RangeDownloader)
	block(a, "Downloading", func(ctx context.Context) (struct{}, error) {
		return struct{}{}, s.Download(ctx, file, path, replace)
	}, func(_ struct{}, err error) {
		switch {
		case errors.Is(err, fs.ErrExist) && !replace:
			a.push(&question{heading: "Replace the file on this machine?", verb: "replace", then: func() { a.download(file, path, true) },
				text: path + " is there already. What it holds now will be lost."})
		case errors.Is(err, context.Canceled) && resumes && file.Size > 0:
			a.say("Cancelled. What has arrived is kept, and a download to the same place goes on from there.")
		case err != nil:
			a.failed(err, func() { a.download(file, path, replace) })
		default:
			a.dismiss(nil)
			a.confirm("Saved the file as " + path)
		}
	})
}
