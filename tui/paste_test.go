package tui

import (
	"runtime"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/terminal"
)

// sendThroughBubbleTea gives the keys that the workbench gets when a terminal sends some text at once.
func sendThroughBubbleTea(t *testing.T, sent string) []tea.KeyMsg {
	t.Helper()
	source, held := strings.NewReader(sent+"\x03"), &terminal.HeldText{}
	stream := &terminal.KeyStream{Source: source.Read, Ready: func(time.Duration) bool { return source.Len() > 0 }, Held: held}
	var got keyList
	program := tea.NewProgram(&got, tea.WithInput(stream), tea.WithFilter(held.Restore), tea.WithoutRenderer(), tea.WithoutSignalHandler())
	if _, err := program.Run(); err != nil {
		t.Fatal(err)
	}
	return got
}

// keyList is a model that notes keys until ctrl+c.
type keyList []tea.KeyMsg

func (*keyList) Init() tea.Cmd { return nil }
func (*keyList) View() string  { return "" }

func (l *keyList) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	key, isKey := message.(tea.KeyMsg)
	if key.Type == tea.KeyCtrlC {
		return l, tea.Quit
	}
	if isKey {
		*l = append(*l, key)
	}
	return l, nil
}

func bytesAllocated(do func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// It runs alone, since it counts the whole process's memory.
func TestTenTimesThePasteTakesTenTimesTheMemory(t *testing.T) {
	const words, lines = "Röda rummet är en roman. ", "Röda rummet är en roman.\r"
	s := made(`{"properties":{"title":{"type":"string"},"text":{"type":"string","format":"textarea"}}}`, `{}`)(nil)
	for _, c := range []struct {
		name, start, unit, end, field string
		count                         int
	}{
		{"in brackets", string(terminal.PasteStart), words, string(terminal.PasteEnd), "title", 800},
		{"lines in brackets", "\t" + string(terminal.PasteStart), lines, string(terminal.PasteEnd), "text", 800},
		{"bare", "", words, "", "title", 20},
		{"bare lines", "\t", lines, "", "text", 20},
	} {
		cost := func(count int) float64 {
			d := openWorkbench(t)
			e := edit.OpenEditor(d, s.recordType, &client.Record{ID: "x/1", Type: s.recordType.Name, Content: s.content}, s.content)
			text := strings.Repeat(c.unit, count) + "Finis"
			allocated := bytesAllocated(func() {
				for _, key := range sendThroughBubbleTea(t, c.start+text+c.end) {
					d.deliver(key)
				}
				d.settle()
			})
			if got := e.Form.Content().Member(c.field).Text(); got != strings.ReplaceAll(text, "\r", "\n") {
				t.Fatalf("%s: %d bytes of %d arrived", c.name, len(got), len(text))
			}
			return allocated
		}
		if growth := cost(10*c.count) / cost(c.count); growth > 14 {
			t.Errorf("%s: it takes %.0f times as much", c.name, growth)
		}
	}
}

func TestKeysInALongBurstStillAct(t *testing.T) {
	t.Parallel()
	d, long := openWorkbench(t).press("'germinal", "ctrl+e"), strings.Repeat(" the end", 100)
	for _, key := range sendThroughBubbleTea(t, long+"\r"+long+"\x7f\x7f\x7f"+long+"\x13\r") {
		d.deliver(key)
	}
	d.settle().wantGerminal("title", `"Germinal`+long+`"`).wantGerminal("subtitle", `"`+strings.TrimSuffix(long, "end")+long+`"`)
}
