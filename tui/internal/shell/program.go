package shell

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"kartotek/tui/internal/terminal"

	tea "github.com/charmbracelet/bubbletea"
)

// painted is the app as Bubble Tea sees it: one that draws nothing, since its frames go straight to the terminal.
type painted struct {
	*App
	terminal *terminal.Terminal
}

func (p painted) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	_, command := p.App.Update(message)
	if _, isResize := message.(tea.WindowSizeMsg); isResize {
		p.terminal.Forget()
	}
	p.terminal.Show(terminal.Frame{Text: p.frame, Cursor: p.Cursor(), TakesMouse: p.takesMouse})
	return p, command
}

func (painted) View() string { return "" }

// Run has the terminal until the user leaves, and closes the session.
func (a *App) Run() (Outcome, error) {
	output := terminal.On(os.Stdout)
	defer output.Stop()
	a.terminal = output
	held := &terminal.HeldText{}
	program := tea.NewProgram(painted{a, output}, tea.WithAltScreen(), tea.WithInput(terminal.NewInput(os.Stdin, held)), tea.WithOutput(output),
		tea.WithFilter(held.Restore), tea.WithoutSignalHandler(), tea.WithFPS(1))

	signals := make(chan os.Signal, 1)
	// Bubble Tea does not handle SIGHUP, which is what a dropped SSH line sends.
	signal.Notify(signals, syscall.SIGHUP, syscall.SIGTERM, os.Interrupt)
	defer signal.Stop(signals)
	go a.quitOn(signals, program)

	_, err := program.Run()
	if err != nil {
		err = fmt.Errorf("the terminal stopped working: %w", err)
	}
	a.background.Wait()
	notes, notKept := a.wiring.Hooks.End(a.ctx, a)
	outcome := a.launch.Outcome
	outcome.Notes = append(outcome.Notes, notes...)
	if len(notes) > 0 && !a.isLeaving {
		err = errors.Join(err, errors.New("ended with unsaved edits"))
	}
	err = errors.Join(a.failure, a.ReportCrash(), notKept, err)
	return outcome, errors.Join(err, a.Session().Repository.Close())
}

func (a *App) quitOn(signals <-chan os.Signal, program *tea.Program) {
	for {
		select {
		case received := <-signals:
			// While another program has the terminal, ctrl+c is meant for that one.
			if received != os.Interrupt || !a.handedOver.Load() {
				program.Quit()
				return
			}
		case <-a.ctx.Done():
			return
		}
	}
}
