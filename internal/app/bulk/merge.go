package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// ReadPair reads two records that are to be merged.
func (e *Engine) ReadPair(ctx context.Context, keep, other string) (pair combine.Pair, err error) {
	if pair.Keep, err = e.Get(ctx, keep); err != nil {
		return pair, err
	}
	if pair.Other, err = e.Get(ctx, other); err != nil {
		return pair, err
	}
	pair.KeepType, pair.OtherType = pair.Keep.TypeIn(e.Types), pair.Other.TypeIn(e.Types)
	switch {
	case pair.Keep.ID == pair.Other.ID:
		return pair, session.Usagef("%s cannot be merged with itself; give two records", pair.Keep.ID)
	case pair.KeepType.LinkName() != pair.OtherType.LinkName():
		return pair, session.Usagef("%s is of the type %s and %s of %s, so the links to the one could not point at the other; merge records of one type",
			pair.Keep.ID, pair.Keep.Type, pair.Other.ID, pair.Other.Type)
	case pair.KeepType.Status(pair.Keep.Content).Trashed:
		return pair, session.Usagef("%s is in the trash; restore it, or keep the other", pair.Keep.ID)
	}
	return pair, nil
}

// OpenChoicesError is a merge in which single values differ, and nobody has said which to take.
type OpenChoicesError struct {
	Open []combine.Line
}

func (e *OpenChoicesError) Error() string {
	return fmt.Sprintf("the records differ in %s, so nothing was merged", text.Count(len(e.Open), "value"))
}

// SummaryOfMerge is that of its run.
func SummaryOfMerge(keep, other string) string { return fmt.Sprintf("merge %s into %s", other, keep) }

// merging is one pass through the steps of a merge.
type merging struct {
	*Engine
	combine.Pair
	force bool
	take  func(store.Item) error
	// obstacles say why the other record has to stay.
	obstacles []string
}

// ProposeMerge has the kept record take the other's values, files and links, and then deletes the other, unless that would lose anything.
func (e *Engine) ProposeMerge(keep, other string, options combine.Options, force bool) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		pair, err := e.ReadPair(ctx, keep, other)
		if err != nil {
			return err
		}
		combined := combine.Records(pair, options)
		if err := checkChoices(combined, options); err != nil {
			return err
		}
		if options.Variant && !combined.CanKeepVariant {
			e.Warn("no variant is added: the names are the same, or the type has no list for other names")
		}
		e.IsOrdered = true
		m := &merging{Engine: e, Pair: pair, force: force, take: take}
		kept, err := m.proposeValues(ctx, combined)
		if err != nil || kept.State == store.Failed {
			return err
		}
		if err := m.proposeFiles(ctx); err != nil {
			return err
		}
		if err := m.proposeLinks(ctx); err != nil {
			return err
		}
		if isGoing, err := m.proposeDeletion(ctx); err != nil || !isGoing {
			return err
		}
		return m.proposeUniqueValues(ctx, kept, combined.Content)
	}
}

func checkChoices(combined combine.Result, options combine.Options) error {
	var differing []string
	for _, line := range combined.Lines {
		if line.Outcome == combine.Differs {
			differing = append(differing, line.Path())
		}
	}
	for _, path := range slices.Sorted(maps.Keys(options.Take)) {
		if path != combine.Rest && !slices.Contains(differing, path) {
			return session.Usagef("there is nothing to choose at %s; the records differ at %s", path, cmp.Or(text.List(differing, 20), "no single value"))
		}
	}
	if open := combined.Open(); len(open) > 0 {
		return &OpenChoicesError{open}
	}
	return nil
}

// proposeValues leaves out the other's unique values, which it holds until it has gone.
func (m *merging) proposeValues(ctx context.Context, combined combine.Result) (store.Item, error) {
	content := combined.Content
	for _, field := range m.KeepType.UniqueFields() {
		if own := m.Keep.Content.Member(field.Name); own != nil {
			content = content.WithMember(field.Name, own)
		} else {
			content = content.WithoutMember(field.Name)
		}
	}
	for _, line := range combined.Lines {
		if line.Outcome == combine.Dropped && line.Slot().Target() == "" {
			m.obstacles = append(m.obstacles, fmt.Sprintf("its %s has no place in %s", line.Slot().Label(), m.Keep.ID))
		}
	}
	item, err := m.Propose(ctx, m.KeepType, &m.Keep, content, m.force)
	if err != nil {
		return item, err
	}
	return item, m.take(item)
}

func (m *merging) proposeUniqueValues(ctx context.Context, kept store.Item, content *record.Node) error {
	base := m.Keep
	base.Content = cmp.Or(kept.After, base.Content)
	edited := base.Content
	for _, field := range m.KeepType.UniqueFields() {
		if field.UniqueValue(content) != field.UniqueValue(edited) {
			edited = edited.WithMember(field.Name, content.Member(field.Name))
		}
	}
	if edited == base.Content {
		return nil
	}
	item, err := m.Propose(ctx, m.KeepType, &base, edited, m.force)
	if err != nil {
		return err
	}
	return m.take(item)
}

// proposeFiles moves those that are part of the record. Files that it links to have come along with its values.
func (m *merging) proposeFiles(ctx context.Context) error {
	keeper, keeps := m.Saver.Repository.(client.FileKeeper)
	if !keeps {
		return nil
	}
	held, err := keeper.Files(ctx, m.Keep)
	if err != nil {
		return err
	}
	theirs, err := keeper.Files(ctx, m.Other)
	if err != nil {
		return err
	}
	for _, file := range theirs {
		if file.IsInContent || file.Size < 0 || m.Other.ReadOnly {
			m.obstacles = append(m.obstacles, "its file "+file.Name+" cannot be moved")
			continue
		}
		name, isThere := nameAmong(held, file)
		arriving := save.Attachment{Name: name, Size: file.Size, Twin: &save.FilePlace{Host: m.Other.ID, Name: file.ID}}
		leaving := save.Attachment{Name: file.ID, Size: file.Size, Twin: &save.FilePlace{Host: m.Keep.ID, Name: name}}
		edits := []store.Edit{arriving.Edit(m.Keep.ID), leaving.Removal(m.Other.ID)}
		if isThere {
			edits = edits[1:]
		}
		for _, edit := range edits {
			if err := m.take(store.Item{Edit: edit, State: store.Pending}); err != nil {
				return err
			}
		}
		held = append(held, client.File{ID: name, Name: name, Size: file.Size, Checksum: file.Checksum})
	}
	return nil
}

// nameAmong numbers a file whose name is taken, unless by the very same content.
func nameAmong(held []client.File, file client.File) (name string, isThere bool) {
	ending := filepath.Ext(file.Name)
	for number := 1; ; number++ {
		name = strings.TrimSuffix(file.Name, ending) + text.If(number > 1, fmt.Sprintf(" (%d)", number)) + ending
		other, isTaken := client.Replaced(held, name)
		if !isTaken || file.Checksum != "" && other.Checksum == file.Checksum {
			return name, isTaken
		}
	}
}

func (m *merging) proposeLinks(ctx context.Context) error {
	lister, lists := m.Saver.Repository.(client.ReferrerLister)
	if !lists {
		m.obstacles = append(m.obstacles, "this repository cannot tell what links to it")
		return nil
	}
	referrers, err := lister.Referrers(ctx, m.Other.ID)
	if referrers = slices.DeleteFunc(referrers, func(id string) bool { return id == m.Keep.ID }); err != nil || len(referrers) == 0 {
		return err
	}
	var stuck []string
	err = Each(ctx, m.Engine, Selection{IDs: referrers}, "Reading", m.proposeRelinked, func(item store.Item) error {
		if item.State != store.Pending {
			stuck = append(stuck, item.ID)
		}
		return m.take(item)
	})
	if len(stuck) > 0 {
		m.obstacles = append(m.obstacles, "the links to it in "+text.List(stuck, 5)+" cannot be changed")
	}
	return err
}

func (m *merging) proposeRelinked(ctx context.Context, r Selected) (store.Item, error) {
	content, err := r.Content, r.Err
	if err == nil {
		content, err = combine.Relinked(r.Type, content, m.Other.ID, m.Keep.ID)
	}
	if err != nil {
		return Untouched(r.Type, r.Record, store.Failed, m.Saver.Wording.Error(err)), nil
	}
	return m.Propose(ctx, r.Type, &r.Record, content, m.force)
}

func (m *merging) proposeDeletion(ctx context.Context) (isGoing bool, err error) {
	if m.OtherType.Status(m.Other.Content).Trashed {
		return false, nil
	}
	deletion, err := m.Saver.PlanDeletion(ctx, m.Other.ID)
	isLinkedStill := errors.Is(err, client.ErrForbidden) && deletion.Referrers > 0
	switch {
	case save.StopsAll(err):
		return false, err
	case err != nil && !isLinkedStill:
		m.obstacles = append(m.obstacles, m.Saver.Wording.Error(err))
	case deletion.LossBesidesFiles() != "":
		m.obstacles = append(m.obstacles, "an undo could not bring back "+deletion.LossBesidesFiles())
	case m.Other.ReadOnly || m.Other.Undeletable && !deletion.ToTrash:
		m.obstacles = append(m.obstacles, "you may not delete it")
	}
	if len(m.obstacles) > 0 {
		why := " stays, since " + strings.Join(m.obstacles, ", and ")
		m.Warn(m.Other.ID + why)
		item := Untouched(m.OtherType, m.Other, store.Unchanged, "it"+why+"; delete it yourself when it can go")
		item.Title = m.OtherType.Title(m.Other.Content)
		return false, m.take(item)
	}
	item := store.Item{Edit: save.Describe(m.OtherType, &m.Other, nil), State: store.Pending, Effect: store.Deletes}
	item.Note = text.If(deletion.ToTrash, "it goes to the trash")
	return true, m.take(item)
}
