package shell

import (
	"io"

	tea "github.com/charmbracelet/bubbletea"
)

// HandOver lets another program have the terminal. Keys wait until it is done.
func HandOver(ui Context, program interface{ Run() error }, done func(error)) {
	a := ui.loop()
	if a.blocking.Running {
		a.blocked = append(a.blocked, func() { HandOver(a, program, done) })
		return
	}
	a.blocking.Stop()
	a.blocking.Running, a.blocking.Cancel = true, func() {}
	a.handedOver.Store(true)
	a.send(tea.Exec(onOwnTerminal{program}, func(err error) tea.Msg {
		return Event(func() {
			a.blocking.Stop()
			a.handedOver.Store(false)
			done(err)
		})
	}))
}

// onOwnTerminal refuses Bubble Tea's streams: ours for input is not a real file.
type onOwnTerminal struct{ program interface{ Run() error } }

func (o onOwnTerminal) Run() error        { return o.program.Run() }
func (onOwnTerminal) SetStdin(io.Reader)  {}
func (onOwnTerminal) SetStdout(io.Writer) {}
func (onOwnTerminal) SetStderr(io.Writer) {}

// TellTerminal writes what is for the terminal itself, not for its screen.
func TellTerminal(ui Context, sequence string) {
	terminal := ui.loop().terminal
	ui.loop().send(func() tea.Msg {
		_, _ = io.WriteString(terminal, sequence) // a terminal that has gone is noticed elsewhere
		return nil
	})
}
