package main

import (
	"cmp"
	"context"
	"slices"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

type edits struct{ set, unset, add []string }

func newSetCommand(env *environment) *cobra.Command {
	var (
		wanted  edits
		options ops.SaveOptions
	)
	command := &cobra.Command{
		Use: "set ID [PATH=VALUE]...", Short: "Change some values of a record, and leave the rest alone", Args: takes(1, anyNumber),
		Long: "Change some values of a record, and leave the rest alone. A field's definition decides the type of its value;\n" +
			"a group or a whole list takes JSON. Repeats count from 0, as they are before the change; * is every repeat.\n" +
			"`kartotek types show TYPE` lists the paths.",
		Example: "  kartotek set book/1 title='Röda rummet'\n" +
			"  kartotek set book/1 --add subjects=Satire --unset subjects/0 --dry-run",
		RunE: env.inSession(func(ctx context.Context, s *session.Session, args []string) error {
			if wanted.set = args[1:]; len(wanted.set)+len(wanted.unset)+len(wanted.add) == 0 {
				return usagef("say what to change: PATH=VALUE, --add PATH=VALUE or --unset PATH")
			}
			return changeAndTell(ctx, env.streams, s, args[0], options, wanted.apply)
		}),
	}
	command.Flags().StringArrayVar(&wanted.add, "add", nil, "add a repeat to a list, as `PATH=VALUE`")
	command.Flags().StringArrayVar(&wanted.unset, "unset", nil, "remove the value at a `PATH`")
	queueFlags(command, &options)
	erasingFlag(command)
	return command
}

func (e edits) apply(recordType *schema.Type, content *record.Node) (*record.Node, error) {
	content, err := assignEach(content, e.set, recordType.Assign)
	if err != nil {
		return nil, err
	}
	for _, path := range lastRepeatFirst(e.unset) {
		if content, err = recordType.Unset(content, path); err != nil {
			return nil, err
		}
	}
	return assignEach(content, e.add, recordType.Append)
}

func assignEach(content *record.Node, assignments []string, assign func(*record.Node, record.Path, string) (*record.Node, error)) (*record.Node, error) {
	for _, assignment := range assignments {
		path, value, err := splitAssignment(assignment)
		if err != nil {
			return nil, err
		}
		if content, err = assign(content, record.ParsePath(path), value); err != nil {
			return nil, err
		}
	}
	return content, nil
}

// splitAssignment splits at the first = that is not part of a path's [attr=value].
func splitAssignment(assignment string) (path, value string, err error) {
	if !utf8.ValidString(assignment) {
		return "", "", usagef("%q is not UTF-8; set your terminal to UTF-8 and try again", assignment)
	}
	if path, operator, value := record.CutAfterPath(assignment, "="); operator != "" {
		return path, value, nil
	}
	return "", "", usagef("%q is not PATH=VALUE; put quotes around a value that has spaces", assignment)
}

// lastRepeatFirst orders paths so that one removal does not renumber the next.
func lastRepeatFirst(written []string) []record.Path {
	paths := parsePaths(written)
	slices.SortFunc(paths, func(a, b record.Path) int {
		return slices.CompareFunc(b, a, func(x, y string) int { return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y)) })
	})
	return slices.CompactFunc(paths, slices.Equal)
}
