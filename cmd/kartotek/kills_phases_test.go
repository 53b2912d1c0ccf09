//go:build unix

package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
	"unicode/utf8"

	"kartotek/internal/testing/terminal"
)

// killTimeout ends a wait for something that should be there at once.
const killTimeout = 30 * time.Second

// The points at which a save or a push is killed.
const (
	killBeforeWrite = "before the write reaches the server"
	killAfterWrite  = "after the write is stored, before the reply"
	killAfterReply  = "just after the reply"
	killAfterNote   = "just after the store is written to"
	killAnyTime     = "after a random delay"
)

// killKey has the times at which a key was pressed and its letter seen. The last letter may not be waited for.
type killKey struct{ pressed, shown time.Time }

func (l *killLane) upTo(limit time.Duration) time.Duration {
	return time.Duration(l.random.Int64N(int64(limit)))
}

// begin opens the work's record, with the cursor where typing adds a repeat. It uses
// the whole workbench, which unlike `edit` is still there to be killed after a save.
func (l *killLane) begin(w killWork) *terminal.Terminal {
	screen := l.open().Sees("Search ›", "record")
	if w.id != "" {
		screen.Type(w.title).Press("ctrl+e").Sees("ctrl+s save", w.title)
		screen.Press("alt+x") // in Cora, a list of one value has no "+ add" until all is shown
		return screen.Press("ctrl+g").Type(l.listKeys + "\r").Sees("› " + killOldRepeat).Press("down").Sees("enter add")
	}
	screen.Press("ctrl+n").Type(l.typeKeys+"\r").Sees("ctrl+s save").Type(w.title+l.afterTitle).Sees(w.title, "draft kept")
	// What a new record requires must be in the draft, or that could not be saved as it is.
	for start := time.Now(); l.lastPath != "" && !strings.Contains(fmt.Sprint(l.pending("drafts")), l.lastPath); {
		if time.Since(start) > killTimeout {
			l.fail("%s never reached the draft\n%s", l.lastPath, screen.Screen())
		}
	}
	return screen.Press("ctrl+g").Type(l.listKeys + "\r").Sees("› + add")
}

func (l *killLane) killEdit() killOutcome {
	w := l.newWork()
	screen := l.begin(w)
	outcome, delay := killOutcome{phase: "edit", point: "within 5 ms of a key"}, l.upTo(5*time.Millisecond)
	isPause := l.random.IntN(4) == 0
	if isPause {
		outcome.point, delay = "in a pause", l.upTo(2*killPromise)
	}
	var keys []killKey
	for at, letter := range w.repeat {
		time.Sleep(l.upTo(20 * time.Millisecond))
		key := killKey{pressed: time.Now()}
		screen.Type(string(letter))
		if typed := w.repeat[:at] + string(letter); isPause || typed != w.repeat {
			screen.Sees(typed)
			key.shown = time.Now()
		}
		keys = append(keys, key)
	}
	time.Sleep(delay)
	return l.killWorkbench(screen, w, keys, outcome, func() {})
}

func (l *killLane) killSave() killOutcome {
	w := l.newWork()
	screen := l.begin(w)
	key := killKey{pressed: time.Now()}
	screen.Type(w.repeat).Press("ctrl+s").Sees("enter save", w.repeat)
	key.shown = time.Now()
	keys := make([]killKey, utf8.RuneCountInString(w.repeat))
	for i := range keys {
		keys[i] = key
	}

	outcome, accept := killOutcome{phase: "save", point: l.pickPoint()}, "enter"
	if l.random.IntN(10) == 0 {
		outcome, accept = killOutcome{phase: "queueing", point: killAfterNote}, "alt+o"
	}
	await, release := l.ambush(outcome.point, 1, 15*time.Millisecond)
	defer release()
	screen.Press(accept)
	await()
	return l.killWorkbench(screen, w, keys, outcome, release)
}

func (l *killLane) killWorkbench(screen *terminal.Terminal, w killWork, keys []killKey, outcome killOutcome, release func()) killOutcome {
	// The kill falls between the two times. Text is judged by the earlier, and its age is reported by the later.
	before := time.Now()
	screen.Signal(syscall.SIGKILL)
	after := time.Now()
	if code := screen.Wait(); code != 128+int(syscall.SIGKILL) {
		l.fail("it ended by itself, with %d\n%s", code, screen.Screen())
	}
	release()
	left, kept := l.pickUp(w)
	lost := keys[utf8.RuneCountInString(kept[0]):]
	if outcome.left, outcome.lostKeys = left, len(lost); len(lost) == 0 {
		return outcome
	}
	if outcome.point == killBeforeWrite || outcome.point == killAfterWrite || outcome.point == killAfterReply {
		l.fail("%q was sent, but only %q is left", w.repeat, kept[0])
	}
	if outcome.sincePressed = after.Sub(lost[0].pressed); !lost[0].shown.IsZero() {
		outcome.sinceShown = before.Sub(lost[0].shown)
	}
	return outcome
}

// killPush queues some saves, and starts over with a shorter delay if the push is done before the kill.
func (l *killLane) killPush() killOutcome {
	outcome := killOutcome{phase: "push", point: l.pickPoint()}
	for span := 80 * time.Millisecond; ; span = span/2 + 1 {
		works := []killWork{l.newWork(), l.newWork(), l.newWork()}
		for _, w := range works {
			ends(l.t, l.begin(w).Type(w.repeat).Press("ctrl+s", "alt+o").Sees("Queued as entry").Press("ctrl+c"), exitDone)
		}
		wasKilled := l.pushUntil(outcome.point, 1+l.random.Int32N(int32(len(works))), span)
		left, kept := l.pickUp(works...)
		for i, w := range works {
			if kept[i] != w.repeat {
				l.fail("%q was queued, but only %q is left", w.repeat, kept[i])
			}
		}
		if outcome.left = left; wasKilled {
			return outcome
		}
	}
}

func (l *killLane) pushUntil(point string, write int32, span time.Duration) (wasKilled bool) {
	await, release := l.ambush(point, write, span)
	defer release()
	push := exec.Command(terminal.Build(l.t), "push")
	push.Env = l.env
	if err := push.Start(); err != nil {
		l.fail("%v", err)
	}
	defer func() {
		_ = push.Process.Kill() // Wait tells whether it was in time
		_ = push.Wait()
		if wasKilled = !push.ProcessState.Exited(); push.ProcessState.ExitCode() > 0 {
			l.t.Errorf("push failed by itself: %v", push.ProcessState)
		}
	}()
	await()
	return
}

func (l *killLane) pickPoint() string {
	points := []string{killAfterNote, killAfterNote, killAnyTime}
	if l.proxy != nil {
		points = []string{killBeforeWrite, killAfterWrite, killAfterWrite, killAfterReply, killAfterNote, killAnyTime}
	}
	return points[l.random.IntN(len(points))]
}

// ambush prepares for a point, in the given write if it is one at the proxy. await
// returns when it is time to kill, and release is for when the program is dead.
func (l *killLane) ambush(point string, write int32, span time.Duration) (await, release func()) {
	switch delay := l.upTo(span); point {
	case killAnyTime:
		return func() { time.Sleep(delay) }, func() {}
	case killAfterNote:
		before := l.lastStoreWrite()
		return func() {
			// A push that is quicker than this loop takes its log away again, so the wait is short and may be in vain.
			for start := time.Now(); !l.lastStoreWrite().After(before) && time.Since(start) < 2*time.Second; {
				time.Sleep(100 * time.Microsecond)
			}
			time.Sleep(delay / 5)
		}, func() {}
	}

	var writes atomic.Int32
	reached := make(chan struct{})
	dead, markDead := context.WithCancel(context.Background())
	l.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		isWrite := r.Method != http.MethodGet && (strings.Contains(r.URL.Path, "/objects") || strings.Contains(r.URL.Path, "/record/alvin-record"))
		if !isWrite || writes.Add(1) != write {
			forward.ServeHTTP(w, r)
			return
		}
		switch point {
		case killAfterReply:
			forward.ServeHTTP(w, r)
			close(reached)
			return
		case killAfterWrite:
			forward.ServeHTTP(httptest.NewRecorder(), r)
		}
		close(reached)
		<-dead.Done()
	})
	delay := l.upTo(3 * time.Millisecond)
	await = func() {
		select {
		case <-reached:
			time.Sleep(delay)
		case <-time.After(killTimeout):
			l.fail("write %d never came", write)
		}
	}
	return await, func() {
		l.proxy.Intercept(nil)
		markDead()
	}
}

// lastStoreWrite is zero while the store's log is empty.
func (l *killLane) lastStoreWrite() time.Time {
	if info, err := os.Stat(filepath.Join(l.home, "state", "store.db-wal")); err == nil && info.Size() > 0 {
		return info.ModTime()
	}
	return time.Time{}
}
