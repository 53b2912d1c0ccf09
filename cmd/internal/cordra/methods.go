package cordra

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/record"
)

func newCordraMethodsCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Name string `json:"name"`
	}
	var ofType, static, asJSON bool
	command := &cobra.Command{
		Use: "methods (ID | --type TYPE | --static TYPE)", Short: "List the methods of a record or a type", Args: cli.Takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) (err error) {
			var names []string
			if ofType || static {
				names, err = r.server.TypeMethods(ctx, args[0], static)
			} else {
				names, err = r.server.Methods(ctx, r.Resolve(args[0]))
			}
			var lines []line
			for _, name := range names {
				lines = append(lines, line{name})
			}
			cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.Name} })
			return err
		}),
	}
	command.Flags().BoolVar(&ofType, "type", false, "list the instance methods of a type")
	command.Flags().BoolVar(&static, "static", false, "list the static methods of a type")
	cli.JSONFlag(command, &asJSON)
	return command
}

type methodCall struct {
	static, byGet             bool
	requestContext, mediaType string
	ahead                     cli.Confirmation
}

func newCordraCallCommand(env *cli.Env) *cobra.Command {
	var m methodCall
	command := &cobra.Command{
		Use: "call (ID | --static TYPE) METHOD [FILE]", Short: "Call a method with JSON from a file, and print the result", Args: cli.Takes(2, 3),
		Long: "Call a method with JSON from a file, and print the result.\n" +
			"Changes that the method makes to its own record are recorded in the history. Its other effects cannot be undone.",
		Example: `  echo '{"by": 2}' | kartotek cordra call test/1 add -`,
		RunE:    onCordra(env, m.run),
	}
	command.Flags().BoolVar(&m.static, "static", false, "call a static method of a type")
	command.Flags().BoolVar(&m.byGet, "get", false, "call the method with GET, if it allows that")
	command.Flags().StringVar(&m.requestContext, "context", "", "a `JSON` object to pass as the method's requestContext")
	command.Flags().StringVar(&m.mediaType, "media-type", "", "send the file as it is, as this `TYPE`, instead of as JSON (newer servers only)")
	command.MarkFlagsMutuallyExclusive("get", "media-type")
	cli.DryRunFlag(command, &m.ahead.DryRun)
	return command
}

func (m *methodCall) run(ctx context.Context, r cordraRun, args []string) (err error) {
	call := cordra.Invocation{Type: args[0], Method: args[1], ByGet: m.byGet}
	switch {
	case m.mediaType != "" && len(args) < 3:
		return cli.Usagef("--media-type needs a FILE to send")
	case m.mediaType != "":
		if call.MediaType, err = ops.ParseMediaType(m.mediaType); err == nil {
			call.Input, err = r.readBytes(args[2])
		}
	case len(args) > 2:
		call.Argument, err = r.readJSON(args[2])
	}
	if err != nil {
		return err
	}
	if m.requestContext != "" {
		call.Context, _ = record.Parse(m.requestContext)
		if call.Context.Kind() != record.Object {
			return cli.Usagef(`--context must be a JSON object, such as {"storage":"cold"}`)
		}
	}
	invoke := func(ctx context.Context) error {
		result, err := r.server.Invoke(ctx, call)
		if json.Valid(result) {
			r.console.PrintExact(strings.TrimSpace(string(result)))
		} else {
			r.printBytes(result)
		}
		return err
	}
	done := "called " + call.Method + " on " + args[0]
	if m.static {
		return m.ahead.Do(ctx, r.console, r.Session, "", done, func() error { return invoke(ctx) })
	}
	found, err := r.Get(ctx, args[0])
	if err != nil {
		return err
	}
	call.ID = found.ID
	return m.ahead.Do(ctx, r.console, r.Session, "", done, func() error {
		called, err := ops.CallMethod(ctx, r.Session, found.ID, invoke)
		saving.TellUnlogged(r.console, called.Unlogged)
		return err
	})
}
