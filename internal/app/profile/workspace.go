package profile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"slices"
	"sync"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/client/offline"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// Options are what a front end decides. All may be left out.
type Options struct {
	// Version is the program's, for the user agent.
	Version string
	// Offline opens a server's profile on its copy.
	Offline bool
	// Tell takes warnings, and CanAsk says whether a secret may be asked for on the terminal now.
	Tell   func(message string)
	CanAsk func() bool
	// Stderr is for a secret_command, and Log takes a line for each request.
	Stderr io.Writer
	Log    func(line string)
	// Home, Keyring and Network stand in for the machine's own.
	Home    config.Dirs
	Keyring credentials.Keyring
	Network http.RoundTripper
}

// Workspace is one user's home: the profiles, the store and the offline copies. It touches no file until it is asked to.
type Workspace struct {
	Options

	once    sync.Once
	dirs    config.Dirs
	dirsErr error
	store   *store.Store

	mutex sync.Mutex
	// first is the profile that was opened first, and the only one that KARTOTEK_SECRET is for.
	first hint.Wording
	// copies are closed with the workspace, since a session that is online closes only its server.
	copies []*offline.Copy
}

// Dirs finds the home's folders.
func (w *Workspace) Dirs() (config.Dirs, error) {
	w.once.Do(func() {
		w.dirs = w.Home
		if w.dirs == (config.Dirs{}) {
			w.dirs, w.dirsErr = config.FindDirs()
		}
		if w.dirsErr == nil {
			w.store = store.Of(w.dirs)
		}
	})
	return w.dirs, w.dirsErr
}

// Store is nil until Dirs, Config or Open has succeeded.
func (w *Workspace) Store() *store.Store { return w.store }

// Config reads the configuration afresh.
func (w *Workspace) Config() (config.Config, error) {
	dirs, err := w.Dirs()
	if err != nil {
		return config.Config{}, err
	}
	return config.Load(dirs, Rules()...)
}

// ChangeConfig with dryRun tries the change on a copy.
func (w *Workspace) ChangeConfig(dryRun bool, change func(*config.Config) error) error {
	loaded, err := w.Config()
	if err != nil {
		return err
	}
	if dryRun {
		return change(&loaded)
	}
	return config.Update(w.dirs, change, Rules()...)
}

// Profiles is sorted by name.
func (w *Workspace) Profiles() ([]config.Profile, error) {
	loaded, err := w.Config()
	if err != nil {
		return nil, err
	}
	return loaded.Profiles(), nil
}

// Open takes "" for the default profile. It asks no server anything.
func (w *Workspace) Open(ctx context.Context, name string) (*session.Session, error) {
	loaded, err := w.Config()
	if err != nil {
		return nil, err
	}
	p, err := loaded.Find(name)
	if err != nil {
		return nil, err
	}
	isDefault := p.Name == loaded.DefaultName() && cmp.Or(os.Getenv("KARTOTEK_PROFILE"), p.Name) == p.Name
	s := &session.Session{Profile: p, Wording: hint.Wording{Profile: p.Name, IsDefault: isDefault}, Dirs: w.dirs, Store: w.store}
	s.Outside = transport.Options{UserAgent: "kartotek/" + w.Version, Log: w.Log, Network: w.Network}
	w.mutex.Lock()
	w.first = cmp.Or(w.first, s.Wording)
	w.mutex.Unlock()
	if !p.IsServer() {
		if err := KindOf(p).open(ctx, w, s, nil); err != nil {
			return s, err
		}
		_ = s.Saver().LogGroups(ctx, nil) // a run that is resumed, stopped or undone does it too, and then tells of a failure
		return s, nil
	}
	connection, err := w.connect(p)
	if err != nil {
		return nil, err
	}
	if err := KindOf(p).open(ctx, w, s, connection); err != nil {
		return nil, err
	}
	copied := w.copyOf(p)
	copied.Server, copied.Work, s.Copy = s.Repository, s, copied
	if w.Offline {
		return s.Offline(ctx)
	}
	return s, nil
}

// Wording is that of the profile that was opened first.
func (w *Workspace) Wording() hint.Wording {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.first
}

// Close closes the store and the copies. All that they hold has been committed.
func (w *Workspace) Close() {
	w.releaseCopies()
	if w.store != nil {
		_ = w.store.Close()
	}
}

func (w *Workspace) connect(p config.Profile) (*transport.Client, error) {
	return transport.New(transport.Options{
		URL: p.URL, CAFile: p.CAFile, Fingerprint: p.Fingerprint, AllowHTTP: p.AllowHTTP, Timeout: p.Timeout,
		UserAgent: "kartotek/" + w.Version, Profile: p.Name, Log: w.Log, Network: w.Network,
	})
}

func (w *Workspace) tell(format string, args ...any) {
	if w.Tell != nil {
		w.Tell(w.Wording().Sprintf(format, args...))
	}
}

func (w *Workspace) warn(message string) { w.tell("warning: %s", message) }

// copyOf is not opened until it is needed.
func (w *Workspace) copyOf(p config.Profile) *offline.Copy {
	copied := offline.New(offline.Options{Path: w.dirs.Copy(p.Name), Profile: p.Name, URL: p.URL})
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.copies = append(w.copies, copied)
	return copied
}

func (w *Workspace) openCopies() []*offline.Copy {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return slices.Clone(w.copies)
}

func (w *Workspace) releaseCopies() {
	for _, copied := range w.openCopies() {
		_ = copied.Release() // all that it holds has been committed
	}
}

// FirstCopy describes the offline copy of the first server that was opened, if it has one.
func (w *Workspace) FirstCopy(ctx context.Context) (facts client.Facts, exists bool) {
	copies := w.openCopies()
	if len(copies) == 0 {
		return facts, false
	}
	facts, err := copies[0].Describe(ctx)
	return facts, err == nil
}

// DescribeCopy gives "" if the profile has none.
func (w *Workspace) DescribeCopy(ctx context.Context, p config.Profile) string {
	size, err := w.copyOf(p).Count(ctx)
	switch {
	case errors.Is(err, client.ErrNoCopy):
		return ""
	case err != nil:
		return "offline copy, which cannot be used"
	}
	return "offline copy of " + text.Count(size, "record")
}

// RemoveCopy is refused while a pull is at work.
func (w *Workspace) RemoveCopy(p config.Profile) error {
	w.releaseCopies()
	return w.copyOf(p).Remove()
}
