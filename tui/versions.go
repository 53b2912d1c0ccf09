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

func showVersions(a *app) {
	selected, _ := a.selected()
	s := &versionsScreen{present: selected, frozen: map[string]client.Record{}}
	s.reload(a, func() { a.push(s) })
}

func (s *versionsScreen) reload(a *app, then func()) {
	session, id := a.session, s.present.ID
	var present client.Record
	load(a, "Listing the versions", func(ctx context.Context) (_ []client.Version, err error) {
		if present, err = session.Repository.Get(ctx, id); err != nil {
			return nil, err
		}
		return ops.Versions(ctx, session, id)
	}, func(versions []client.Version) {
		s.present, s.versions, s.at, s.against = present, append([]client.Version{{ID: id}}, versions...), 1, 0
		s.setCount(len(s.versions))
		s.compare(a)
		then()
	})
}

func (s *versionsScreen) recordChanged(a *app, r client.Record) {
	if r.ID == s.present.ID {
		s.present = r
		s.compare(a)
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
func (s *versionsScreen) compare(a *app) {
	s.reading.stop()
	s.details, s.failure = &page{content: func(int) []string { return nil }}, nil
	for _, row := range []int{s.at, s.against} {
		if _, isRead := s.recordAt(row); !isRead {
			s.readVersion(a, s.versions[row].ID)
			return
		}
	}
	if s.at == s.against {
		return
	}
	from, to := max(s.at, s.against), min(s.at, s.against)
	older, _ := s.recordAt(from)
	newer, _ := s.recordAt(to)
	changes := older.TypeIn(a.types).ChangesInto(newer.TypeIn(a.types), older.Content, newer.Content)
	summary := "From " + s.name(from) + " to " + s.name(to) + ": " + text.Count(len(changes), "change") +
		because(older.Type != newer.Type, ", and the type went from "+older.Type+" to "+newer.Type)
	s.details.content = func(width int) []string {
		return slices.Concat(paragraph(style.Strong, summary, width), changeList(changes, a.linkTitle, width))
	}
}

func (s *versionsScreen) readVersion(a *app, id string) {
	repository := a.session.Repository
	perform(a, &s.reading, "Reading "+id, func(ctx context.Context) (client.Record, error) {
		return repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		if s.failure = err; err == nil {
			s.frozen[id] = r
			s.compare(a)
		}
	})
}

func (s *versionsScreen) name(row int) string {
	if row == 0 {
		return "now"
	}
	return "version " + record.Index(len(s.versions)-row)
}

func (s *versionsScreen) awaited() *task                    { return &s.reading }
func (s *versionsScreen) selection() (client.Record, bool)  { return s.present, true }
func (s *versionsScreen) title(*app) string                 { return "Versions · " + s.present.ID }
func (s *versionsScreen) leap(a *app, pages int)            { s.details.turn(a, pages) }
func (s *versionsScreen) status(a *app, width int) []string { return s.details.status(a, width) }
func (s *versionsScreen) open(a *app)                       { a.view(s.versions[s.at].ID) }

func (s *versionsScreen) step(a *app, rows int) {
	s.rowCursor.step(a, rows)
	s.compare(a)
}

func (s *versionsScreen) mark(a *app) {
	s.against = s.at
	s.compare(a)
}

func (s *versionsScreen) body(a *app, width, height int) []string {
	lines := append(recordHeading(a, s.present, width), s.window(width, min(s.count, max(height/3, 1)), func(at int) (string, string) {
		v := s.versions[at]
		made := a.stamp("made", client.Stamp{By: v.By, At: v.At})
		if at == 0 {
			made = a.stamp("changed", s.present.Modified)
		}
		return style.Pad(because(at == s.against && s.count > 1, "*"), 2) + style.Pad(text.Capitalise(s.name(at)), 12) + because(at > 0, v.ID), made
	})...)
	note := func(textStyle style.Style, content string) []string {
		return append(lines, style.Indent(" ", paragraph(textStyle, content, width-2))...)
	}
	switch {
	case s.failure != nil:
		return note(style.Bad, "! "+a.sentence(s.failure))
	case s.reading.slow:
		return note(style.Faint, s.reading.doing())
	case s.count == 1:
		return note(style.Faint, "No version has been made of this record.")
	case s.at == s.against:
		return note(style.Faint, "Go to another row to compare it with this one.")
	}
	return append(lines, s.details.body(a, width, max(height-len(lines), 1))...)
}

func (s *versionsScreen) askToMake(a *app) {
	p := newPrompt("Freeze a copy of "+s.present.ID+" as it is now", "make",
		&schema.Field{Name: "id", Label: "Its id", Kind: schema.Text, Help: "Leave it empty, and the repository chooses."},
		&schema.Field{Name: "files", Label: "With the files", Kind: schema.Boolean, Default: record.NewBool(true), Help: "Whether the version gets a copy of each file. Space switches."})
	session, present := a.session, s.present
	p.goAhead = func(answers *record.Node) {
		load(a, "Making a version", func(ctx context.Context) (client.Version, error) {
			files := answers.Member("files")
			return ops.MakeVersion(ctx, session, present, strings.TrimSpace(answers.Member("id").Text()), files == nil || files.IsTrue(), false)
		}, func(made client.Version) {
			a.dismiss(nil)
			a.confirm("Made the version " + made.ID)
			s.reload(a, func() {})
		})
	}
	a.push(p)
}

func (s *versionsScreen) cannotRestore(a *app) string {
	if _, isRead := s.recordAt(s.at); s.at == 0 || !isRead {
		return "Go to a version that can be read first"
	}
	return cannotEditAfresh(a)
}

// restore makes the version's content an edit like any other, to be reviewed, saved and undone.
func (s *versionsScreen) restore(a *app) {
	version, _ := s.recordAt(s.at)
	name := s.name(s.at)
	a.edit(s.present.ID, func(e *editor) {
		recordType := version.TypeIn(a.types)
		if version.Type != e.base.Type {
			e.load(a, recordType, e.base, e.opened)
		}
		e.form.Replace(ops.RestoredContent(recordType, version.Content, e.opened), nil)
		a.say("The form holds " + name + a.keyed("; {edit.save} shows what would change. The files stay as they are."))
	})
}
