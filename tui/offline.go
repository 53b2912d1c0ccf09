package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// copyState is what is known of the profile's offline copy.
type copyState struct {
	// facts has no time while there is no copy.
	facts            client.Facts
	looking, pulling task
}

func offlineActions() []*action {
	return []*action{
		anywhere("pull =", "Pull: make or update the offline copy", (*app).pull).unless((*app).cannotPull),
		anywhere("stop_pull =", "Stop the pull", func(a *app) { a.copy.pulling.cancel() }).
			unless(func(a *app) string { return because(!a.copy.pulling.running, "No pull is under way") }),
		anywhere("offline =", "Go offline, and work from the copy", (*app).goOffline).unless((*app).cannotGoOffline),
		anywhere("online =", "Go back online", (*app).goOnline).
			unless(func(a *app) string { return because(!a.session.IsOffline(), "You are online") }),
	}
}

// The copy is offered by a key, since a question would take what is being typed.
func unreachableActions() []*action {
	return []*action{
		anywhere("offline = enter", "Work from the offline copy meanwhile", (*app).goOffline).inFooter("work offline").unless((*app).cannotGoOffline),
	}
}

func isCutOff(s screen) bool {
	b, browsing := s.(*browser)
	return browsing && len(b.hits) == 0 && errors.Is(b.failure, client.ErrUnreachable)
}

func whileOffline(a *app) string {
	return because(a.session.IsOffline(), "That needs the server; go back online first, under {app.commands}")
}

func (a *app) needsNoCopy() string {
	return because(a.session.Copy == nil, "This catalogue is on this machine already")
}

func (a *app) cannotPull() string {
	return cmp.Or(a.needsNoCopy(), whileOffline(a), a.notConnected(), because(a.copy.pulling.running, "A pull is under way"))
}

func (a *app) cannotGoOffline() string {
	return cmp.Or(a.needsNoCopy(), because(a.session.IsOffline(), "You are offline"),
		because(a.copy.facts.Copied.IsZero(), "There is no offline copy; pull one while the server can be reached"))
}

func (a *app) lookForCopy() {
	if s := a.session; s.Copy != nil {
		perform(a, &a.copy.looking, "", s.Copy.Describe, func(facts client.Facts, _ error) { // a pull tells of a failure
			if a.copy.facts = facts; a.session.IsOffline() && !facts.Copied.IsZero() {
				a.facts = facts
			}
		})
	}
}

// copyHeading is the header's part.
func (a *app) copyHeading() []string {
	if !a.session.IsOffline() || !a.isOpen {
		return nil
	}
	age, isOld := strings.CutSuffix(text.Age(time.Since(a.facts.Copied)), " ago")
	if age += " old"; !isOld {
		age = "just pulled"
	}
	return []string{"offline" + because(a.facts.Gaps != "", " ("+a.facts.Gaps+")") + ", " + age}
}

// copyStatus is the line above the footer, where the screen has nothing to say there.
func (a *app) copyStatus(width int) []string {
	switch {
	case a.copy.pulling.running:
		return []string{style.Faint.Render(text.Visible(a.copy.pulling.doing()))}
	case isCutOff(a.top()) && a.cannotGoOffline() == "":
		return style.Caution.Wrap(a.keyed("Press {unreachable.offline} to work offline, from the "+session.DescribeCopy(a.copy.facts)), width)
	}
	return nil
}

// pull goes on while the user works.
func (a *app) pull() {
	s, warnings := a.session, 0
	perform(a, &a.copy.pulling, "Pulling", func(ctx context.Context) (client.Pulled, error) {
		queries, err := s.PulledQueries(ctx)
		if err != nil {
			return client.Pulled{}, err
		}
		return s.PullAll(ctx, queries, client.PullOptions{Warn: func(string) { warnings++ }})
	}, func(pulled client.Pulled, err error) {
		switch a.lookForCopy(); {
		case errors.Is(err, context.Canceled):
			a.say("The pull was stopped; the next goes on from there")
		case err != nil:
			a.complain(fmt.Errorf("the pull is not complete: %w", err))
		case warnings > 0:
			a.say(s.Wording.Sprintf("Pulled, with %s that %s shows: %s", text.Count(warnings, "warning"), hint.Command("pull --again --full"), session.DescribePulled(pulled)))
		default:
			a.confirm("Pulled: " + session.DescribePulled(pulled))
		}
		if err == nil && (a.facts.Unsorted || a.facts.Unsearchable) {
			a.describeAgain(s)
		}
	})
}

// describeAgain learns what the copy now makes up for. It holds no key up, since the user may be in the middle of anything.
func (a *app) describeAgain(s *session.Session) {
	perform(a, new(task), "", s.Describe, func(facts client.Facts, err error) {
		if err != nil || a.session != s {
			return
		}
		a.facts = facts
		for _, b := range screensOf[*browser](a) {
			b.refresh(a)
		}
	})
}

func (a *app) goOffline() {
	s := a.session
	load(a, "Opening the copy", func(ctx context.Context) (connection, error) {
		offline, err := s.Offline(ctx)
		if err != nil {
			return connection{}, err
		}
		return describe(ctx, offline)
	}, func(found connection) {
		a.connection = found
		for _, b := range screensOf[*browser](a) {
			b.raw, b.filled = false, nil // the copy takes neither
		}
		a.begin()
	})
}

// goOnline stays offline if the server still cannot be reached.
func (a *app) goOnline() {
	online := a.session.Online()
	load(a, "Connecting to "+online.Profile.Name, func(ctx context.Context) (bool, error) { return true, probe(ctx, online) }, func(bool) {
		// The types stay meanwhile, for the records that are open.
		a.session, a.isOpen = online, false
		if a.connect(); a.unsent > 0 {
			a.say(a.keyed(text.Count(a.unsent, "save") + " to send: {record.outbox} in the list of records opens the outbox"))
		}
	})
}

// probe fails only if the server cannot be reached. The facts alone may be remembered, but a search could
// start a secret_command, which needs the terminal.
func probe(ctx context.Context, s *session.Session) error {
	_, err := s.Repository.Describe(ctx)
	if err == nil && (s.Secrets == nil || s.Secrets.Command == "") {
		_, err = s.Repository.Search(ctx, client.Query{Limit: 1})
	}
	if errors.Is(err, client.ErrUnreachable) {
		return err
	}
	return ctx.Err()
}

// showQueued shows a queued save wherever its record is, as the copy will from now on.
func (a *app) showQueued(plan save.Plan) {
	switch {
	case !a.session.IsOffline():
	case plan.Base == nil:
		a.afterChangeOfUser()
	default:
		queued := *plan.Base
		queued.Type, queued.Definition, queued.Content = plan.Type.Name, plan.Type, plan.Content
		a.adopt(queued)
	}
}
