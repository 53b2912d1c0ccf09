// Package tui is the workbench: a stack of screens, driven by one table of actions.
package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/style"
	"kartotek/schema"
	"kartotek/tui/internal/paint"
)

// Workspace is how the workbench reaches profiles, without knowing any kind of server.
type Workspace interface {
	Profiles() ([]config.Profile, error)
	Open(ctx context.Context, profile string) (*session.Session, error)
	// Add checks a profile, detects its kind if it has none, and stores it.
	Add(ctx context.Context, profile config.Profile) (config.Profile, error)
}

// Start says what the workbench opens on. With Edit or New it ends when that editor closes.
type Start struct {
	Session *session.Session
	// Edit is the id of a record to edit.
	Edit string
	// New starts a record, of NewType or else of a type that the user chooses.
	New     bool
	NewType string
	// Template is the name of one to start that record from.
	Template string
	// Copy is a record to start it from instead.
	Copy *Copy
	// Draft is the number of one to resume, and Entry that of a queued save to edit.
	Draft, Entry int64
	// Theme and Keys are the user's own settings; the keys are by action name.
	Theme string
	Keys  map[string][]string
}

func (s Start) isSingleEdit() bool { return s.Edit != "" || s.New || s.Draft != 0 || s.Entry != 0 }

// Outcome is what the user should be told once the screen is gone.
type Outcome struct {
	// Saved lists the records that a single edit saved: more than one with "save and next".
	Saved   []client.Record
	Altered []schema.Change
	// Notes say where work that is not saved has been kept.
	Notes []string
}

// painted is the app as Bubble Tea sees it: one that draws nothing, since its frames go straight to the terminal.
type painted struct {
	*app
	terminal *paint.Terminal
}

func (p painted) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	_, command := p.app.Update(message)
	if _, isResize := message.(tea.WindowSizeMsg); isResize {
		p.terminal.Forget()
	}
	p.terminal.Show(p.frame)
	return p, command
}

func (painted) View() string { return "" }

// Run shows the workbench until the user leaves it, and closes the session. Unsaved edits stay as drafts.
func Run(ctx context.Context, workspace Workspace, start Start) (Outcome, error) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	actions, err := rebound(start.Keys)
	if err != nil {
		return Outcome{}, errors.Join(fmt.Errorf("under [keys] in %s, %w", start.Session.Dirs.ConfigFile(), err), start.Session.Repository.Close())
	}
	style.SetTheme(start.Theme)
	a := newApp(ctx, workspace, start)
	terminal := paint.On(os.Stdout)
	defer terminal.Stop()
	a.actions, a.terminal = actions, terminal
	held := &heldText{}
	program := tea.NewProgram(painted{a, terminal}, tea.WithAltScreen(), tea.WithInput(newInput(os.Stdin, held)), tea.WithOutput(terminal),
		tea.WithFilter(held.restore), tea.WithoutSignalHandler(), tea.WithFPS(1))

	// Bubble Tea does not handle SIGHUP, which is what a dropped SSH line sends.
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGHUP, syscall.SIGTERM, os.Interrupt)
	defer signal.Stop(signals)
	go func() {
		for {
			select {
			case received := <-signals:
				// While another program has the terminal, ctrl+c is meant for that one.
				if received != os.Interrupt || !a.handedOver.Load() {
					program.Quit()
					return
				}
			case <-ctx.Done():
				return
			}
		}
	}()

	_, err = program.Run()
	if err != nil {
		err = fmt.Errorf("the terminal stopped working: %w", err)
	}
	a.background.Wait()
	notes, notKept := a.closeDrafts()
	if a.outcome.Notes = append(a.outcome.Notes, notes...); len(notes) > 0 && !a.isLeaving {
		err = errors.Join(err, errors.New("ended with unsaved edits"))
	}
	err = errors.Join(a.failure, a.reportCrash(), notKept, err)
	return a.outcome, errors.Join(err, a.session.Repository.Close())
}
