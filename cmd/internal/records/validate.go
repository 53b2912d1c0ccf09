package records

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/session"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
)

type validation struct {
	env            *cli.Env
	source         saving.SchemaFlags
	typeName, pool string
	isNew          bool
	asJSON         bool
	recordType     *schema.Type
	// family is set if each record names its own type, and untyped then tells of one that does not.
	family  schema.Types
	untyped error

	checked, invalid, unchecked int
}

type verdictLine struct {
	File     string        `json:"file"`
	Line     int           `json:"line,omitempty"`
	Valid    bool          `json:"valid"`
	Problems []problemLine `json:"problems"`
	Warnings []problemLine `json:"warnings,omitempty"`
	// Unchecked says that the record is not known to be valid, though no problem was found.
	Unchecked bool `json:"unchecked,omitempty"`
}

type problemLine struct {
	Path    string `json:"path"`
	Message string `json:"message"`
}

func newValidateCommand(env *cli.Env) *cobra.Command {
	v := &validation{env: env}
	command := &cobra.Command{
		Use: "validate FILE...", Short: "Check files against a schema or a type", Args: cli.Takes(1, cli.AnyNumber),
		Long:    "Check files against a schema on disk, or against a type from a Cora pool or the profile. A .jsonl file contains one record per line.",
		Example: "  kartotek validate --type Book book.json\n  kartotek validate --schema book.schema.json books.jsonl --json",
		RunE:    env.Action(v.run),
	}
	command.Flags().StringVar(&v.source.Path, "schema", "", "check against this JSON `SCHEMA` file")
	command.Flags().StringVarP(&v.typeName, "type", "t", "", "check against this `TYPE` from the profile")
	command.Flags().StringVar(&v.pool, "pool", "", "read the type from this Cora pool `FILE`")
	command.Flags().BoolVar(&v.isNew, "new", false, "check the records as new ones that have not been created yet")
	v.source.AddTo(command)
	cli.JSONFlag(command, &v.asJSON)
	command.MarkFlagsOneRequired("schema", "type")
	command.MarkFlagsMutuallyExclusive("schema", "type")
	command.MarkFlagsMutuallyExclusive("schema", "pool")
	return command
}

func (v *validation) run(ctx context.Context, paths []string) (err error) {
	if v.recordType, err = v.loadType(ctx); err != nil {
		return err
	}
	var unread []error
	for _, path := range paths {
		unread = append(unread, v.checkFile(path))
	}
	switch err := errors.Join(append(unread, v.untyped)...); {
	case err != nil:
		return err
	case v.invalid > 0:
		return cli.WithCode(cli.ExitInvalid, fmt.Errorf("not valid: %d of %s", v.invalid, text.Count(v.checked, "record")))
	case v.unchecked > 0:
		return fmt.Errorf("could not be checked in full: %d of %s", v.unchecked, text.Count(v.checked, "record"))
	}
	v.env.Tell("%s checked, all valid", text.Count(v.checked, "record"))
	return nil
}

func (v *validation) loadType(ctx context.Context) (*schema.Type, error) {
	if v.source.Path != "" {
		definition, err := v.source.Compile(v.env.Streams)
		if err != nil {
			return nil, err
		}
		return definition.Type(""), nil
	}
	types, err := v.loadTypes(ctx)
	if err != nil {
		return nil, err
	}
	recordType, err := session.FindType(types, v.typeName)
	if cli.IsA[*session.AmbiguousTypeError](err) {
		v.family = types.InFamily(v.typeName)
		return v.family[0], nil
	}
	if err != nil {
		return nil, err
	}
	return v.ready(recordType)
}

// takeTypeOf turns to the type that a record names, if there is a choice. It reports whether the record can be checked.
func (v *validation) takeTypeOf(path, source string) bool {
	if v.family == nil {
		return true
	}
	named, err := saving.TypeOfSource(v.family, v.typeName, source)
	if err == nil {
		v.recordType, err = v.ready(named)
	}
	if err != nil && v.untyped == nil {
		v.untyped = fmt.Errorf("%s: %w", path, err)
	}
	return err == nil
}

func (v *validation) ready(recordType *schema.Type) (*schema.Type, error) {
	if v.isNew {
		recordType = recordType.Creating()
	}
	if recordType.Rules != nil && recordType.Rules.Err() != nil {
		return nil, fmt.Errorf("the type %s cannot check records: %w; have its definition corrected", recordType.Name, recordType.Rules.Err())
	}
	if v.recordType != recordType {
		v.env.TellWarnings(recordType.Warnings())
	}
	return recordType, nil
}

func (v *validation) loadTypes(ctx context.Context) (schema.Types, error) {
	if v.pool != "" {
		input, _, err := v.env.OpenInput(v.pool)
		if err != nil {
			return nil, err
		}
		defer input.Close()
		pool, err := cora.ReadPool(input)
		if err != nil {
			return nil, err
		}
		return pool.Types(cora.Options{}), nil
	}
	s, err := v.env.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Repository.Close()
	return s.Repository.Types(ctx)
}

func (v *validation) checkFile(path string) error {
	input, name, err := v.env.OpenInput(path)
	if err != nil {
		return err
	}
	defer input.Close()
	if ending := strings.ToLower(filepath.Ext(path)); ending == ".jsonl" || ending == ".ndjson" {
		return fsutil.EachLine(input, name, func(number int, line string) bool {
			v.check(path, number, line)
			return v.env.OutputErr == nil
		})
	}
	source, err := fsutil.ReadText(input, name)
	if err == nil {
		v.check(path, 0, source)
	}
	return err
}

func (v *validation) check(path string, line int, source string) {
	if !v.takeTypeOf(path, source) {
		return
	}
	verdict := verdictLine{File: path, Line: line, Problems: []problemLine{}}
	for _, problem := range v.problemsIn(source, line) {
		verdict.Unchecked = verdict.Unchecked || problem.IsUnchecked
		if entry := (problemLine{problem.Path.String(), problem.String()}); problem.Severity == schema.Warning {
			verdict.Warnings = append(verdict.Warnings, entry)
		} else {
			verdict.Problems = append(verdict.Problems, entry)
		}
	}
	v.checked++
	switch {
	case len(verdict.Problems) > 0:
		v.invalid++
		verdict.Unchecked = false
	case verdict.Unchecked:
		v.unchecked++
	default:
		verdict.Valid = true
	}
	if v.asJSON {
		v.env.PrintJSON(verdict)
		return
	}
	for _, problem := range verdict.Problems {
		v.env.Print(verdict.describe(problem))
	}
	for _, warning := range verdict.Warnings {
		v.env.Tell("warning: %s", text.Visible(verdict.describe(warning)))
	}
}

func (v *validation) problemsIn(source string, line int) []schema.Problem {
	content, err := formats.DecodeLine(v.recordType, source, line)
	if err != nil {
		return []schema.Problem{formats.Problem(err)}
	}
	// A Cora record gets Cora's own verdict on the file as it stands.
	if v.recordType.Conventions != nil {
		return v.recordType.Verdict(content)
	}
	if v.isNew {
		content = v.recordType.Prepare(content, nil)
	}
	return v.recordType.Check(content)
}

func (verdict verdictLine) describe(problem problemLine) string {
	place := verdict.File
	if verdict.Line > 0 {
		place += fmt.Sprintf(":%d", verdict.Line)
	}
	if problem.Path != "" {
		place += ": " + problem.Path
	}
	return place + ": " + problem.Message
}
