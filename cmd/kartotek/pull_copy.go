package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/offline"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// openCopies are closed when the program ends, since a session that is online closes only its server.
type openCopies struct {
	mutex sync.Mutex
	all   []*offline.Copy
}

func (o *openCopies) add(copied *offline.Copy) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.all = append(o.all, copied)
}

func (o *openCopies) list() []*offline.Copy {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return slices.Clone(o.all)
}

func (o *openCopies) release() {
	for _, copied := range o.list() {
		_ = copied.Release() // all that it holds has been committed
	}
}

// copyOf has no server yet, and so is only for counting and removing.
func (env *environment) copyOf(profile config.Profile) *offline.Copy {
	copied := offline.New(offline.Options{Path: env.dirs.Copy(profile.Name), Profile: profile.Name, URL: profile.URL})
	env.copies.add(copied)
	return copied
}

// useCopy gives a server's session its copy, which is not opened until it is needed.
func (env *environment) useCopy(ctx context.Context, s *session.Session) (*session.Session, error) {
	copied := env.copyOf(s.Profile)
	copied.Server, copied.Work, s.Copy = s.Repository, s, copied
	if env.offline {
		return s.Offline(ctx)
	}
	return s, nil
}

// describeCopy gives "" if there is none.
func (env *environment) describeCopy(ctx context.Context, profile config.Profile) string {
	switch size, err := env.copyOf(profile).Count(ctx); {
	case errors.Is(err, client.ErrNoCopy):
		return ""
	case err != nil:
		return "offline copy, which cannot be used"
	default:
		return "offline copy of " + text.Count(size, "record")
	}
}

var worksOffline = []string{"search", "get", "edit", "new", "set", "create", "update", "validate", "types", "show", "export", "values"}

// mentionCopy adds a way out to the failure of a command that would work without the server.
func (env *environment) mentionCopy(ctx context.Context, command *cobra.Command, err error) error {
	copies := env.copies.list()
	if env.offline || !errors.Is(err, client.ErrUnreachable) || isA[*client.UnknownOutcomeError](err) || len(copies) == 0 || !slices.Contains(worksOffline, command.Name()) {
		return err
	}
	if facts, noCopy := copies[0].Describe(ctx); noCopy == nil {
		return hint.With(err, "%s. With --offline this works from the %s", cmp.Or(env.wording.Advice(err), "try again later"), session.DescribeCopy(facts))
	}
	return err
}

var needsServer = []string{"files", "login", "logout", "cordra", "alveo"}

// checkOffline stops the commands that would otherwise take the copy for a server that lacks what they want.
func (env *environment) checkOffline(command *cobra.Command, _ []string) error {
	for command.HasParent() && command.Parent().HasParent() {
		command = command.Parent()
	}
	if env.offline && slices.Contains(needsServer, command.Name()) {
		return fmt.Errorf("`%s` needs the server, so it does not take --offline", command.CommandPath())
	}
	return nil
}
