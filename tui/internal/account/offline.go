package account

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// copyState is what is known of the profile's offline copy.
type copyState struct {
	// facts has no time while there is no copy.
	facts            client.Facts
	looking, pulling shell.Task
}

func copyOf(ui shell.Context) *copyState { return shell.State[copyState](ui) }

func (c *copyState) forget() {
	c.facts = client.Facts{}
	c.looking.Stop()
	c.pulling.Stop()
}

func OfflineActions() []*shell.Action {
	return []*shell.Action{
		shell.Anywhere("pull = Pull", "Pull: make or update the offline copy", pull).Unless(cannotPull),
		shell.Anywhere("stop_pull = Stop pull", "Stop the pull", func(ui shell.Context) { copyOf(ui).pulling.Cancel() }).
			Unless(func(ui shell.Context) string { return text.If(!copyOf(ui).pulling.Running, "No pull is under way") }),
		shell.Anywhere("offline = Go offline", "Go offline, and work from the copy", goOffline).Unless(cannotGoOffline),
		shell.Anywhere("online = Go online", "Go back online", func(ui shell.Context) { GoOnline(ui, nil) }).
			Unless(func(ui shell.Context) string { return text.If(!ui.Session().IsOffline(), "You are online") }),
	}
}

// UnreachableActions offer the copy by a key, since a question would take what is being typed.
func UnreachableActions() []*shell.Action {
	return []*shell.Action{
		shell.Anywhere("offline = Work offline", "Work from the offline copy meanwhile", goOffline).InFooter("work offline").Unless(cannotGoOffline),
	}
}

func whileOffline(ui shell.Context) string {
	return text.If(ui.Session().IsOffline(), "That needs the server; go back online first, under {app.commands}")
}

func needsNoCopy(ui shell.Context) string {
	return text.If(ui.Session().Copy == nil, "This catalogue is on this machine already")
}

func cannotPull(ui shell.Context) string {
	return cmp.Or(needsNoCopy(ui), whileOffline(ui), shell.NotConnected(ui), text.If(copyOf(ui).pulling.Running, "A pull is under way"))
}

func cannotGoOffline(ui shell.Context) string {
	return cmp.Or(needsNoCopy(ui), text.If(ui.Session().IsOffline(), "You are offline"),
		text.If(copyOf(ui).facts.Copied.IsZero(), "There is no offline copy; pull one while the server can be reached"))
}

func lookForCopy(ui shell.Context) {
	if s := ui.Session(); s.Copy != nil {
		shell.Perform(ui, &copyOf(ui).looking, "", s.Copy.Describe, func(facts client.Facts, _ error) { // a pull tells of a failure
			copyOf(ui).facts = facts
			if ui.Session().IsOffline() && !facts.Copied.IsZero() {
				ui.Connection().Facts = facts
			}
		})
	}
}

// CopyHeading is the header's part.
func CopyHeading(ui shell.Context) []string {
	if !ui.Session().IsOffline() || !ui.Connection().IsOpen {
		return nil
	}
	age, isOld := strings.CutSuffix(text.Age(time.Since(ui.Connection().Facts.Copied)), " ago")
	age += " old"
	if !isOld {
		age = "just pulled"
	}
	return []string{"offline" + text.If(ui.Connection().Facts.Gaps != "", " ("+ui.Connection().Facts.Gaps+")") + ", " + age}
}

// CopyStatus is the line above the footer, where the screen has nothing to say there.
func CopyStatus(ui shell.Context, width int) []string {
	switch {
	case copyOf(ui).pulling.Running:
		return []string{style.Faint.Render(text.Visible(copyOf(ui).pulling.Doing()))}
	case records.IsCutOff(ui.Top()) && cannotGoOffline(ui) == "":
		return style.Caution.Wrap(ui.Keyed("Press {unreachable.offline} to work offline, from the "+session.DescribeCopy(copyOf(ui).facts)), width)
	}
	return nil
}

// pull goes on while the user works.
func pull(ui shell.Context) {
	s, warnings := ui.Session(), 0
	shell.Perform(ui, &copyOf(ui).pulling, "Pulling", func(ctx context.Context) (client.Pulled, error) {
		queries, err := s.PulledQueries(ctx)
		if err != nil {
			return client.Pulled{}, err
		}
		return s.PullAll(ctx, queries, client.PullOptions{Warn: func(string) { warnings++ }})
	}, func(pulled client.Pulled, err error) {
		lookForCopy(ui)
		switch {
		case errors.Is(err, context.Canceled):
			ui.Say("The pull was stopped; the next goes on from there")
		case err != nil:
			ui.Complain(fmt.Errorf("the pull is not complete: %w", err))
		case warnings > 0:
			ui.Say(s.Wording.Sprintf("Pulled, with %s that %s shows: %s", text.Count(warnings, "warning"), hint.Command("pull --again --full"), session.DescribePulled(pulled)))
		default:
			ui.Confirm("Pulled: " + session.DescribePulled(pulled))
		}
		if err == nil && (ui.Connection().Facts.Unsorted || ui.Connection().Facts.Unsearchable) {
			describeAgain(ui, s)
		}
	})
}

// describeAgain learns what the copy now makes up for. It holds no key up, since the user may be in the middle of anything.
func describeAgain(ui shell.Context, s *session.Session) {
	shell.Perform(ui, new(shell.Task), "", s.Describe, func(facts client.Facts, err error) {
		if err != nil || ui.Session() != s {
			return
		}
		ui.Connection().Facts = facts
		for _, b := range shell.Open[records.List](ui) {
			b.Refresh(ui)
		}
	})
}

func goOffline(ui shell.Context) {
	s := ui.Session()
	shell.Load(ui, "Opening the copy", func(ctx context.Context) (shell.Connection, error) {
		offline, err := s.Offline(ctx)
		if err != nil {
			return shell.Connection{}, err
		}
		return describe(ctx, offline)
	}, func(found shell.Connection) {
		*ui.Connection() = found
		for _, b := range shell.Open[records.List](ui) {
			b.UsePlainWords()
		}
		connected(ui)
	})
}

// GoOnline stays offline if the server still cannot be reached. then may be nil.
func GoOnline(ui shell.Context, then func()) {
	online := ui.Session().Online()
	shell.Load(ui, "Connecting to "+online.Profile.Name, func(ctx context.Context) (bool, error) { return true, probe(ctx, online) }, func(bool) {
		// The types stay meanwhile, for the records that are open.
		ui.Connection().Session = online
		ui.Connection().IsOpen = false
		shell.State[awaitedConnection](ui).then = then
		Connect(ui)
		if unsent := records.UnsentCount(ui); unsent > 0 {
			ui.Say(ui.Keyed(text.Count(unsent, "save") + " to send: {record.outbox} in the list of records opens the outbox"))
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
