package bulk

import (
	"context"
	"errors"
	"fmt"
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

// IDForLink takes an id, or else the title of just one record that the link may point at.
func (e *Engine) IDForLink(ctx context.Context, rule *schema.LinkRule, typed string) (string, error) {
	typed = strings.TrimSpace(typed)
	if found, err := e.targetOf(ctx, typed); err != nil || !found.isGone {
		return typed, err
	}
	found, err := e.targets.of("\x00"+strings.Join(rule.Types, ",")+"\x00"+typed, func() (named target, err error) {
		const enough = 50
		var page client.Page
		err = e.pace.do(ctx, func() (err error) {
			page, err = e.reader().Search(ctx, client.Query{Text: typed, Search: rule.Search, Types: rule.Types, Excluded: rule.Excluded, Limit: enough})
			return err
		})
		for _, hit := range page.Hits {
			if likenessOf(hit.TypeIn(e.Types).Title(hit.Content)) == likenessOf(typed) {
				named.namesakes = append(named.namesakes, hit.ID)
			}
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
