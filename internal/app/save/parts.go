package save

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// An access list, a file and a catalogue's types are each shown to the save path as a record.
// So they are journalled, merged, looked for after a lost reply, and undone like any other.

// partRepository is a repository whose records are one part.
type partRepository struct {
	client.Repository
	part  store.Part
	read  func(ctx context.Context, id string) (*record.Node, error)
	write func(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) error
	// extras go with each edit of the part.
	extras *record.Node
}

// on gives the save path to the part that an edit is of.
func (s Saver) on(edit store.Edit) Saver {
	part := edit.Part
	if part == s.part {
		return s
	}
	whole := s.whole()
	adapter := partRepository{Repository: whole, part: part}
	if keeper, keeps := whole.(client.AccessKeeper); keeps && part == store.Access {
		adapter.read, adapter.write = accessReader(keeper), accessWriter(keeper)
	}
	if archive, archives := whole.(client.TypeArchive); archives && part == store.Types {
		adapter.read = func(ctx context.Context, _ string) (*record.Node, error) { return archive.TypeDefinitions(ctx) }
		adapter.write = func(ctx context.Context, base client.Record, content *record.Node, _ client.WriteOptions) error {
			return archive.SetTypeDefinitions(ctx, base.Content, content)
		}
	}
	if files, keeps := whole.(client.FileStore); keeps && part == store.Files {
		file := filePart{Saver: Saver{Repository: whole, Wording: s.Wording}, store: files, Attachment: attachmentIn(edit.Extras)}
		adapter.read, adapter.write, adapter.extras = file.read, file.write, edit.Extras
	}
	s.Repository, s.part = adapter, part
	return s
}

// whole is the repository itself.
func (s Saver) whole() client.Repository {
	if adapter, isPart := s.Repository.(partRepository); isPart {
		return adapter.Repository
	}
	return s.Repository
}

func (p partRepository) Types(context.Context) (schema.Types, error) { return nil, nil }

func (p partRepository) Get(ctx context.Context, id string) (client.Record, error) {
	if p.read == nil {
		return client.Record{}, client.Errorf(client.ErrUnreachable, "a change of %s needs the repository itself", p.part)
	}
	content, err := p.read(ctx, id)
	return partRecord(p.part, id, content), err
}

func partRecord(part store.Part, id string, content *record.Node) client.Record {
	return client.Record{ID: id, Type: string(part), Content: content, Version: fmt.Sprint(record.DigestOf(content))}
}

// Update reads the part again, since the reply to such a write proves nothing.
func (p partRepository) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	wanted := partRecord(p.part, base.ID, content)
	if options.DryRun {
		return wanted, nil
	}
	if err := p.write(ctx, base, content, options); err != nil {
		return client.Record{}, err
	}
	if stored, err := p.Get(ctx, base.ID); err == nil && stored.Version != base.Version || errors.Is(err, client.ErrForbidden) {
		return wanted, nil // a user can shut themselves out
	}
	return client.Record{}, &client.UnknownOutcomeError{Cause: errors.New("the change could not be seen afterwards")}
}

func (s Saver) commitPart(ctx context.Context, part store.Part, id string, before, after *record.Node, options Options) (Result, error) {
	base := partRecord(part, id, before)
	return s.on(store.Edit{Part: part}).Commit(ctx, Plan{Type: schema.Untyped(base.Type), Base: &base, Content: after}, options)
}

// SetAccess replaces the access lists that were seen. With Options.Merge, a list that it does not change may have changed meanwhile.
func (s Saver) SetAccess(ctx context.Context, id string, seen, wanted client.Access, options Options) (Result, error) {
	return s.commitPart(ctx, store.Access, id, accessTree(seen), accessTree(wanted), options)
}

// SetTypes takes the definitions of a client.TypeArchive.
func (s Saver) SetTypes(ctx context.Context, seen, wanted *record.Node) (Result, error) {
	return s.commitPart(ctx, store.Types, string(store.Types), seen, wanted, Options{Merge: true})
}

// TypesEdit is SetTypes for a run to carry out.
func TypesEdit(seen, wanted *record.Node) store.Edit {
	return partEdit(store.Types, string(store.Types), seen, wanted, nil)
}

func partEdit(part store.Part, id string, before, after, extras *record.Node) store.Edit {
	base := partRecord(part, id, before)
	return describePart(store.Edit{
		Part: part, ID: id, Type: base.Type, OldType: base.Type, Version: base.Version, Before: before, After: after, Extras: extras, At: time.Now(),
	})
}

// accessTree has each list as one text, since a merge of two lists could open a record that either would have closed.
func accessTree(access client.Access) *record.Node {
	tree := record.NewObject()
	for _, name := range client.ListNames(access) {
		if list := access.List(name); list != nil {
			tree = tree.WithMember(string(name), record.NewString(record.NewTexts(list).Compact()))
		}
	}
	return tree
}

// AccessIn reads the content of a change to store.Access.
func AccessIn(tree *record.Node) client.Access {
	// Further is not nil, so that a list which the tree lacks is removed.
	access := client.Access{Further: map[client.ListName][]string{}}
	for _, member := range tree.Members() {
		if list, err := record.Parse(member.Text()); err == nil {
			access = access.With(client.ListName(member.Name()), append([]string{}, list.Texts()...))
		}
	}
	return access
}

func accessReader(keeper client.AccessKeeper) func(context.Context, string) (*record.Node, error) {
	return func(ctx context.Context, id string) (*record.Node, error) {
		access, err := keeper.Access(ctx, id)
		return accessTree(access), err
	}
}

func accessWriter(keeper client.AccessKeeper) func(context.Context, client.Record, *record.Node, client.WriteOptions) error {
	return func(ctx context.Context, base client.Record, content *record.Node, _ client.WriteOptions) error {
		_, err := keeper.SetAccess(ctx, base.ID, AccessIn(content))
		return err
	}
}

// SpellAccessList words a list that a record leaves to its type as default, and an empty one as admin.
func SpellAccessList(list []string) string {
	if list == nil {
		return "default"
	}
	return cmp.Or(strings.Join(list, ","), "admin")
}

// describePart words the edit of a part. Any other comes back as it is.
func describePart(edit store.Edit) store.Edit {
	if edit.Part == store.Content {
		return edit
	}
	edit.Title, edit.Differences = "", nil
	note := func(name, old, new string) {
		if old != new {
			edit.Differences = append(edit.Differences, store.Difference{Path: name, Label: name, Old: old, New: new})
		}
	}
	if edit.Part == store.Files {
		name := attachmentIn(edit.Extras).Name
		note("file", spellFile(name, edit.Before), spellFile(name, edit.After))
		return edit
	}
	if edit.Part == store.Access {
		before, after := AccessIn(edit.Before), AccessIn(edit.After)
		for _, name := range client.ListNames(before, after) {
			note(string(name), SpellAccessList(before.List(name)), SpellAccessList(after.List(name)))
		}
		return edit
	}
	for _, change := range record.Diff(edit.Before.Member("types"), edit.After.Member("types")) {
		note(change.Path()[0], spellDefinition(change.Old), spellDefinition(change.New))
	}
	return edit
}

func spellDefinition(definition *record.Node) string {
	if definition == nil {
		return ""
	}
	return fmt.Sprintf("definition %06x", uint64(record.DigestOfText(definition.Text()))>>40)
}
