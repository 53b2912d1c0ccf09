package shell

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
	"kartotek/internal/text"
)

// Question asks before something is destroyed. Only y says yes.
type Question struct {
	Heading string
	Text    string
	Verb    string
	Then    func()
	// IsReview makes enter a yes, as it is in the review of a record.
	IsReview bool
}

func IsReviewQuestion(s Screen) bool {
	q, asks := s.(*Question)
	return asks && q.IsReview
}

func (q *Question) lines(width int) []string {
	return style.Indent(" ", style.Plain.Wrap(text.VisibleLines(q.Text), width-2))
}

func (q *Question) Title(Context) string                  { return q.Heading }
func (q *Question) Status(Context, int) []string          { return nil }
func (q *Question) height(width, _ int) int               { return len(q.lines(width)) }
func (q *Question) Body(_ Context, width, _ int) []string { return q.lines(width) }
func (q *Question) Yes(ui Context)                        { ui.Dismiss(q.Then) }
func (q *Question) no(ui Context)                         { ui.Dismiss(nil) }

// Key takes any other key for a no, so that a sentence typed unawares cannot reach its first y.
func (q *Question) Key(ui Context, _ tea.KeyMsg) { q.no(ui) }
