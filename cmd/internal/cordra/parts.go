package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func newCordraShowCommand(env *cli.Env) *cobra.Command {
	var only []string
	command := &cobra.Command{
		Use: "show ID", Short: "Print a record with its type, metadata, access list and files", Args: cli.Takes(1, 1),
		Example: "  kartotek cordra show test/1 --only metadata/modifiedBy --only content/title",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			full, err := r.server.Full(ctx, r.Resolve(args[0]), pointersTo(only))
			if err != nil {
				return err
			}
			return r.printTree(full)
		}),
	}
	command.Flags().StringArrayVar(&only, "only", nil, "fetch only the value at `PATH` in the full object (can be repeated)")
	return command
}

func pointersTo(paths []string) (pointers []string) {
	for _, path := range cli.ParsePaths(paths) {
		pointers = append(pointers, path.Pointer())
	}
	return pointers
}

func newCordraURLCommand(env *cli.Env) *cobra.Command {
	type line struct {
		Kind string `json:"kind"`
		URL  string `json:"url"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "url ID", Short: "Print a record's URLs on the server and at the Handle proxy", Args: cli.Takes(1, 1),
		Long: "Print a record's URLs. The Handle proxy URLs work only if the server registers its handles.",
		RunE: onCordra(env, func(_ context.Context, r cordraRun, args []string) error {
			at, err := r.server.AddressesOf(r.Resolve(args[0]))
			if err == nil {
				lines := []line{{"page", at.Page}, {"json", at.API}, {"handle", at.Handle}, {"handle_json", at.HandleJSON}}
				cli.PrintLines(env.Streams, asJSON, lines, func(l line) []string { return []string{l.Kind, l.URL} })
			}
			return err
		}),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

func newCordraPartCommand(env *cli.Env) *cobra.Command {
	command := cli.NewGroupCommand("part", "Read, write or remove one value, without sending the rest of the record")
	command.AddCommand(newCordraPartGetCommand(env), newCordraPartPutCommand(env), newCordraPartRemoveCommand(env))
	return command
}

func newCordraPartGetCommand(env *cli.Env) *cobra.Command {
	var asText, mediaTypeOnly bool
	command := &cobra.Command{
		Use: "get ID PATH", Short: "Print one value as JSON or as raw text", Args: cli.Takes(2, 2),
		Example: "  kartotek cordra part get test/1 transcription --text > letter.xml",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			body, mediaType, err := r.server.Part(ctx, r.Resolve(args[0]), record.ParsePath(args[1]), asText || mediaTypeOnly)
			switch {
			case err != nil:
			case mediaTypeOnly:
				env.Print(mediaType)
			case asText:
				r.printBytes(body)
			default:
				env.PrintExact(string(body))
			}
			return err
		}),
	}
	command.Flags().BoolVar(&asText, "text", false, "print a text value byte for byte, without quotes or a final newline")
	command.Flags().BoolVar(&mediaTypeOnly, "media-type", false, "print the media type that the text is served as")
	return command
}

func newCordraPartPutCommand(env *cli.Env) *cobra.Command {
	var (
		options save.Options
		asText  bool
	)
	command := &cobra.Command{
		Use: "put ID PATH FILE", Short: "Replace one value with JSON or text from a file", Args: cli.Takes(3, 3),
		Long: "Replace one value with JSON or text from a file. A path that ends in /- appends to a list.\n" +
			"If the server cannot accept the value on its own, the whole record is saved.",
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			value, err := r.readValue(args[2], asText)
			if err != nil {
				return err
			}
			path := record.ParsePath(args[1])
			return r.changePart(ctx, args[0], path, options, func(content *record.Node) (*record.Node, error) {
				if changed := cordra.With(content, path, value); changed != nil {
					return changed, nil
				}
				return nil, hint.With(cli.Usagef("%s has no group or list to hold %s", args[0], path),
					"put that first, or use %s", hint.Command("set"))
			})
		}),
	}
	command.Flags().BoolVar(&asText, "text", false, "read the file as text instead of JSON")
	saving.Flags(command, &options)
	cli.ErasingFlag(command)
	return command
}

func (r cordraRun) readValue(path string, asText bool) (*record.Node, error) {
	if !asText {
		return r.readJSON(path)
	}
	file, err := r.console.ReadRecordFile(path)
	return record.NewString(strings.TrimPrefix(file.Source, "\uFEFF")), err
}

func newCordraPartRemoveCommand(env *cli.Env) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "rm ID PATH", Short: "Remove one value (undo restores it)", Args: cli.Takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			path := record.ParsePath(args[1])
			return r.changePart(ctx, args[0], path, options, func(content *record.Node) (*record.Node, error) {
				if changed := cordra.Without(content, path); changed != nil {
					return changed, nil
				}
				return nil, client.Errorf(client.ErrNotFound, "%s has no value at %s", args[0], path)
			})
		}),
	}
	saving.Flags(command, &options)
	cli.ErasingFlag(command)
	return command
}

// changePart takes the save path, but has it send only the value at one path.
func (r cordraRun) changePart(ctx context.Context, id string, path record.Path, options save.Options, edit func(*record.Node) (*record.Node, error)) error {
	if len(path) == 0 || slices.Contains(path, record.Every) {
		return hint.With(cli.Usagef("give the path of one value, such as creators/0/name"),
			"for more, use %s or %s", hint.Command("set"), hint.Command("update"))
	}
	r.Repository = cordra.PointerWriter{Client: r.server, Path: path}
	return saving.ChangeAndTell(ctx, r.console, r.Session, id, ops.SaveOptions{Options: options}, func(_ *schema.Type, content *record.Node) (*record.Node, error) { return edit(content) })
}

func newCordraMetadataCommand(env *cli.Env) *cobra.Command {
	var ahead cli.Confirmation
	put := &cobra.Command{
		Use: "put ID FILE", Short: "Replace a record's user metadata with a JSON object from a file", Args: cli.Takes(2, 2),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			return r.putMetadata(ctx, r.Resolve(args[0]), args[1], ahead)
		}),
	}
	ahead.AddTo(put)
	command := cli.NewGroupCommand("metadata", "Read or replace the userMetadata stored alongside a record's content")
	command.AddCommand(put, &cobra.Command{
		Use: "get ID", Short: "Print a record's user metadata", Args: cli.Takes(1, 1),
		RunE: onCordra(env, func(ctx context.Context, r cordraRun, args []string) error {
			full, err := r.server.Full(ctx, r.Resolve(args[0]), nil)
			if err != nil {
				return err
			}
			return r.printTree(cmp.Or(full.Member("userMetadata"), record.NewObject()))
		}),
	})
	return command
}

func (r cordraRun) putMetadata(ctx context.Context, id, path string, ahead cli.Confirmation) error {
	metadata, err := r.readJSON(path)
	if err != nil {
		return err
	}
	if metadata.Kind() != record.Object {
		return cli.WithCode(cli.ExitInvalid, errors.New("user metadata must be a JSON object; {} removes all of it"))
	}
	full, err := r.server.Full(ctx, id, nil)
	if err != nil {
		return err
	}
	var lost []string
	for _, old := range full.Member("userMetadata").Members() {
		if !record.Equal(old, metadata.Member(old.Name())) {
			lost = append(lost, old.Name())
		}
	}
	question := ""
	if len(lost) > 0 {
		question = fmt.Sprintf("Replace or remove %s in the user metadata of %s? This cannot be undone.", text.List(lost, 8), id)
	}
	if err = ahead.Ask(ctx, r.console, r.Session, question); err == nil {
		err = r.WithErasingConfirmed(ctx, func(mayErase bool) error {
			return r.server.SetUserMetadata(ctx, id, metadata, client.WriteOptions{DryRun: ahead.DryRun, MayErase: mayErase || ahead.DryRun})
		})
	}
	if err == nil {
		r.console.TellDone(ahead.DryRun, "saved the user metadata of "+id)
	}
	return err
}
