package ops

import (
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Removal is the deletion of a record, and what can become of the files that it links to.
type Removal struct {
	save.Deletion
	Followers Followers
	// IsHeld is set if files link back to the record. Then neither can go while the other is there,
	// and the only way out is DeleteHeld.
	IsHeld bool
}

// PlanRemoval is save.Saver.PlanDeletion for a record that may have files of their own.
func PlanRemoval(ctx context.Context, s *session.Session, id string) (Removal, error) {
	deletion, err := s.Saver().PlanDeletion(ctx, id)
	removal := Removal{Deletion: deletion}
	linker, links := s.Repository.(client.FileLinker)
	lister, lists := s.Repository.(client.ReferrerLister)
	isLinkedTo := errors.Is(err, client.ErrForbidden) && deletion.Referrers > 0
	if !links || !lists || err != nil && !isLinkedTo {
		return removal, err
	}
	var referrers []string
	if isLinkedTo {
		if referrers, err = lister.Referrers(ctx, id); err != nil {
			return removal, err
		}
	}
	others := slices.DeleteFunc(slices.Clone(referrers), linker.IsFile)
	switch {
	case linker.IsFile(id) && len(others) > 0:
		return removal, hint.With(linkedFrom(id, others), "take it out first, with %s", hint.Command("files rm %s %s", others[0], id))
	case len(others) > 0:
		return removal, hint.With(linkedFrom(id, others), "remove those links first")
	}
	return removal, removal.planFiles(ctx, s, referrers)
}

func linkedFrom(id string, referrers []string) error {
	return client.Errorf(client.ErrForbidden, "%s cannot go while it is linked to from %s", id, text.List(referrers, 5))
}

// planFiles includes the files that link back although the record no longer links to them.
func (r *Removal) planFiles(ctx context.Context, s *session.Session, referrers []string) error {
	id, ids := r.Record.ID, slices.Concat(LinkedFiles(s, r.Record), referrers)
	slices.Sort(ids)
	files, err := inspectFiles(ctx, s, id, slices.Compact(ids), r.fateOfFile)
	if err != nil {
		return err
	}
	for _, file := range files {
		switch {
		case !slices.Contains(referrers, file.id):
		case file.obstacle != "":
			return hint.With(linkedFrom(id, []string{file.id}), "that file cannot go either, because %s", file.obstacle)
		case !file.isHolding:
			// Such is a file's link to its unit, whose files they are not.
			return hint.With(linkedFrom(id, referrers), "remove those links first")
		}
	}
	r.Followers, r.IsHeld, r.Referrers = followersOf(files), len(referrers) > 0, r.Referrers-len(referrers)
	return nil
}

// fateOfFile destroys no file that a restored record could still have.
func (r *Removal) fateOfFile(status schema.Status, isHolding bool) fate {
	switch {
	case status.Trashed:
		return staying
	case status.HasTrash:
		return trashed
	case r.ToTrash && !isHolding:
		return fateBy(save.Unpublish, status)
	}
	return destroyed
}

// Held is the refusal to remove a held record without its files.
func (r Removal) Held() error {
	refusal := client.Errorf(client.ErrForbidden, "%s cannot go without its files, which link back to it", r.Record.ID)
	return hint.With(refusal, "with %s, %s", hint.Command("delete %s --with-files", r.Record.ID), r.Followers.Describe("will be"))
}

// DeleteHeld takes the links out of the record, removes the files that hold it, and then the record. If a file
// cannot be removed, the links to those that are left are put back. The result is the record as it was left.
func (r Removal) DeleteHeld(ctx context.Context, s *session.Session, options save.Options) (save.Result, []Followed, error) {
	if r.Record.ReadOnly {
		return save.Result{}, nil, save.NotYours(r.Record)
	}
	holders := slices.DeleteFunc(slices.Clone(r.Followers.files), func(file follower) bool { return !file.isHolding })
	rest := slices.DeleteFunc(slices.Clone(r.Followers.files), func(file follower) bool { return file.isHolding })
	options.Merge = false
	detached, err := s.Saver().Commit(ctx, save.Prepare(r.Type, &r.Record, r.without(holders)), options)
	if err != nil {
		return save.Result{}, nil, err
	}
	done, failure := follow(ctx, s, holders, options)
	gone := slices.DeleteFunc(slices.Clone(holders[:len(done)]), func(file follower) bool { return file.fate != destroyed })
	options.Merge = true
	if failure != nil {
		// Even a cancelled removal must not leave the record without the files that are still there.
		result, err := s.Saver().Commit(context.WithoutCancel(ctx), save.Prepare(r.Type, &detached.Record, r.without(gone)), options)
		switch {
		case err != nil:
			failure = partly(s, failure, "%s is still there, but no longer links to its files (%s)", r.Record.ID, s.Wording.Error(err))
		case len(done) > 0:
			failure = partly(s, failure, "%s is still there, with %s of %d", r.Record.ID, text.Count(len(holders)-len(done), "file"), len(holders))
		}
		return result, done, failure
	}
	result := detached
	if !options.DryRun {
		if result, err = r.deleteFreed(ctx, s, detached.Record, r.without(gone), options); err != nil {
			return detached, done, partly(s, err, "its files have gone, but %s is still there", r.Record.ID)
		}
	}
	more, err := Followers{files: rest}.Follow(ctx, s, options)
	return result, append(done, more...), err
}

// without is the record's content without the links to some files.
func (r Removal) without(files []follower) *record.Node {
	content := r.Record.Content
	for _, file := range files {
		content = r.Type.Detach(content, file.id)
	}
	return content
}

// deleteFreed removes the record once nothing holds it. In the trash it gets back its links to the files that are there too.
func (r Removal) deleteFreed(ctx context.Context, s *session.Session, freed client.Record, content *record.Node, options save.Options) (save.Result, error) {
	if !r.ToTrash {
		r.Record = freed
		return Delete(ctx, s, r.Deletion, options)
	}
	status := r.Type.Status(content)
	status.Trashed = true
	return s.Saver().Commit(ctx, save.Prepare(r.Type, &freed, r.Type.Conventions.WithStatus(content, status)), options)
}
