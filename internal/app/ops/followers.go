package ops

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Followers are the files that can follow their record into another status, in a client.FileLinker.
// Each is a record of its own, and so a save of its own.
type Followers struct {
	files []follower
	// Left has a sentence for each file that cannot follow.
	Left []string
}

type follower struct {
	id, name string
	fate     fate
	// isHolding is set if it links back to the record, which then cannot go before it does.
	isHolding bool
	// obstacle is why it cannot meet its fate, or "".
	obstacle string
}

// fate is what becomes of a file. Without a transition it is a deletion.
type fate struct {
	done       string
	transition *save.Transition
}

var (
	staying   fate
	trashed   = fate{done: "put in the trash"}
	destroyed = fate{done: "deleted for good"}
)

func fateBy(transition save.Transition, status schema.Status) fate {
	if transition.Refusal(status) != "" || transition.IsMade(status) {
		return staying
	}
	return fate{transition.Done, &transition}
}

// LinkedFiles are the ids of the files that a record links to, where those are records of their own. It does no I/O.
func LinkedFiles(s *session.Session, host client.Record) (ids []string) {
	linker, links := s.Repository.(client.FileLinker)
	if !links || host.Definition == nil || linker.IsFile(host.ID) {
		return nil
	}
	for _, link := range host.Definition.Links(host.Content) {
		if id := link.Target(); linker.IsFile(id) && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// PlanFollowers finds the files that have yet to make a record's transition.
func PlanFollowers(ctx context.Context, s *session.Session, host client.Record, transition save.Transition) (Followers, error) {
	files, err := inspectFiles(ctx, s, host.ID, LinkedFiles(s, host), func(status schema.Status, _ bool) fate { return fateBy(transition, status) })
	return followersOf(files), err
}

func followersOf(files []follower) (f Followers) {
	for _, file := range files {
		if file.obstacle != "" {
			f.Left = append(f.Left, fmt.Sprintf("%s stays as it is, because %s", file.name, file.obstacle))
		} else if file.fate != staying {
			f.files = append(f.files, file)
		}
	}
	return f
}

// fateChooser is told a file's status, and whether it is holding the record.
type fateChooser func(status schema.Status, isHolding bool) fate

func inspectFiles(ctx context.Context, s *session.Session, host string, ids []string, choose fateChooser) ([]follower, error) {
	const parallel = 4
	files := make([]follower, len(ids))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for i, id := range ids {
		group.Go(func() (err error) {
			files[i], err = inspectFile(ctx, s, host, id, choose)
			return err
		})
	}
	return files, group.Wait()
}

func inspectFile(ctx context.Context, s *session.Session, host, id string, choose fateChooser) (follower, error) {
	linker, file := s.Repository.(client.FileLinker), follower{id: id, name: id}
	found, recordType, err := s.Saver().Read(ctx, id)
	if errors.Is(err, client.ErrForbidden) || errors.Is(err, client.ErrNotFound) {
		file.obstacle = "you cannot read it"
		return file, nil
	}
	if err != nil {
		return file, err
	}
	if itself, _ := linker.Files(ctx, found); len(itself) == 1 { // its id will do for a name
		file.name = itself[0].Name
	}
	status := recordType.Status(found.Content)
	file.isHolding = linker.HostOf(found) == host && !status.Trashed
	file.fate = choose(status, file.isHolding)
	lister, lists := s.Repository.(client.ReferrerLister)
	switch {
	case file.fate == staying:
	case found.ReadOnly:
		file.obstacle = "you may not change it"
	case lists && file.fate.withdraws():
		var others []string
		others, err = lister.Referrers(ctx, id)
		if others = slices.DeleteFunc(others, func(other string) bool { return other == host }); len(others) > 0 {
			file.obstacle = "it is also linked to from " + text.List(others, 5)
		}
	}
	return file, err
}

// withdraws reports whether other records that show the file would lose it.
func (f fate) withdraws() bool {
	return f.transition == nil || f.transition.Verb == save.Unpublish.Verb
}

// IsEmpty reports whether no file would change.
func (f Followers) IsEmpty() bool { return len(f.files) == 0 }

// Describe says what becomes of the files, with a verb such as "can be".
func (f Followers) Describe(verb string) string {
	var fates, clauses []string
	names := map[string][]string{}
	for _, file := range f.files {
		if names[file.fate.done] == nil {
			fates = append(fates, file.fate.done)
		}
		names[file.fate.done] = append(names[file.fate.done], file.name)
	}
	for _, done := range fates {
		count, list := text.Count(len(names[done]), "file"), text.List(names[done], 5)
		clauses = append(clauses, fmt.Sprintf("%s (%s) %s %s", count, list, verb, done))
	}
	return strings.Join(clauses, ", and ")
}

// Caution says what is at stake, or gives "".
func (f Followers) Caution() string {
	if f.IsEmpty() {
		return ""
	}
	destroys := slices.ContainsFunc(f.files, func(file follower) bool { return file.fate == destroyed })
	return f.Describe("will be") + "." + text.If(destroys, " No undo or restore brings back a deleted file, or what the record said about it.")
}

// Followed is a file that has met its fate.
type Followed struct {
	ID, Name string
	// Done is for people: "published".
	Done string
	// Record has no content if the file was deleted.
	Record client.Record
}

// Follow changes the files in turn, and stops at the first failure. The record has been changed
// by then, so that is a client.ErrIncomplete.
func (f Followers) Follow(ctx context.Context, s *session.Session, options save.Options) ([]Followed, error) {
	done, err := follow(ctx, s, f.files, options)
	if err != nil && !options.DryRun {
		err = partly(s, err, "%s did not follow the record", text.Count(len(f.files)-len(done), "file"))
	}
	return done, err
}

// partly does not wrap the cause, lest it be taken for a failure that changed nothing.
func partly(s *session.Session, cause error, format string, args ...any) error {
	return client.Errorf(client.ErrIncomplete, "%s: %s", fmt.Sprintf(format, args...), s.Wording.Error(cause))
}

func follow(ctx context.Context, s *session.Session, files []follower, options save.Options) (done []Followed, err error) {
	for _, file := range files {
		result, err := file.meetFate(ctx, s, options)
		if err != nil {
			return done, err
		}
		done = append(done, Followed{file.id, file.name, file.fate.done, result.Record})
	}
	return done, nil
}

func (f follower) meetFate(ctx context.Context, s *session.Session, options save.Options) (save.Result, error) {
	if f.fate.transition != nil {
		return s.Saver().Transit(ctx, f.id, *f.fate.transition, options)
	}
	// In a dry run the record still links to the file, so its deletion cannot be tried.
	if options.DryRun {
		return save.Result{}, nil
	}
	deletion, err := s.Saver().PlanDeletion(ctx, f.id)
	if err != nil {
		return save.Result{}, err
	}
	return Delete(ctx, s, deletion, options)
}
