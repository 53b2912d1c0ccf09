package tui

import (
	"cmp"
	"context"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/style"
	"kartotek/internal/testing/generate"
	"kartotek/internal/testing/keys"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func TestMain(m *testing.M) {
	// Most tests wait for a pause in typing longer than they compute. -parallel overrides this.
	if err := flag.Set("test.parallel", strconv.Itoa(max(6, runtime.GOMAXPROCS(0)))); err != nil {
		panic(err)
	}
	debug.SetGCPercent(400)
	generate.Main(m)
}

// filledSample is the file of the sample catalogue. Filling it takes longer than most tests do.
var filledSample = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "sample")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "sample.db")
	opened, err := sample.Open(context.Background(), path, local.Options{User: "tester"})
	if err != nil {
		return nil, err
	}
	if err := opened.Close(); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
})

var onlyStyles = regexp.MustCompile(`\x1b\[[0-9;]*m|\x1b\]8;;(https?://[!-~]+)?\a`)

// catalogue is the sample, with a way to hold up or fail its calls.
type catalogue struct {
	*local.Catalogue
	beforeSearch func(client.Query) error
	beforeGet    func(context.Context) error
}

func (c *catalogue) Search(ctx context.Context, query client.Query) (client.Page, error) {
	if c.beforeSearch != nil {
		if err := c.beforeSearch(query); err != nil {
			return client.Page{}, err
		}
	}
	return c.Catalogue.Search(context.WithoutCancel(ctx), query)
}

func (c *catalogue) Get(ctx context.Context, id string) (client.Record, error) {
	if c.beforeGet != nil {
		if err := c.beforeGet(ctx); err != nil {
			return client.Record{}, err
		}
	}
	return c.Catalogue.Get(ctx, id)
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// driver runs the model as Bubble Tea does, and knows when it is idle.
type driver struct {
	*shell.App
	t         failer
	catalogue *catalogue
	messages  chan tea.Msg
	running   int
	hasQuit   bool
	size      tea.WindowSizeMsg
}

type oneProfile struct{ Workspace }

func (oneProfile) Profiles() ([]config.Profile, error) { return nil, nil }

func (oneProfile) Add(context.Context, config.Profile) (config.Profile, error) {
	return config.Profile{}, config.ErrExists
}

func newDriver(t testing.TB, start Start) *driver {
	t.Helper()
	dir := t.TempDir()
	filled, err := filledSample()
	if err = cmp.Or(err, os.WriteFile(filepath.Join(dir, "sample.db"), filled, 0o600)); err != nil {
		t.Fatal(err)
	}
	opened, err := sample.Open(t.Context(), filepath.Join(dir, "sample.db"), local.Options{User: "tester"})
	if err != nil {
		t.Fatal(err)
	}
	d := &driver{t: t, catalogue: &catalogue{Catalogue: opened}, messages: make(chan tea.Msg, 1000)}
	start.Session = &session.Session{Profile: config.Profile{Name: "sample"}, Repository: d.catalogue, Store: store.In(dir), Outside: noOutside}
	actions, err := rebound(start.Keys)
	if err != nil {
		t.Fatal(err)
	}
	d.App = shell.New(t.Context(), oneProfile{}, start, wire(actions))
	t.Cleanup(func() {
		d.Wait()
		_, _ = start.Session.Store.Close(), opened.Close()
	})
	d.launch(d.Init())
	d.deliver(tea.WindowSizeMsg{Width: 80, Height: 24})
	return d
}

func openWorkbench(t *testing.T) *driver {
	t.Helper()
	return newDriver(t, Start{}).settle()
}

func (d *driver) launch(command tea.Cmd) {
	if command != nil {
		d.running++
		go func() { d.messages <- command() }()
	}
}

func (d *driver) deliver(message tea.Msg) {
	d.t.Helper()
	if size, isResize := message.(tea.WindowSizeMsg); isResize {
		d.size = cmp.Or(size, tea.WindowSizeMsg{Width: 80, Height: 24})
	}
	switch message := message.(type) {
	case nil:
	case tea.BatchMsg:
		for _, command := range message {
			d.launch(command)
		}
	case tea.QuitMsg:
		d.hasQuit = true
	default:
		_, command := d.Update(message)
		d.launch(command)
		d.checkFrame()
	}
}

// checkFrame holds for every frame of every test: it fits the window, and has no control characters.
func (d *driver) checkFrame() {
	d.t.Helper()
	if report := d.CrashReport(); report != "" {
		d.t.Fatalf("crashed: %s", report)
	}
	lines := strings.Split(d.View(), "\n")
	if len(lines) > max(d.size.Height, 1) {
		d.t.Fatalf("%d lines in a window of %d", len(lines), d.size.Height)
	}
	for _, line := range lines {
		if style.Width(line) > d.size.Width || strings.ContainsAny(onlyStyles.ReplaceAllString(line, ""), "\x1b\a\r\t\u009b") {
			d.t.Fatalf("unsafe, or wider than %d: %q", d.size.Width, line)
		}
	}
}

func (d *driver) until(done func() bool) *driver {
	d.t.Helper()
	for !done() {
		select {
		case message := <-d.messages:
			d.running--
			d.deliver(message)
		case <-time.After(20 * time.Second):
			d.t.Fatalf("stuck on\n%s", d.screen())
		}
	}
	return d
}

func (d *driver) settle() *driver {
	d.t.Helper()
	return d.until(func() bool { return d.running == 0 })
}

// hurry sends keys by name, or text in quotes, without waiting for anything.
func (d *driver) hurry(names ...string) *driver {
	d.t.Helper()
	for _, name := range names {
		if text, isText := strings.CutPrefix(name, "'"); isText {
			for _, key := range keys.Burst(text) {
				d.deliver(key)
			}
		} else {
			d.deliver(keys.Named(name))
		}
	}
	return d
}

// press is hurry for a user who looks at the screen after each key.
func (d *driver) press(names ...string) *driver {
	d.t.Helper()
	for _, name := range names {
		d.hurry(name).settle()
	}
	return d
}

// answer picks the answer to a question that starts with a text.
func (d *driver) answer(start string) *driver {
	d.t.Helper()
	for range 8 {
		if d.shows("› " + start) {
			return d.press("enter")
		}
		d.press("down")
	}
	return d.sees("› " + start)
}

func (d *driver) screen() string { return ansi.Strip(d.View()) }

func (d *driver) shows(text string) bool {
	return strings.Contains(strings.Join(strings.Fields(d.screen()), " "), text)
}

func (d *driver) sees(texts ...string) *driver {
	d.t.Helper()
	for _, text := range texts {
		if !d.shows(text) {
			d.t.Fatalf("no %q in\n%s", text, d.screen())
		}
	}
	return d
}

func (d *driver) lacks(text string) *driver {
	d.t.Helper()
	if d.shows(text) {
		d.t.Fatalf("%q in\n%s", text, d.screen())
	}
	return d
}

func (d *driver) find(words string) client.Record {
	d.t.Helper()
	page, err := d.catalogue.Catalogue.Search(context.Background(), client.Query{Text: words, Limit: 1})
	if err != nil || len(page.Hits) == 0 {
		d.t.Fatalf("the catalogue has no %q: %v", words, err)
	}
	return page.Hits[0]
}

func (d *driver) shownRecord() client.Record {
	shown, _ := records.Selected(d.App)
	return shown
}
