package bulk

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"kartotek/client"
	"kartotek/internal/save"
	"kartotek/schema"
)

// target is what a link leads to.
type target struct {
	// linkName is "" for a record that the user may not read.
	linkName          string
	isGone, isTrashed bool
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
		if answer = sync.OnceValues(fetch); t.known == nil {
			t.known = map[string]func() (target, error){}
		}
		t.known[strings.Clone(id)] = answer
	}
	t.mutex.Unlock()
	return answer()
}

// linkFault says what is wrong with where a link leads, as the end of a sentence about its field; or gives "".
func (e *Engine) linkFault(ctx context.Context, link *schema.Slot) (string, error) {
	id := link.Target()
	if id == "" || link.IsGenerated() || link.IsHidden() || save.StandInOf(id) != "" {
		return "", nil
	}
	found, err := e.targets.of(id, func() (target, error) {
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
		return target{linkName: strings.Clone(recordType.LinkName()), isTrashed: recordType.Status(r.Content).Trashed}, nil
	})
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
