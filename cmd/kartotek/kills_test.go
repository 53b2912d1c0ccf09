//go:build unix

package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/internal/testing/need"
)

const (
	killSeed = 1879
	// killPromise is the age from which text on the screen must survive.
	killPromise = 250 * time.Millisecond
	// killTries is how often a kill is made if its only fault is a late draft, which a busy machine can cause.
	killTries = 3
)

// A lane is one home and one repository, which live through their kills one after another.
var killLanes, killsPerLane = need.Size(3, 20), need.Size(5, 10)

// killOutcome is what one kill led to.
type killOutcome struct {
	phase, point string
	// left is where the work was found.
	left string
	// lostKeys counts what was typed and is gone. The ages are those of the first such key.
	lostKeys                 int
	sincePressed, sinceShown time.Duration
}

func TestKillsLoseNothingDoubleNothingAndCorruptNothing(t *testing.T) {
	if !need.IsFullSize() {
		t.Parallel() // 200 kills need the machine to themselves, or drafts come late
	}
	var (
		lanes   sync.WaitGroup
		tally   = killTally{counts: map[string]int{}}
		workers = make(chan struct{}, 3)
	)
	// Lanes spend most of their time waiting for a lost write to show, so more of them run than -parallel would allow.
	for lane := range killLanes {
		repository := killRepositories[lane%len(killRepositories)]
		lanes.Go(func() {
			t.Run(fmt.Sprintf("%s-%02d", repository.name, lane), func(t *testing.T) {
				workers <- struct{}{}
				defer func() { <-workers }()
				l := killStartLane(t, workers)
				repository.start(l)
				for n := range killsPerLane {
					tally.add(repository.name, l.killFairly(uint64(lane*killsPerLane+n), &tally))
				}
			})
		})
	}
	lanes.Wait()
	t.Log(tally.report())
}

func killRandom(number uint64) *rand.Rand { return rand.New(rand.NewPCG(killSeed, number)) }

func (l *killLane) killFairly(number uint64, tally *killTally) killOutcome {
	for try := 1; ; try++ {
		l.random, l.doing = killRandom(number), fmt.Sprintf("kill %d", number)
		outcome := []func() killOutcome{l.killEdit, l.killSave, l.killEdit, l.killSave, l.killPush}[number%5]()
		if outcome.sinceShown < killPromise {
			return outcome
		}
		if try == killTries {
			l.fail("text that had been on the screen for %v was lost, and so it went %d times running", outcome.sinceShown, try)
		}
		l.t.Logf("%s is made again: it lost text that had been on the screen for %v", l.doing, outcome.sinceShown)
		tally.count("made again for a late draft")
	}
}

type killTally struct {
	mutex                    sync.Mutex
	counts                   map[string]int
	mostKeys                 int
	sincePressed, sinceShown time.Duration
}

func (k *killTally) count(labels ...string) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for _, label := range labels {
		k.counts[label]++
	}
}

func (k *killTally) add(repository string, o killOutcome) {
	k.count("all kills", "on "+repository, "in "+o.phase, "in "+o.phase+", "+o.point, "left "+o.left)
	if o.left == killLeftUnknown {
		k.count("left " + o.left + ", on " + repository)
	}
	if o.lostKeys > 0 {
		k.count("lost the last keys")
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.mostKeys, k.sincePressed, k.sinceShown = max(k.mostKeys, o.lostKeys), max(k.sincePressed, o.sincePressed), max(k.sinceShown, o.sinceShown)
}

func (k *killTally) report() string {
	var report strings.Builder
	for _, label := range slices.Sorted(maps.Keys(k.counts)) {
		fmt.Fprintf(&report, "\n%4d %s", k.counts[label], label)
	}
	fmt.Fprintf(&report, "\nmost keys lost: %d; the oldest was pressed %v before its kill, and shown for %v",
		k.mostKeys, k.sincePressed.Round(100*time.Microsecond), k.sinceShown.Round(100*time.Microsecond))
	return report.String()
}
