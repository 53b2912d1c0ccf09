package saving

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/fsutil"
	"kartotek/schema/jsonschema"
)

// SchemaFlags name a JSON Schema on disk.
type SchemaFlags struct {
	Path    string
	draft   string
	mirrors []string
}

func (f *SchemaFlags) AddTo(command *cobra.Command) {
	command.Flags().StringVar(&f.draft, "draft", "", "the JSON Schema draft to use if a schema does not declare one: 4, 6, 7, 2019-09 or 2020-12")
	command.Flags().StringArrayVar(&f.mirrors, "ref", nil, "read schemas whose URLs start with PREFIX from the directory DIR, as `PREFIX=DIR`")
}

func (f *SchemaFlags) Compile(console *cli.Streams) (*jsonschema.Schema, error) {
	compiled, err := f.CompileEvenIfBroken(console)
	if err != nil {
		return nil, err
	}
	if err := compiled.Err(); err != nil {
		return nil, fmt.Errorf("%s cannot be used: %w; correct it and try again", f.Path, err)
	}
	console.TellWarnings(compiled.Warnings())
	return compiled, nil
}

func (f *SchemaFlags) CompileEvenIfBroken(console *cli.Streams) (*jsonschema.Schema, error) {
	var draft jsonschema.Draft
	if f.draft != "" {
		var err error
		if draft, err = jsonschema.ParseDraft(f.draft); err != nil {
			return nil, cli.WithCode(cli.ExitUsage, err)
		}
	}
	mirrors := make([]jsonschema.Mirror, len(f.mirrors))
	for i, mirror := range f.mirrors {
		prefix, dir, found := strings.Cut(mirror, "=")
		if !found {
			return nil, cli.Usagef("write --ref as PREFIX=DIR, such as --ref https://example.org/schemas/=./schemas")
		}
		mirrors[i] = jsonschema.Mirror{Prefix: prefix, Dir: dir}
	}
	input, name, err := console.OpenInput(f.Path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	root, err := fsutil.DecodeJSON(input, name)
	if err != nil {
		return nil, err
	}
	return jsonschema.CompileAt(root.Bare(), f.Path, draft, mirrors)
}
