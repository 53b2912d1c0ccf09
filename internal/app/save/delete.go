package save

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Deletion is what a user should know before a record is deleted.
type Deletion struct {
	Record client.Record
	Type   *schema.Type
	// ToTrash is set when the record goes to a trash, from which it can be restored.
	ToTrash bool
	// Referrers counts the records that link to it, where the repository can tell.
	Referrers int
	// CanUndo is set when the repository can take the record back under its id.
	CanUndo bool
	// Files are those that are part of the record, and so go with it.
	Files []client.File

	// unkept is what an undo cannot bring back.
	unkept  []string
	mayHide bool
}

// PlanDeletion reads a record and finds out what its going would break.
func (s Saver) PlanDeletion(ctx context.Context, id string) (Deletion, error) {
	if err := s.Allow(ctx, Delete); err != nil {
		return Deletion{}, err
	}
	found, recordType, err := s.Read(ctx, id)
	if err != nil {
		return Deletion{}, err
	}
	status := recordType.Status(found.Content)
	_, recreates := s.Repository.(client.Recreator)
	deletion := Deletion{Record: found, Type: recordType, ToTrash: status.HasTrash, CanUndo: recreates && s.Journal != nil}
	if status.Trashed {
		return deletion, fmt.Errorf("%s is in the trash already, and stays there; it can only be restored", id)
	}
	if counter, counts := s.Repository.(client.ReferrerCounter); counts {
		if deletion.Referrers, err = counter.CountReferrers(ctx, id); err != nil {
			return deletion, err
		}
	}
	if deletion.Referrers > 0 && (deletion.ToTrash || found.Undeletable) {
		return deletion, s.stillLinked(ctx, deletion)
	}
	if deletion.Files, err = s.filesOf(ctx, found); err != nil {
		return deletion, err
	}
	if deletion.Record.Extras, err = s.extrasOf(ctx, found); err != nil {
		return deletion, err
	}
	if hider, hides := s.Repository.(client.Hider); hides {
		if deletion.mayHide, err = hider.MayHide(ctx, found.Type); err != nil {
			return deletion, err
		}
	}
	deletion.unkept = s.unkeptBy(ctx, deletion)
	return deletion, nil
}

// extrasOf is nil where there is no such thing.
func (s Saver) extrasOf(ctx context.Context, r client.Record) (*record.Node, error) {
	if keeper, keeps := s.Repository.(client.ExtrasKeeper); keeps {
		return keeper.Extras(ctx, r)
	}
	return nil, nil
}

// unkeptBy names what an undo of a deletion would not bring back.
func (s Saver) unkeptBy(ctx context.Context, d Deletion) (unkept []string) {
	if len(d.Files) > 0 && !s.restoresFiles() {
		unkept = append(unkept, itsFiles)
	}
	if holdsSecretField(d.Type.Bind(d.Record.Content)) {
		unkept = append(unkept, "its passwords and secrets")
	}
	if keeper, keeps := s.Repository.(client.ExtrasKeeper); keeps && keeper.CheckExtras(ctx, d.Record.Extras) != nil {
		unkept = append(unkept, "its access list")
	}
	if d.mayHide {
		unkept = append(unkept, "any values that the server hides from you")
	}
	return unkept
}

// restoresFiles reports whether a deleted record has its files again when it is brought back.
func (s Saver) restoresFiles() bool {
	_, restores := s.Repository.(client.FileRestorer)
	return restores
}

const itsFiles = "its files"

// LossBesidesFiles names what an undo could not bring back of a record whose files have been moved, or gives "".
func (d Deletion) LossBesidesFiles() string {
	switch {
	case d.ToTrash:
		return ""
	case !d.CanUndo:
		return "a deleted record"
	}
	return strings.Join(slices.DeleteFunc(slices.Clone(d.unkept), func(what string) bool { return what == itsFiles }), ", nor ")
}

// LosesMore reports whether an undo would bring back less than there is.
func (d Deletion) LosesMore() bool { return !d.ToTrash && (!d.CanUndo || len(d.unkept) > 0) }

func (s Saver) filesOf(ctx context.Context, r client.Record) ([]client.File, error) {
	keeper, keeps := s.Repository.(client.FileKeeper)
	if !keeps {
		return nil, nil
	}
	held, err := keeper.Files(ctx, r)
	return slices.DeleteFunc(held, func(file client.File) bool { return file.Host != r.ID }), err
}

// WithFiles can follow the record's name. It is "" if no file goes with it.
func (d Deletion) WithFiles() string {
	if len(d.Files) == 0 {
		return ""
	}
	names := make([]string, len(d.Files))
	for i, file := range d.Files {
		names[i] = file.Name
	}
	return fmt.Sprintf(" with %s (%s)", text.Count(len(names), "file"), text.List(names, 5))
}

func (s Saver) stillLinked(ctx context.Context, deletion Deletion) error {
	from, advice := text.Count(deletion.Referrers, "other record"), hint.New("remove those links first")
	if lister, lists := s.Repository.(client.ReferrerLister); lists {
		if ids, err := lister.Referrers(ctx, deletion.Record.ID); err == nil {
			from = text.List(ids, 5)
			if linker, links := s.Repository.(client.FileLinker); links && slices.ContainsFunc(ids, linker.IsFile) {
				advice = hint.New("its files have to go with it, which %s offers", hint.Command("delete %s --with-files", deletion.Record.ID))
			}
		}
	}
	return hint.With(client.Errorf(client.ErrForbidden, "%s cannot go while it is linked to from %s", deletion.Record.ID, from), "%s", advice)
}

// Verb is what will be done to the record.
func (d Deletion) Verb() string { return d.words()[0] }

// Done reports the deletion of a record of some name.
func (d Deletion) Done(name string) string { return fmt.Sprintf(d.words()[1], name) }

func (d Deletion) words() [2]string {
	if d.ToTrash {
		return [2]string{"trash", "put %s in the trash"}
	}
	return [2]string{"delete", "deleted %s"}
}

// Caution says what is at stake.
func (d Deletion) Caution() string {
	final := "This cannot be undone."
	if d.CanUndo {
		final = "Undo brings back all of it, but with a new date of creation."
	}
	if d.CanUndo && len(d.unkept) > 0 {
		final = "Undo brings back its id and content, but not " + strings.Join(d.unkept, ", nor ") + "."
	}
	switch {
	case d.ToTrash:
		return "It will be unpublished and put in the trash, from which it can be restored."
	case d.Referrers == 0:
		return final
	}
	return fmt.Sprintf("The links to it in %s will point at nothing. %s", text.Count(d.Referrers, "other record"), final)
}

// Delete carries a deletion out, unless the record has changed since it was read.
// A record that went to the trash is returned as it is there.
func (s Saver) Delete(ctx context.Context, deletion Deletion, options Options) (Result, error) {
	if deletion.ToTrash {
		options.Merge = false
		return s.Commit(ctx, PrepareStatus(deletion.Type, deletion.Record, func(status *schema.Status) { status.Trashed = true }), options)
	}
	a := s.newAttempt(options)
	defer a.close()
	return a.delete(ctx, deletion)
}

func (a *attempt) delete(ctx context.Context, deletion Deletion) (result Result, err error) {
	defer func() { err = a.abandon(ctx, err) }()
	seen := deletion.Record
	result.Record.ID = seen.ID
	if err := a.Allow(ctx, Delete); err != nil {
		return result, err
	}
	unlock, err := a.lock(ctx, seen.ID)
	if err != nil {
		return result, err
	}
	defer unlock()
	edit := Describe(deletion.Type, &seen, nil)
	edit.Extras, edit.Unkept = seen.Extras, deletion.unkept
	if err := a.note(ctx, edit, false); err != nil {
		return result, err
	}
	current, err := a.Repository.Get(ctx, seen.ID)
	if err != nil {
		return result, err
	}
	if current.Version != seen.Version && !record.Equal(current.Content, seen.Content) {
		return result, &client.ConflictError{Base: seen, Theirs: current}
	}
	// A dry run stops here, because Cordra takes one for a real delete.
	if a.options.DryRun {
		return result, nil
	}
	if edit.Extras, err = a.extrasOf(ctx, current); err != nil {
		return result, err
	}
	if !record.Equal(edit.Extras, seen.Extras) {
		if err := a.note(ctx, edit, false); err != nil {
			return result, err
		}
	}
	_, err = a.conclude(ctx, deletion.Type, result.Record, a.deleteAndCheck(ctx, current))
	result.Unlogged = a.unlogged
	return result, err
}

func (a *attempt) sendDelete(ctx context.Context, doomed client.Record) error {
	if deleter, isAtomic := a.Repository.(client.VersionDeleter); isAtomic {
		return deleter.DeleteVersion(ctx, doomed)
	}
	return a.Repository.(client.Deleter).Delete(ctx, doomed.ID)
}

// deleteAndCheck reads the record afterwards, since the reply to a delete holds nothing that a proxy could not have made up.
func (a *attempt) deleteAndCheck(ctx context.Context, doomed client.Record) error {
	if err := a.sendDelete(ctx, doomed); err != nil {
		return err
	}
	switch now, err := a.Repository.Get(ctx, doomed.ID); {
	// Cordra checks a missing record against the server's default rights.
	case errors.Is(err, client.ErrNotFound), errors.Is(err, client.ErrForbidden):
		return nil
	case err != nil:
		return &client.UnknownOutcomeError{Cause: errors.New("the record could not be looked for afterwards")}
	case now.Created.At.After(doomed.Created.At):
		return nil // somebody has made it again already
	}
	return &client.UnknownOutcomeError{Cause: errors.New("the reply said that it was deleted, but it is still there")}
}
