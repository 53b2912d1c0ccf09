package profile

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Add checks a profile, detects its kind if it has none, and stores it.
func (w *Workspace) Add(ctx context.Context, p config.Profile) (config.Profile, error) {
	return w.add(ctx, p, false)
}

// TryAdd is Add that stores nothing.
func (w *Workspace) TryAdd(ctx context.Context, p config.Profile) (config.Profile, error) {
	return w.add(ctx, p, true)
}

func (w *Workspace) add(ctx context.Context, p config.Profile, dryRun bool) (config.Profile, error) {
	if err := addressFromFile(&p); err != nil {
		return p, err
	}
	if err := config.CheckName(p.Name); err != nil {
		return p, session.Usagef("%w", err)
	}
	if err := w.Complete(ctx, &p); err != nil {
		// There is no profile yet that the hint could change.
		advice := hint.Wording{Profile: p.Name, IsBeingAdded: true}.Advice(err)
		return p, hint.With(fmt.Errorf("%s was not added: %w", p.Name, err), "%s", advice)
	}
	return p, w.ChangeConfig(dryRun, func(c *config.Config) error { return c.Add(p) })
}

// Complete tidies the address, and asks the server what it is if the user has not said.
func (w *Workspace) Complete(ctx context.Context, p *config.Profile) (err error) {
	switch {
	case p.URL == "" && !p.IsServer():
		p.Kind = config.Local
		return nil
	case p.URL == "":
		return session.Usagef("a %s profile needs the server's address", p.Kind)
	case p.Kind == config.Local:
		return session.Usagef("a local catalogue has no address; leave it out")
	}
	typed := p.URL
	if p.URL, err = transport.NormaliseURL(p.URL); err != nil {
		return session.Usagef("%w", err)
	}
	if p.Kind == "" {
		if p.Kind, err = w.detect(ctx, *p, typed); err != nil {
			return err
		}
	}
	p.URL = KindOf(*p).trim(p.URL) + KindOf(*p).queryOf(typed)
	_, err = w.connect(*p)
	return err
}

func (w *Workspace) detect(ctx context.Context, p config.Profile, withQuery string) (config.Kind, error) {
	var (
		typed   = p.URL
		tried   []string
		failure error
	)
	for _, kind := range kinds() {
		if kind.detect == nil {
			continue
		}
		p.URL = kind.trim(typed)
		connection, err := w.connect(p)
		if err != nil {
			return "", err
		}
		found, err := kind.answers(ctx, connection, withQuery)
		if found {
			return kind.Name, nil
		}
		tried, failure = append(tried, kind.Product), cmp.Or(failure, err)
		if errors.Is(err, client.ErrUnreachable) {
			break
		}
	}
	if failure != nil {
		return "", failure
	}
	return "", hint.With(fmt.Errorf("%s answers, but not as %s", typed, text.Either(tried)), "check the address, which may need a path such as /cordra")
}
