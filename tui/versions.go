package tui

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
)

// versionsScreen lists a record and its frozen versions, and under them how two of those differ.
type versionsScreen struct {
	rowCursor
	present client.Record
	// versions starts with the record as it is now.
	versions []client.Version
	// against is the row that the current one is compared with.
	against int
	frozen  map[string]client.Record
	reading task
	failure error
	details *page
}

func showVersions(ui Context) {
	selected, _ := selectedRecord(ui)
	s := &versionsScreen{present: selected, frozen: map[string]client.Record{}}
	s.reload(ui, func() { ui.push(s) })
}

func (s *versionsScreen) reload(ui Context, then func()) {
	session, id := ui.session(), s.present.ID
	var present client.Record
	load(ui, "Listing the versions", func(ctx context.Context) (_ []client.Version, err error) {
		if present, err = session.Repository.Get(ctx, id); err != nil {
			return nil, err
		}
		return ops.Versions(ctx, session, id)
	}, func(versions []client.Version) {
		s.present, s.versions, s.selected, s.against = present, append([]client.Version{{ID: id}}, versions...), 1, 0
		s.setCount(len(s.versions))
		s.compare(ui)
		then()
	})
}

func (s *versionsScreen) recordChanged(ui Context, r client.Record) {
	if r.ID == s.present.ID {
		s.present = r
		s.compare(ui)
	}
}

func (s *versionsScreen) recordAt(row int) (r client.Record, isRead bool) {
	if row == 0 {
		return s.present, true
	}
	r, isRead = s.frozen[s.versions[row].ID]
	return r, isRead
}

// compare reads what it lacks, and then shows the changes from the earlier of the two to the later.
func (s *versionsScreen) compare(ui Context) {
	s.reading.stop()
	s.details, s.failure = &page{content: func(int) []string { return nil }}, nil
	for _, row := range []int{s.selected, s.against} {
		if _, isRead := s.recordAt(row); !isRead {
			s.readVersion(ui, s.versions[row].ID)
			return
		}
	}
	if s.selected == s.against {
		return
	}
	from, to := max(s.selected, s.against), min(s.selected, s.against)
	older, _ := s.recordAt(from)
	newer, _ := s.recordAt(to)
	changes := older.TypeIn(ui.types()).ChangesInto(newer.TypeIn(ui.types()), older.Content, newer.Content)
	summary := "From " + s.name(from) + " to " + s.name(to) + ": " + text.Count(len(changes), "change") +
		text.If(older.Type != newer.Type, ", and the type went from "+older.Type+" to "+newer.Type)
	s.details.content = func(width int) []string {
		return slices.Concat(paragraph(style.Strong, summary, width), changeList(changes, linkTitles(ui), width))
	}
}

func (s *versionsScreen) readVersion(ui Context, id string) {
	repository := ui.session().Repository
	perform(ui, &s.reading, "Reading "+id, func(ctx context.Context) (client.Record, error) {
		return repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		if s.failure = err; err == nil {
			s.frozen[id] = r
			s.compare(ui)
		}
	})
}

func (s *versionsScreen) name(row int) string {
	if row == 0 {
		return "now"
	}
	return "version " + record.Index(len(s.versions)-row)
}

func (s *versionsScreen) awaited() *task                        { return &s.reading }
func (s *versionsScreen) selection() (client.Record, bool)      { return s.present, true }
func (s *versionsScreen) title(Context) string                  { return "Versions · " + s.present.ID }
func (s *versionsScreen) leap(ui Context, pages int)            { s.details.turn(ui, pages) }
func (s *versionsScreen) status(ui Context, width int) []string { return s.details.status(ui, width) }
func (s *versionsScreen) open(ui Context)                       { viewID(ui, s.versions[s.selected].ID) }

func (s *versionsScreen) step(ui Context, rows int) {
	s.rowCursor.step(ui, rows)
	s.compare(ui)
}

func (s *versionsScreen) mark(ui Context) {
	s.against = s.selected
	s.compare(ui)
}

func (s *versionsScreen) body(ui Context, width, height int) []string {
	lines := append(recordHeading(ui, s.present, width), s.window(width, min(s.count, max(height/3, 1)), func(at int) (string, string) {
		v := s.versions[at]
		made := stampText(ui, "made", client.Stamp{By: v.By, At: v.At})
		if at == 0 {
			made = stampText(ui, "changed", s.present.Modified)
		}
		return style.Pad(text.If(at == s.against && s.count > 1, "*"), 2) + style.Pad(text.Capitalise(s.name(at)), 12) + text.If(at > 0, v.ID), made
	})...)
	note := func(textStyle style.Style, content string) []string {
		return append(lines, style.Indent(" ", paragraph(textStyle, content, width-2))...)
	}
	switch {
	case s.failure != nil:
		return note(style.Bad, "! "+ui.sentence(s.failure))
	case s.reading.slow:
		return note(style.Faint, s.reading.doing())
	case s.count == 1:
		return note(style.Faint, "No version has been made of this record.")
	case s.selected == s.against:
		return note(style.Faint, "Go to another row to compare it with this one.")
	}
	return append(lines, s.details.body(ui, width, max(height-len(lines), 1))...)
}

func (s *versionsScreen) askToMake(ui Context) {
	p := newPrompt("Freeze a copy of "+s.present.ID+" as it is now", "make",
		&schema.Field{Name: "id", Label: "Its id", Kind: schema.Text, Help: "Leave it empty, and the repository chooses."},
		&schema.Field{Name: "files", Label: "With the files", Kind: schema.Boolean, Default: record.NewBool(true), Help: "Whether the version gets a copy of each file. Space switches."})
	session, present := ui.session(), s.present
	p.goAhead = func(answers *record.Node) {
		load(ui, "Making a version", func(ctx context.Context) (client.Version, error) {
			files := answers.Member("files")
			return ops.MakeVersion(ctx, session, present, strings.TrimSpace(answers.Member("id").Text()), files == nil || files.IsTrue(), false)
		}, func(made client.Version) {
			ui.dismiss(nil)
			ui.confirm("Made the version " + made.ID)
			s.reload(ui, func() {})
		})
	}
	ui.push(p)
}

func (s *versionsScreen) cannotRestore(ui Context) string {
	if _, isRead := s.recordAt(s.selected); s.selected == 0 || !isRead {
		return "Go to a version that can be read first"
	}
	return cannotEditAfresh(ui)
}

func (s *versionsScreen) restore(ui Context) {
	version, _ := s.recordAt(s.selected)
	ui.routes().editAsVersion(ui, s.present.ID, version, s.name(s.selected))
}
