package cli

import (
	"fmt"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/text"
)

// progressEvery is both how long work goes unreported, and how often it is reported after that.
const progressEvery = 200 * time.Millisecond

// progressLine shows a transfer's progress on one line of the terminal, over and over.
type progressLine struct {
	mutex   sync.Mutex
	last    time.Time
	showing bool
}

func (s *Streams) showProgress(progress client.Progress) {
	line := &s.progress
	line.mutex.Lock()
	defer line.mutex.Unlock()
	switch {
	case line.last.IsZero():
		line.last = time.Now()
	case time.Since(line.last) >= progressEvery:
		line.last, line.showing = time.Now(), true
		fmt.Fprint(s.Stderr, "\r\x1b[K", text.Visible(text.Shorten(progress.String(), 70)))
	}
}

// clearProgress makes way for other output.
func (s *Streams) clearProgress() {
	line := &s.progress
	line.mutex.Lock()
	defer line.mutex.Unlock()
	if line.showing {
		line.showing = false
		fmt.Fprint(s.Stderr, "\r\x1b[K")
	}
}
