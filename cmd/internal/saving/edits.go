package saving

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/record"
	"kartotek/schema"
)

type Edits struct{ Set, Unset, Add []string }

func (e Edits) Apply(recordType *schema.Type, content *record.Node) (*record.Node, error) {
	content, err := AssignEach(content, e.Set, recordType.Assign)
	if err != nil {
		return nil, err
	}
	for _, path := range lastRepeatFirst(e.Unset) {
		if content, err = recordType.Unset(content, path); err != nil {
			return nil, err
		}
	}
	return AssignEach(content, e.Add, recordType.Append)
}

func AssignEach(content *record.Node, assignments []string, assign func(*record.Node, record.Path, string) (*record.Node, error)) (*record.Node, error) {
	for _, assignment := range assignments {
		path, value, err := SplitAssignment(assignment)
		if err != nil {
			return nil, err
		}
		if content, err = assign(content, record.ParsePath(path), value); err != nil {
			return nil, err
		}
	}
	return content, nil
}

// SplitAssignment splits at the first = that is not part of a path's [attr=value].
func SplitAssignment(assignment string) (path, value string, err error) {
	if !utf8.ValidString(assignment) {
		return "", "", cli.Usagef("%q is not UTF-8; set your terminal to UTF-8 and try again", assignment)
	}
	if path, operator, value := record.CutAfterPath(assignment, "="); operator != "" {
		return path, value, nil
	}
	return "", "", cli.Usagef("%q is not PATH=VALUE; put quotes around a value that has spaces", assignment)
}

// lastRepeatFirst orders paths so that one removal does not renumber the next.
func lastRepeatFirst(written []string) []record.Path {
	paths := cli.ParsePaths(written)
	slices.SortFunc(paths, func(a, b record.Path) int {
		return slices.CompareFunc(b, a, func(x, y string) int { return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y)) })
	})
	return slices.CompactFunc(paths, slices.Equal)
}
