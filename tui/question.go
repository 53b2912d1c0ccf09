package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// question asks before something is destroyed. Only y says yes.
type question struct {
	heading string
	text    string
	verb    string
	then    func()
	// isReview makes enter a yes, as it is in the review of a record.
	isReview bool
}

func isReviewQuestion(s screen) bool {
	q, asks := s.(*question)
	return asks && q.isReview
}

func (q *question) lines(width int) []string {
	return style.Indent(" ", style.Plain.Wrap(text.VisibleLines(q.text), width-2))
}

func (q *question) title(Context) string                  { return q.heading }
func (q *question) status(Context, int) []string          { return nil }
func (q *question) height(width, _ int) int               { return len(q.lines(width)) }
func (q *question) body(_ Context, width, _ int) []string { return q.lines(width) }
func (q *question) yes(ui Context)                        { ui.dismiss(q.then) }
func (q *question) no(ui Context)                         { ui.dismiss(nil) }

// key takes any other key for a no, so that a sentence typed unawares cannot reach its first y.
func (q *question) key(ui Context, _ tea.KeyMsg) { q.no(ui) }
