package template

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

const digits = "0123456789"

func isDigits(s string) bool { return s != "" && strings.Trim(s, digits) == "" }

// Next counts the last run of digits up and keeps its width: 007 gives 008, and 99 gives 100.
// It reports false, with the value as it was, if there is no digit.
func Next(value string) (string, bool) {
	at := strings.LastIndexAny(value, digits)
	if at < 0 {
		return value, false
	}
	next := []byte(value)
	for ; at >= 0 && next[at] == '9'; at-- {
		next[at] = '0'
	}
	if at < 0 || next[at] < '0' || next[at] > '9' {
		return string(slices.Insert(next, at+1, '1')), true
	}
	next[at]++
	return string(next), true
}

// following is the next value of the same kind, or nil for one that cannot count.
func following(value *record.Node) *record.Node {
	next, counts := Next(value.Text())
	switch {
	case counts && value.Kind() == record.String:
		return record.NewString(next)
	case value.Kind() == record.Number && isDigits(next):
		number, _ := record.NewNumber(next)
		return number
	}
	return nil
}

// Advanced moves each counter one on, as for a template made from a stored record, whose own number is used.
func (t Template) Advanced() Template { return t.After(t.Content) }

// After lets each counter go on from its value in a record that was just saved, where the
// user may have changed it. A counter stays if the record has nothing there to count from.
func (t Template) After(saved *record.Node) Template {
	advanced := t
	for _, path := range t.Counters {
		if next := following(t.used(path, saved)); next != nil {
			advanced.Content = replaced(advanced.Content, path, next)
		}
	}
	return advanced
}

// Skip moves one counter on.
func (t Template) Skip(path record.Path) Template {
	if next := following(t.Content.At(path)); next != nil {
		t.Content = replaced(t.Content, path, next)
	}
	return t
}

// Uses reports whether a record has a value at a counter's path, in any repeat.
func Uses(content *record.Node, path record.Path, value string) bool {
	return countHolding(content, path, value) > 0
}

func countHolding(content *record.Node, path record.Path, value string) int {
	anyRepeat := slices.Clone(path)
	for i, segment := range path {
		if _, isIndex := record.ParseIndex(segment); isIndex {
			anyRepeat[i] = record.Every
		}
	}
	return len(slices.DeleteFunc(content.Find(anyRepeat), func(n *record.Node) bool { return n.Text() != value }))
}

// used finds a counter's value in a saved record, also if repeats before it were added or left blank.
func (t Template) used(path record.Path, saved *record.Node) *record.Node {
	offered := t.Content.At(path)
	if countHolding(t.Content, path, offered.Text()) == 1 && countHolding(saved, path, offered.Text()) == 1 {
		return offered
	}
	return saved.At(path)
}

// replaced puts a value at a path that is spelt as Node.StepTo spells it.
func replaced(node *record.Node, path record.Path, value *record.Node) *record.Node {
	if len(path) == 0 {
		return value.InPlaceOf(node)
	}
	// Backwards, because of duplicate members the last counts.
	for i, child := range slices.Backward(node.Children()) {
		if step := node.StepTo(i); path.HasPrefix(step) {
			return node.WithChild(i, replaced(child, path[len(step):], value))
		}
	}
	return node
}
