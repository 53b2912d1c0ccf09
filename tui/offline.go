package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"kartotek/client"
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

func copyOf(ui Context) *copyState { return stateOf[copyState](ui) }

func (c *copyState) forget() {
	c.facts = client.Facts{}
	c.looking.stop()
	c.pulling.stop()
}

func offlineActions() []*action {
	return []*action{
		anywhere("pull =", "Pull: make or update the offline copy", pull).unless(cannotPull),
		anywhere("stop_pull =", "Stop the pull", func(ui Context) { copyOf(ui).pulling.cancel() }).
			unless(func(ui Context) string { return text.If(!copyOf(ui).pulling.running, "No pull is under way") }),
		anywhere("offline =", "Go offline, and work from the copy", goOffline).unless(cannotGoOffline),
		anywhere("online =", "Go back online", func(ui Context) { goOnline(ui, nil) }).
			unless(func(ui Context) string { return text.If(!ui.session().IsOffline(), "You are online") }),
	}
}

// The copy is offered by a key, since a question would take what is being typed.
func unreachableActions() []*action {
	return []*action{
		anywhere("offline = enter", "Work from the offline copy meanwhile", goOffline).inFooter("work offline").unless(cannotGoOffline),
	}
}

func whileOffline(ui Context) string {
	return text.If(ui.session().IsOffline(), "That needs the server; go back online first, under {app.commands}")
}

func needsNoCopy(ui Context) string {
	return text.If(ui.session().Copy == nil, "This catalogue is on this machine already")
}

func cannotPull(ui Context) string {
	return cmp.Or(needsNoCopy(ui), whileOffline(ui), notConnected(ui), text.If(copyOf(ui).pulling.running, "A pull is under way"))
}

func cannotGoOffline(ui Context) string {
	return cmp.Or(needsNoCopy(ui), text.If(ui.session().IsOffline(), "You are offline"),
		text.If(copyOf(ui).facts.Copied.IsZero(), "There is no offline copy; pull one while the server can be reached"))
}

func lookForCopy(ui Context) {
	if s := ui.session(); s.Copy != nil {
		perform(ui, &copyOf(ui).looking, "", s.Copy.Describe, func(facts client.Facts, _ error) { // a pull tells of a failure
			if copyOf(ui).facts = facts; ui.session().IsOffline() && !facts.Copied.IsZero() {
				ui.connection().facts = facts
			}
		})
	}
}

// copyHeading is the header's part.
func copyHeading(ui Context) []string {
	if !ui.session().IsOffline() || !ui.connection().isOpen {
		return nil
	}
	age, isOld := strings.CutSuffix(text.Age(time.Since(ui.connection().facts.Copied)), " ago")
	if age += " old"; !isOld {
		age = "just pulled"
	}
	return []string{"offline" + text.If(ui.connection().facts.Gaps != "", " ("+ui.connection().facts.Gaps+")") + ", " + age}
}

// copyStatus is the line above the footer, where the screen has nothing to say there.
func copyStatus(ui Context, width int) []string {
	switch {
	case copyOf(ui).pulling.running:
		return []string{style.Faint.Render(text.Visible(copyOf(ui).pulling.doing()))}
	case isCutOff(ui.top()) && cannotGoOffline(ui) == "":
		return style.Caution.Wrap(ui.keyed("Press {unreachable.offline} to work offline, from the "+session.DescribeCopy(copyOf(ui).facts)), width)
	}
	return nil
}

// pull goes on while the user works.
func pull(ui Context) {
	s, warnings := ui.session(), 0
	perform(ui, &copyOf(ui).pulling, "Pulling", func(ctx context.Context) (client.Pulled, error) {
		queries, err := s.PulledQueries(ctx)
		if err != nil {
			return client.Pulled{}, err
		}
		return s.PullAll(ctx, queries, client.PullOptions{Warn: func(string) { warnings++ }})
	}, func(pulled client.Pulled, err error) {
		lookForCopy(ui)
		switch {
		case errors.Is(err, context.Canceled):
			ui.say("The pull was stopped; the next goes on from there")
		case err != nil:
			ui.complain(fmt.Errorf("the pull is not complete: %w", err))
		case warnings > 0:
			ui.say(s.Wording.Sprintf("Pulled, with %s that %s shows: %s", text.Count(warnings, "warning"), hint.Command("pull --again --full"), session.DescribePulled(pulled)))
		default:
			ui.confirm("Pulled: " + session.DescribePulled(pulled))
		}
		if err == nil && (ui.connection().facts.Unsorted || ui.connection().facts.Unsearchable) {
			describeAgain(ui, s)
		}
	})
}

// describeAgain learns what the copy now makes up for. It holds no key up, since the user may be in the middle of anything.
func describeAgain(ui Context, s *session.Session) {
	perform(ui, new(task), "", s.Describe, func(facts client.Facts, err error) {
		if err != nil || ui.session() != s {
			return
		}
		ui.connection().facts = facts
		for _, b := range screensOf[recordList](ui) {
			b.refresh(ui)
		}
	})
}

func goOffline(ui Context) {
	s := ui.session()
	load(ui, "Opening the copy", func(ctx context.Context) (connection, error) {
		offline, err := s.Offline(ctx)
		if err != nil {
			return connection{}, err
		}
		return describe(ctx, offline)
	}, func(found connection) {
		*ui.connection() = found
		for _, b := range screensOf[recordList](ui) {
			b.usePlainWords()
		}
		connected(ui)
	})
}

// goOnline stays offline if the server still cannot be reached. then may be nil.
func goOnline(ui Context, then func()) {
	online := ui.session().Online()
	load(ui, "Connecting to "+online.Profile.Name, func(ctx context.Context) (bool, error) { return true, probe(ctx, online) }, func(bool) {
		// The types stay meanwhile, for the records that are open.
		ui.connection().session = online
		ui.connection().isOpen = false
		stateOf[awaitedConnection](ui).then = then
		connect(ui)
		if unsent := unsentCount(ui); unsent > 0 {
			ui.say(ui.keyed(text.Count(unsent, "save") + " to send: {record.outbox} in the list of records opens the outbox"))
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
