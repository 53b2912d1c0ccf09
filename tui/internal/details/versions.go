package details

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// VersionsScreen lists a record and its frozen versions, and under them how two of those differ.
type VersionsScreen struct {
	shell.RowCursor
	present client.Record
	// versions starts with the record as it is now.
	versions []client.Version
	// against is the row that the current one is compared with.
	against int
	frozen  map[string]client.Record
	reading shell.Task
	failure error
	details *shell.Page
}

func ShowVersions(ui shell.Context) {
	selected, _ := records.Selected(ui)
	s := &VersionsScreen{present: selected, frozen: map[string]client.Record{}}
	s.reload(ui, func() { ui.Push(s) })
}

func (s *VersionsScreen) reload(ui shell.Context, then func()) {
	session, id := ui.Session(), s.present.ID
	var present client.Record
	shell.Load(ui, "Listing the versions", func(ctx context.Context) (_ []client.Version, err error) {
		if present, err = session.Repository.Get(ctx, id); err != nil {
			return nil, err
		}
		return ops.Versions(ctx, session, id)
	}, func(versions []client.Version) {
		s.present, s.versions, s.Selected, s.against = present, append([]client.Version{{ID: id}}, versions...), 1, 0
		s.SetCount(len(s.versions))
		s.compare(ui)
		then()
	})
}

func (s *VersionsScreen) RecordChanged(ui shell.Context, r client.Record) {
	if r.ID == s.present.ID {
		s.present = r
		s.compare(ui)
	}
}

func (s *VersionsScreen) recordAt(row int) (r client.Record, isRead bool) {
	if row == 0 {
		return s.present, true
	}
	r, isRead = s.frozen[s.versions[row].ID]
	return r, isRead
}

// compare reads what it lacks, and then shows the changes from the earlier of the two to the later.
func (s *VersionsScreen) compare(ui shell.Context) {
	s.reading.Stop()
	s.details, s.failure = &shell.Page{Content: func(int) []string { return nil }}, nil
	for _, row := range []int{s.Selected, s.against} {
		if _, isRead := s.recordAt(row); !isRead {
			s.readVersion(ui, s.versions[row].ID)
			return
		}
	}
	if s.Selected == s.against {
		return
	}
	from, to := max(s.Selected, s.against), min(s.Selected, s.against)
	older, _ := s.recordAt(from)
	newer, _ := s.recordAt(to)
	changes := older.TypeIn(ui.Types()).ChangesInto(newer.TypeIn(ui.Types()), older.Content, newer.Content)
	summary := "From " + s.name(from) + " to " + s.name(to) + ": " + text.Count(len(changes), "change") +
		text.If(older.Type != newer.Type, ", and the type went from "+older.Type+" to "+newer.Type)
	s.details.Content = func(width int) []string {
		return slices.Concat(widget.Paragraph(style.Strong, summary, width), widget.ChangeList(changes, records.LinkTitles(ui), width))
	}
}

func (s *VersionsScreen) readVersion(ui shell.Context, id string) {
	repository := ui.Session().Repository
	shell.Perform(ui, &s.reading, "Reading "+id, func(ctx context.Context) (client.Record, error) {
		return repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		s.failure = err
		if err == nil {
			s.frozen[id] = r
			s.compare(ui)
		}
	})
}

func (s *VersionsScreen) name(row int) string {
	if row == 0 {
		return "now"
	}
	return "version " + record.Index(len(s.versions)-row)
}

func (s *VersionsScreen) Awaited() *shell.Task             { return &s.reading }
func (s *VersionsScreen) Selection() (client.Record, bool) { return s.present, true }
func (s *VersionsScreen) Title(shell.Context) string       { return "Versions · " + s.present.ID }
func (s *VersionsScreen) Leap(ui shell.Context, pages int) { s.details.Turn(ui, pages) }
func (s *VersionsScreen) Status(ui shell.Context, width int) []string {
	return s.details.Status(ui, width)
}
func (s *VersionsScreen) open(ui shell.Context) { View(ui, s.versions[s.Selected].ID) }

func (s *VersionsScreen) Step(ui shell.Context, rows int) {
	s.RowCursor.Step(ui, rows)
	s.compare(ui)
}

func (s *VersionsScreen) mark(ui shell.Context) {
	s.against = s.Selected
	s.compare(ui)
}

func (s *VersionsScreen) Body(ui shell.Context, width, height int) []string {
	lines := append(records.RecordHeading(ui, s.present, width), s.Window(width, min(s.Count, max(height/3, 1)), func(at int) (string, string) {
		v := s.versions[at]
		made := records.StampText(ui, "made", client.Stamp{By: v.By, At: v.At})
		if at == 0 {
			made = records.StampText(ui, "changed", s.present.Modified)
		}
		return style.Pad(text.If(at == s.against && s.Count > 1, "*"), 2) + style.Pad(text.Capitalise(s.name(at)), 12) + text.If(at > 0, v.ID), made
	})...)
	note := func(textStyle style.Style, content string) []string {
		return append(lines, style.Indent(" ", widget.Paragraph(textStyle, content, width-2))...)
	}
	switch {
	case s.failure != nil:
		return note(style.Bad, "! "+ui.Sentence(s.failure))
	case s.reading.Slow:
		return note(style.Faint, s.reading.Doing())
	case s.Count == 1:
		return note(style.Faint, "No version has been made of this record.")
	case s.Selected == s.against:
		return note(style.Faint, "Go to another row to compare it with this one.")
	}
	return append(lines, s.details.Body(ui, width, max(height-len(lines), 1))...)
}

func (s *VersionsScreen) askToMake(ui shell.Context) {
	p := shell.NewPrompt("Freeze a copy of "+s.present.ID+" as it is now", "make",
		&schema.Field{Name: "id", Label: "Its id", Kind: schema.Text, Help: "Leave it empty, and the repository chooses."},
		&schema.Field{Name: "files", Label: "With the files", Kind: schema.Boolean, Default: record.NewBool(true), Help: "Whether the version gets a copy of each file. Space switches."})
	session, present := ui.Session(), s.present
	p.GoAhead = func(answers *record.Node) {
		shell.Load(ui, "Making a version", func(ctx context.Context) (client.Version, error) {
			files := answers.Member("files")
			return ops.MakeVersion(ctx, session, present, strings.TrimSpace(answers.Member("id").Text()), files == nil || files.IsTrue(), false)
		}, func(made client.Version) {
			ui.Dismiss(nil)
			ui.Confirm("Made the version " + made.ID)
			s.reload(ui, func() {})
		})
	}
	ui.Push(p)
}

func (s *VersionsScreen) cannotRestore(ui shell.Context) string {
	if _, isRead := s.recordAt(s.Selected); s.Selected == 0 || !isRead {
		return "Go to a version that can be read first"
	}
	return records.CannotEditAfresh(ui)
}

func (s *VersionsScreen) restore(ui shell.Context) {
	version, _ := s.recordAt(s.Selected)
	ui.Routes().EditAsVersion(ui, s.present.ID, version, s.name(s.Selected))
}
