package shell

import (
	"cmp"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// Question lists its answers, and starts on the one that changes nothing.
type Question struct {
	Heading string
	Text    string
	// Verb and Then are the yes of a question with two answers, and No words the other.
	Verb, No string
	Then     func()
	// Answers are for a question with more.
	Answers []Choice
	// IsReview starts it on its yes, as the review of a record does.
	IsReview bool

	picker *forms.Picker[func()]
}

func IsReviewQuestion(s Screen) bool {
	q, asks := s.(*Question)
	return asks && q.IsReview
}

func (q *Question) answers() *forms.Picker[func()] {
	if q.picker != nil {
		return q.picker
	}
	q.picker = forms.NewPicker(q.Answers)
	if q.Answers == nil {
		q.picker.SetItems([]Choice{{Label: cmp.Or(q.No, "Cancel")}, {Label: text.Capitalise(q.Verb), Value: q.Then}})
	}
	if q.IsReview {
		q.picker.Move(1)
	}
	return q.picker
}

func (q *Question) lines(width int) []string {
	if q.Text == "" {
		return nil
	}
	return style.Plain.Wrap(text.VisibleLines(q.Text), width-2)
}

// Body cuts the text short rather than the answers.
func (q *Question) Body(_ Context, width, height int) []string {
	lines, count := q.lines(width), q.answers().Len()
	count = min(count, max(height-min(len(lines), 1), 1))
	if room := max(height-count, 0); len(lines) > room {
		lines = append(lines[:max(room-1, 0)], "…")
	}
	return style.Indent(" ", append(lines, q.answers().Lines(width-2, count)...))
}

func (q *Question) Title(Context) string         { return q.Heading }
func (q *Question) Status(Context, int) []string { return nil }
func (q *Question) height(width, _ int) int      { return len(q.lines(width)) + q.answers().Len() }
func (q *Question) Yes(ui Context)               { ui.Dismiss(q.Then) }
func (q *Question) no(ui Context)                { ui.Dismiss(nil) }
func (q *Question) move(_ Context, step int)     { q.answers().Move(step) }
func (q *Question) pick(at int)                  { q.answers().Select(at) }

func (q *Question) choose(ui Context) {
	chosen, _ := q.answers().Selected()
	ui.Dismiss(chosen.Value)
}

func (q *Question) hasNoYes(Context) string {
	return text.If(q.Answers != nil, "Pick an answer with {question.down} and {question.choose}")
}

// Key takes any other key for a no, so that a sentence typed unawares cannot reach its first y.
func (q *Question) Key(ui Context, _ tea.KeyMsg) {
	if reason := q.hasNoYes(ui); reason != "" {
		ui.Say(ui.Keyed(reason))
	} else {
		q.no(ui)
	}
}
