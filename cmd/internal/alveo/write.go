package alveo

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// through is the session with another client for the same server, so that its saves are journalled like any other.
func (s alveoSession) through(server *alveo.Client) *session.Session {
	twin := *s.Session
	twin.Repository = server
	return &twin
}

func createInAlveo(ctx context.Context, console *cli.Streams, s alveoSession, typeName string, content *record.Node, options save.Options, uploads ...client.Upload) error {
	recordType, err := saving.FindType(ctx, s.Session, typeName)
	if err != nil {
		return err
	}
	done, err := saving.Save(ctx, console, s.through(s.server.Attaching(uploads...)), save.Prepare(recordType, nil, content), ops.SaveOptions{Options: options})
	if err == nil && options.DryRun {
		console.TellDone(true, "created "+done.Record.ID)
	} else if err == nil {
		console.PrintExact(done.Record.ID)
	}
	return err
}

func newAlveoCreateItemCommand(env *cli.Env) *cobra.Command {
	var options save.Options
	command := &cobra.Command{
		Use: "create-item RECORD FILE...", Short: "Create an item and upload its documents in one step", Args: cli.Takes(2, cli.AnyNumber),
		Long: "Create an item, like `create item RECORD`, and upload files as its documents. The record can describe them\n" +
			"by name under \"documents\". Set \"indexable\": true on one to make it the primary text; this cannot be done later.",
		Example: "  kartotek alveo create-item item.json interview.wav interview.txt",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			file, err := env.ReadRecordFile(args[0])
			if err != nil {
				return err
			}
			content, err := record.Parse(file.Source)
			if documents := content.Member("documents"); err != nil || content.Kind() != record.Object || documents != nil && documents.Kind() != record.Array {
				return cli.WithCode(cli.ExitInvalid, hint.With(fmt.Errorf("%s is not an item in JSON", file.Name),
					"%s says why", hint.Command("validate --type item --new")))
			}
			var uploads []client.Upload
			for _, name := range args[1:] {
				opened, err := session.OpenUpload(name)
				if err != nil {
					return err
				}
				defer opened.Close()
				name = filepath.Base(name)
				if slices.ContainsFunc(uploads, func(u client.Upload) bool { return u.Name == name }) {
					return cli.Usagef("two of the files are named %s; rename one", name)
				}
				uploads, content = append(uploads, client.Upload{Name: name, Content: opened}), withDocument(content.Bare(), name)
			}
			return createInAlveo(ctx, env.Streams, s, alveo.ItemType, content, options, uploads...)
		}),
	}
	saving.Flags(command, &options)
	return command
}

// withDocument lists a document in a new item, unless it is there.
func withDocument(item *record.Node, name string) *record.Node {
	documents := item.Member("documents").Children()
	if slices.ContainsFunc(documents, func(d *record.Node) bool { return d.Member("name").Text() == name }) {
		return item
	}
	described := alveo.NewDocument(item.Member("identifier").Text(), name, "").WithoutMember(alveo.ItemType)
	return item.WithMember("documents", record.NewArray(append(slices.Clone(documents), described)...))
}

type documentOptions struct {
	name, documentType, title, language string
	embed                               bool
	save.Options
}

func newAlveoAddDocumentCommand(env *cli.Env) *cobra.Command {
	var o documentOptions
	command := &cobra.Command{
		Use: "add-document ITEM FILE|URL", Short: "Add a document to an item: uploaded, embedded or referenced", Args: cli.Takes(2, 2),
		Long: "Add a document to an item and print its id. A file is uploaded; a URL is stored only as a reference.\n" +
			"A file:// URL is a path on the server. The server deletes that file when the document is deleted.",
		Example: "  kartotek alveo add-document letters/l-001 scan.tif --type Original\n" +
			"  kartotek alveo add-document letters/l-001 https://media.example/l-001.wav",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			return o.add(ctx, env.Streams, s, s.Resolve(args[0]), args[1])
		}),
	}
	flags := command.Flags()
	flags.StringVar(&o.name, "name", "", "the name to store the file under (default: its current name)")
	flags.StringVar(&o.documentType, "type", "", "the document `TYPE`, such as Text, Original, Raw, Audio or TextGrid (default: detected from the name)")
	flags.StringVar(&o.title, "title", "", "the document's title (default: ITEM#TYPE)")
	flags.StringVar(&o.language, "language", "", "the document's language")
	flags.BoolVar(&o.embed, "embed", false, "embed a text file in the request, as UTF-8 with a final newline")
	saving.Flags(command, &o.Options)
	return command
}

func (o documentOptions) add(ctx context.Context, console *cli.Streams, s alveoSession, item, from string) error {
	members, name := map[string]string{"title": o.title, "language": o.language}, cmp.Or(o.name, filepath.Base(from))
	var uploads []client.Upload
	switch address, err := url.Parse(from); {
	case err == nil && strings.Contains(from, "://") && !o.embed:
		members["source"], name = from, cmp.Or(o.name, path.Base(address.Path))
	case from == "-" && (o.name == "" || !o.embed):
		return cli.Usagef("a text from standard input needs --embed and --name")
	case o.embed:
		file, err := console.ReadRecordFile(from)
		if err != nil {
			return err
		}
		members["text"] = strings.TrimPrefix(file.Source, "\uFEFF")
		if strings.ToValidUTF8(file.Source, "") != file.Source {
			return cli.WithCode(cli.ExitInvalid, fmt.Errorf("%s is no text in UTF-8 or UTF-16; leave --embed out to upload it as it is", file.Name))
		}
	default:
		opened, err := session.OpenUpload(from)
		if err != nil {
			return err
		}
		defer opened.Close()
		uploads = []client.Upload{{Name: name, Content: opened}}
	}
	content := alveo.NewDocument(item, name, o.documentType)
	for _, member := range []string{"title", "language", "text", "source"} {
		if members[member] != "" {
			content = content.WithMember(member, record.NewString(members[member]))
		}
	}
	return createInAlveo(ctx, console, s, alveo.DocumentType, content, o.Options, uploads...)
}

type collectionReplacement struct {
	saving.Edits
	alveo.Terms
	public, yes bool
	save.Options
}

func newAlveoReplaceCommand(env *cli.Env) *cobra.Command {
	var r collectionReplacement
	command := &cobra.Command{
		Use: "replace-collection COLLECTION [PATH=VALUE]...", Short: "Change a collection by replacing all its metadata", Args: cli.Takes(1, cli.AnyNumber),
		Long: "Change a collection like `set`, but by replacing all its metadata with the part that could be read.\n" +
			"The command shows what would be lost and asks for confirmation.\n\n" +
			"This is the only way to edit a collection on Alveo 3.6. That version also replaces the licence and the privacy setting.\n" +
			"They cannot be read from the server, so you must specify both.",
		Example: "  kartotek alveo replace-collection letters title='Port letters' --licence 'Creative Commons' --public",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			r.Set = args[1:]
			return r.run(ctx, env.Streams, s, s.Resolve(args[0]))
		}),
	}
	flags := command.Flags()
	flags.StringArrayVar(&r.Unset, "unset", nil, "remove the value at `PATH`")
	flags.StringVar(&r.Licence, "licence", "", "Alveo 3.6: the collection's `LICENCE`, by name or number")
	flags.BoolVar(&r.Private, "private", false, "Alveo 3.6: other users need the owner's approval")
	flags.BoolVar(&r.public, "public", false, "Alveo 3.6: other users only need to accept the licence")
	command.MarkFlagsMutuallyExclusive("private", "public")
	saving.Flags(command, &r.Options)
	cli.YesFlag(command, &r.yes)
	return command
}

func (r collectionReplacement) run(ctx context.Context, console *cli.Streams, s alveoSession, id string) error {
	base, recordType, err := s.Saver().Read(ctx, id)
	switch hasPrivacy := r.Private || r.public; {
	case err != nil:
		return err
	case base.Type != alveo.CollectionType:
		return hint.With(cli.Usagef("%s is no collection", id), "change it with %s", hint.Command("set"))
	case len(r.Set)+len(r.Unset) == 0 && !base.ReadOnly:
		return cli.Usagef("say what to change: PATH=VALUE or --unset PATH")
	case base.ReadOnly && (r.Licence == "" || !hasPrivacy):
		return cli.Usagef("this Alveo would reset the licence and privacy of %s, and cannot tell what they are; give --licence, and --private or --public", id)
	case !base.ReadOnly && (r.Licence != "" || hasPrivacy):
		return cli.Usagef("this Alveo cannot change a collection's licence or privacy through its API; leave them out")
	}
	edited, err := r.Apply(recordType, base.Content)
	if err != nil {
		return err
	}
	losses := alveo.Losses(base, edited)
	if base.ReadOnly {
		losses = append(losses, fmt.Sprintf("it would be %s, under the licence %s", map[bool]string{true: "private", false: "public"}[r.Private], r.Licence))
	}
	if len(losses) > 0 && !r.yes && !r.DryRun {
		err = console.Confirm(ctx, fmt.Sprintf("Replace all the metadata of %s? Besides your changes, %s. Undo cannot reverse that.", id, strings.Join(losses, "; ")))
	} else if len(losses) > 0 {
		console.Tell("warning: %s", strings.Join(losses, "; "))
	}
	if err != nil {
		return err
	}
	return r.send(ctx, console, s, save.Prepare(recordType, &base, edited))
}

func (r collectionReplacement) send(ctx context.Context, console *cli.Streams, s alveoSession, plan save.Plan) error {
	replacing := s.server.Replacing(r.Terms)
	if !plan.IsEmpty() || !plan.Base.ReadOnly {
		done, err := saving.Save(ctx, console, s.through(replacing), plan, ops.SaveOptions{Options: r.Options})
		if err == nil {
			saving.TellChanges(console, done, r.DryRun)
		}
		return err
	}
	// The terms are no part of the record, so the save path would see nothing to send.
	return cli.Confirmation{DryRun: r.DryRun}.Do(ctx, console, s.Session, "", "set the licence and privacy of "+plan.Base.ID, func() error {
		_, err := replacing.Update(ctx, *plan.Base, plan.Content, client.WriteOptions{})
		return err
	})
}
