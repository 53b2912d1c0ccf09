package forms

import (
	"errors"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// placedProblem is a problem and the slot of the form that it is about.
type placedProblem struct {
	schema.Problem
	slot *schema.Slot
	key  string
}

// checks is worked out when it is asked for, so that a burst of keys costs one validation.
type checks struct {
	// checked is the content that found is for, and whole the last that was checked throughout.
	checked, whole *record.Node
	isUnderWay     bool
	found          []placedProblem
	refusals       []placedProblem
	byRow          map[int][]placedProblem
	// insist shows what is required also on the fields that the user has not reached.
	insist bool
	off    bool
}

// wholeRecord is the row of problems that belong to no field.
const wholeRecord = -1

func place(recordType *schema.Type, content *record.Node, problems []schema.Problem) []placedProblem {
	root := recordType.Bind(content)
	problems = slices.Clone(problems)
	for i := range problems {
		problems[i].Path = record.Unprune(content, problems[i].Path)
	}
	placed := make([]placedProblem, len(problems))
	for i, problem := range schema.Place(root, problems) {
		slot := root.Nearest(problem.Path)
		placed[i] = placedProblem{problem, slot, slot.Key()}
	}
	return placed
}

func checkWhole(recordType *schema.Type, content, original *record.Node) []placedProblem {
	return place(recordType, content, recordType.CheckSave(recordType.Prepare(content, original), original))
}

// problems are those of the record as it stands, however large it is.
func (f *Form) problems() []placedProblem {
	if f.checks.whole != f.content && !f.checks.off {
		f.checks.whole, f.checks.checked, f.checks.byRow = f.content, f.content, nil
		f.checks.found = checkWhole(f.recordType, f.content, f.original)
	}
	return f.shownProblems()
}

// shownProblems may lag behind in a large record, but not for the value that is being typed.
func (f *Form) shownProblems() []placedProblem {
	switch {
	case f.checks.checked == f.content:
	case f.checks.off:
		f.checks.checked, f.checks.byRow = f.content, nil
	case f.checksAside():
		f.checkTyped()
		f.checks.checked, f.checks.whole, f.checks.byRow = f.content, nil, nil
	default:
		return f.problems()
	}
	// Where the server has spoken, our own word on the same field would say it twice.
	return append(slices.Clone(f.checks.refusals), slices.DeleteFunc(slices.Clone(f.checks.found), func(own placedProblem) bool {
		return slices.ContainsFunc(f.checks.refusals, func(refusal placedProblem) bool { return refusal.key == own.key })
	})...)
}

func (f *Form) problemsAt(row int) []placedProblem {
	if f.checks.byRow == nil || f.checks.checked != f.content {
		problems := f.shownProblems()
		f.checks.byRow = map[int][]placedProblem{}
		for _, problem := range problems {
			at := f.rowFor(problem.key)
			if !f.covers(f.rows[at], problem) || problem.key == "" && f.rows[at].key != "" {
				at = wholeRecord
			}
			if at == wholeRecord || !f.isPremature(problem, f.rows[at]) {
				f.checks.byRow[at] = append(f.checks.byRow[at], problem)
			}
		}
	}
	// Titles arrive later than the problems that need them.
	for i, problem := range f.checks.byRow[row] {
		f.checks.byRow[row][i].Problem = problem.WithTitles(f.Titles)
	}
	return f.checks.byRow[row]
}

// covers reports whether a problem is about a row's own slot, or something inside it.
func (f *Form) covers(r row, problem placedProblem) bool {
	return strings.HasPrefix(problem.key, r.outerKey()) || problem.slot.IsRepeat() || r.kind == sectionRow && !problem.slot.IsHidden()
}

// isPremature reports whether a problem only says that a new record is not filled in yet.
func (f *Form) isPremature(problem placedProblem, r row) bool {
	if f.mode != Creating || f.checks.insist || f.passed[r.key] {
		return false
	}
	node := problem.slot.Node
	return node.IsBlank() || record.Prune(node).Len() == 0 && node.Text() == ""
}

// ProblemCount is the number of problems that the form shows, warnings aside.
func (f *Form) ProblemCount() int {
	f.problemsAt(wholeRecord)
	count := 0
	for _, problems := range f.checks.byRow {
		for _, problem := range problems {
			if problem.Severity != schema.Warning {
				count++
			}
		}
	}
	return count
}

// HasProblems reports whether NextProblem has anywhere to go.
func (f *Form) HasProblems() bool { return len(f.shownProblems()) > 0 }

// NextProblem goes to the next field that has a problem, unfolding what hides it.
func (f *Form) NextProblem() {
	f.leave()
	f.checks.insist = true
	problems := slices.DeleteFunc(f.problems(), func(p placedProblem) bool { return p.key == "" || p.slot.IsHidden() })
	if len(problems) == 0 {
		return
	}
	next := problems[0]
	for _, problem := range problems {
		if at := f.rowFor(problem.key); at > f.focus || at == f.focus && f.rows[at].folded {
			next = problem
			break
		}
	}
	f.reveal(next.slot)
	f.goToMistake()
}

// FirstProblem goes to the first field that has a problem, if any has.
func (f *Form) FirstProblem() {
	f.checks.insist = true
	for _, problem := range f.problems() {
		if problem.key != "" && problem.Severity != schema.Warning && !problem.slot.IsHidden() {
			f.reveal(problem.slot)
			f.goToMistake()
			return
		}
	}
}

// ShowProblem goes to the field of one problem of the prepared content.
func (f *Form) ShowProblem(problem schema.Problem) {
	f.leave()
	f.checks.insist = true
	if placed := place(f.recordType, f.content, []schema.Problem{problem})[0]; placed.key != "" && !placed.slot.IsHidden() {
		f.reveal(placed.slot)
		f.goToMistake()
	}
}

// goToMistake puts the cursor where the focused text stops being JSON.
func (f *Form) goToMistake() {
	if f.typing == nil || f.typing.slot.Node.Kind() != record.Unfinished {
		return
	}
	var mistake *record.SyntaxError
	if _, err := f.typing.slot.Field.Parse(f.typing.buffer.Text()); errors.As(err, &mistake) {
		f.typing.buffer.moveTo(mistake.Line, mistake.Column)
	}
}

// Missing labels the required fields that are empty.
func (f *Form) Missing() []string {
	var labels []string
	for _, problem := range f.problems() {
		if problem.Message == schema.RequiredMessage && !problem.slot.IsHidden() {
			labels = append(labels, problem.slot.Field.Label)
		}
	}
	return labels
}

// Refuse shows a server's objections on their fields, each until its field is edited.
func (f *Form) Refuse(problems []schema.Problem) {
	f.checks.refusals = place(f.recordType, f.content, problems)
	if len(problems) > 0 {
		f.ShowProblem(problems[0])
	}
}

func (c *checks) forgetRefusals(editedKey string) {
	c.refusals = slices.DeleteFunc(c.refusals, func(p placedProblem) bool {
		return strings.HasPrefix(p.key, editedKey) || strings.HasPrefix(editedKey, p.key)
	})
	c.byRow = nil
}

// sentence names the field in short when the problem stands beside it.
func (p placedProblem) sentence(r row) string {
	if p.key == r.key && p.Label == p.slot.Label() {
		p.Label = p.slot.Field.Label
	}
	return p.String()
}
