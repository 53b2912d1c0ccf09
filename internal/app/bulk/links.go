package bulk

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/schema"
)

// target is what a link leads to.
type target struct {
	// linkName is "" for a record that the user may not read.
	linkName, title   string
	isGone, isTrashed bool
	// namesakes are the ids of the records that have a title, where that was asked for in place of an id.
	namesakes []string
}

// targets remembers each id that has been asked for, also while the answer is on its way.
type targets struct {
	mutex sync.Mutex
	known map[string]func() (target, error)
}

func (t *targets) of(id string, fetch func() (target, error)) (target, error) {
	t.mutex.Lock()
	answer, isKnown := t.known[id]
	if !isKnown {
		answer = sync.OnceValues(fetch)
		if t.known == nil {
			t.known = map[string]func() (target, error){}
		}
		t.known[strings.Clone(id)] = answer
	}
	t.mutex.Unlock()
	return answer()
}

func (e *Engine) targetOf(ctx context.Context, id string) (target, error) {
	return e.targets.of(id, func() (target, error) {
		r, err := e.Get(ctx, id)
		switch {
		case errors.Is(err, client.ErrNotFound):
			return target{isGone: true}, nil
		case errors.Is(err, client.ErrUnreachable), errors.Is(err, context.Canceled):
			return target{}, err
		case err != nil:
			e.Warn(fmt.Sprintf("links to %s were not checked: %v", id, err))
			return target{}, nil
		}
		recordType := r.TypeIn(e.Types)
		return target{
			linkName: strings.Clone(recordType.LinkName()), title: strings.Clone(recordType.Title(r.Content)), isTrashed: recordType.Status(r.Content).Trashed,
		}, nil
	})
}

// TitleOf is "" for a record that has gone or cannot be read.
func (e *Engine) TitleOf(ctx context.Context, id string) (string, error) {
	found, err := e.targetOf(ctx, id)
	return found.title, err
}

var titleAndID = text.Pattern(`^(.+) \((\S+)\)$`)

// IsGone reports whether a link's target is known not to be there. Each is looked up once.
func (e *Engine) IsGone(ctx context.Context, id string) bool {
	found, err := e.targetOf(ctx, id)
	return err == nil && found.isGone
}

// IDForLink takes an id, a title with its id in brackets, or the unique value or title of just one record that the link may point at.
func (e *Engine) IDForLink(ctx context.Context, rule *schema.LinkRule, typed string) (string, error) {
	typed = strings.TrimSpace(typed)
	if found, err := e.targetOf(ctx, typed); err != nil || !found.isGone {
		return typed, err
	}
	if parts := titleAndID().FindStringSubmatch(typed); parts != nil {
		if title, err := e.TitleOf(ctx, parts[2]); err != nil || title != "" && Likeness(title) == Likeness(parts[1]) {
			return parts[2], err
		}
	}
	found, err := e.targets.of("\x00"+strings.Join(rule.Types, ",")+"\x00"+typed, func() (named target, err error) {
		if named.namesakes, err = e.recordsKeyed(ctx, rule, typed); err == nil && len(named.namesakes) == 0 {
			named.namesakes, err = e.recordsTitled(ctx, rule, typed)
		}
		return named, err
	})
	switch {
	case save.StopsAll(err):
		return "", err
	case len(found.namesakes) > 1:
		return "", fmt.Errorf("%q is the title of %s; give the id of the one that is meant", typed, text.List(found.namesakes, 5))
	case len(found.namesakes) == 1:
		return found.namesakes[0], nil
	}
	return typed, nil
}

// recordsKeyed finds the link targets that have a value in a unique field.
func (e *Engine) recordsKeyed(ctx context.Context, rule *schema.LinkRule, typed string) (ids []string, err error) {
	for _, recordType := range e.Types {
		if !rule.Allows(recordType.LinkName()) {
			continue
		}
		for _, field := range recordType.UniqueFields() {
			holders, err := e.holders(ctx, recordType, field, []string{schema.AsUnique(typed)})
			if err != nil {
				return nil, err
			}
			ids = append(ids, holders[schema.AsUnique(typed)]...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// Bounds on the search for a title.
const (
	titlePageSize = 100
	maxTitlePages = 10
	maxTitleWords = 4
)

// recordsTitled finds the link targets that have a title. Some of its words may not be in the
// repository's index, such as a person's profession, so it goes on to search for fewer.
func (e *Engine) recordsTitled(ctx context.Context, rule *schema.LinkRule, title string) ([]string, error) {
	types := slices.DeleteFunc(slices.Clone(rule.Types), func(name string) bool { return slices.Contains(e.coming, name) })
	if len(types) == 0 && len(rule.Types) > 0 {
		return nil, nil
	}
	for _, words := range searchesFor(title) {
		query := client.Query{Text: words, Search: rule.Search, Types: types, Excluded: rule.Excluded, Limit: titlePageSize}
		ids, isWhole, err := e.hitsTitled(ctx, query, title)
		// Among the first hits of a wider search, one match does not show that there is no other.
		if err != nil || len(ids) > 0 && (isWhole || words == title) {
			return ids, err
		}
	}
	return nil, nil
}

// searchesFor gives a title, ever shorter starts of it, and then its first words one by one.
func searchesFor(title string) []string {
	words, searches := strings.Fields(title), []string{title}
	for count := len(words) / 2; count > 1; count /= 2 {
		searches = append(searches, strings.Join(words[:count], " "))
	}
	words = slices.DeleteFunc(words, func(word string) bool { return word == title || len(text.Words(word)) == 0 })
	return append(searches, words[:min(len(words), maxTitleWords)]...)
}

func (e *Engine) hitsTitled(ctx context.Context, query client.Query, title string) (ids []string, isWhole bool, err error) {
	for range maxTitlePages {
		var page client.Page
		err = e.pace.do(ctx, func() (err error) {
			page, err = e.reader().Search(ctx, query)
			return err
		})
		for _, hit := range page.Hits {
			if Likeness(hit.TypeIn(e.Types).Title(hit.Content)) == Likeness(title) && !slices.Contains(ids, hit.ID) {
				ids = append(ids, hit.ID)
			}
		}
		if err != nil || page.Next == "" || page.Total > maxTitlePages*titlePageSize {
			return ids, page.Next == "" && !page.IsCut, err
		}
		query.After = page.Next
	}
	return ids, false, nil
}

// linkFault says what is wrong with where a link leads, as the end of a sentence about its field; or gives "".
func (e *Engine) linkFault(ctx context.Context, link *schema.Slot) (string, error) {
	id := link.Target()
	if id == "" || link.IsGenerated() || link.IsHidden() || client.StandInOf(id) != "" {
		return "", nil
	}
	found, err := e.targetOf(ctx, id)
	switch {
	case found.isGone:
		return fmt.Sprintf("links to %s, which does not exist", id), nil
	case found.isTrashed:
		return fmt.Sprintf("links to %s, which is in the trash", id), nil
	case found.linkName != "" && !link.Field.Link.Allows(found.linkName):
		return fmt.Sprintf("links to %s, which is of the type %s", id, found.linkName), nil
	}
	return "", err
}

// brokenLinks checks those of some slots that are links.
func (e *Engine) brokenLinks(ctx context.Context, slots []*schema.Slot) (problems []schema.Problem, err error) {
	for _, slot := range slots {
		fault, err := e.linkFault(ctx, slot)
		if err != nil {
			return nil, err
		}
		if fault != "" {
			problems = append(problems, schema.Problem{Path: slot.Path(), Label: slot.Label(), Message: fault})
		}
	}
	return problems, nil
}

// titles names the records that a note speaks of, as far as they can be read.
func (e *Engine) titles(ctx context.Context) schema.Titles {
	return func(id string) string {
		found, _ := e.targetOf(ctx, id)
		return found.title
	}
}
