// Package simulation plays seeded histories of kartotek commands in one process, on a clock of its own.
// Several users and processes work at once while faults strike and colleagues edit. A model that shares
// no code with the save path sees every write that reaches the repository, and judges it.
package simulation

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// Command is one run of the program.
type Command struct {
	Args []string
	// Home is as KARTOTEK_HOME, and Secret the user's password or app token.
	Home, Secret          string
	Network               http.RoundTripper
	Stdin, Stdout, Stderr *os.File
}

// Program runs a command, and gives its exit code.
type Program func(context.Context, Command) int

// Outcome is what a history came to.
type Outcome struct {
	// Transcript is the same whenever the seed is.
	Transcript string
	// Violations each start with the number of the promise that was broken.
	Violations []string
	Tally      Tally
}

// Tally counts what happened, so that a simulation in which nothing does is noticed.
type Tally struct {
	Commands, Writes, Faults, Undone, InDoubt int
	// Races are the overwritten edits that the manual admits to.
	Races int
}

// Add sums two tallies.
func (t *Tally) Add(other Tally) {
	t.Commands += other.Commands
	t.Writes += other.Writes
	t.Faults += other.Faults
	t.Undone += other.Undone
	t.InDoubt += other.InDoubt
	t.Races += other.Races
}

// world is one history. Its goroutines take turns, since each waits its own time before every step.
type world struct {
	t       *testing.T
	seed    uint64
	program Program
	folder  string
	began   time.Time
	// faultRate is the share of steps that go wrong.
	faultRate float64
	// hasPages is set when there are more records than one page of a list holds.
	hasPages bool
	repo     repository
	users    []*user
	late     sync.WaitGroup

	// mutex guards the rest, and is never held while time passes.
	mutex sync.Mutex
	model
	jobs         int
	everyProcess []*process
	downUntil    time.Time
	transcript   strings.Builder
	violations   []string
	tally        Tally
}

// user is one person's machine.
type user struct {
	name, home string
	// backupBegan is zero until there is a backup.
	backupBegan time.Time
}

// Play runs the history of a seed.
func Play(t *testing.T, seed uint64, program Program) (outcome Outcome) {
	t.Helper()
	folder := scratchFolder(t)
	synctest.Test(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(seed, 0))
		w := &world{t: t, seed: seed, program: program, folder: folder, began: time.Now(), model: newModel()}
		w.repo = w.newRepository(random)
		defer w.repo.close()
		w.stock(random)
		w.faultRate = pick(random, 0, 0.01, 0.02, 0.04, 0.08)
		for range 2 + random.IntN(3) {
			w.playRound(random)
		}
		w.faultRate = 0
		w.audit()
		outcome = Outcome{strings.ReplaceAll(w.transcript.String(), folder, ""), w.violations, w.tally}
	})
	return outcome
}

// scratchFolder is in memory where that is possible, since waiting for the disk is most of a history's time.
func scratchFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("/dev/shm", "kartotek-simulation")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

func (w *world) stock(random *rand.Rand) {
	count := 3 + random.IntN(4)
	w.hasPages = random.IntN(20) == 0
	if w.hasPages {
		count = 215
	}
	for i := range count {
		p := person{Name: fmt.Sprintf("Stock%03d", i), A: "a", Subjects: []repeat{{ID: "0", Name: "Novels"}}}
		p.Parts = []repeat{{ID: "0", Name: "Karlsson"}, {ID: "1", Name: "Box 1"}, {ID: "2", Name: "1879"}}
		p.IsRestricted = random.IntN(3) == 0
		w.observe(nil, w.repo.create(colleague, p))
	}
}

// playRound has some jobs and a colleague work at once, and waits for all that they have set going.
func (w *world) playRound(random *rand.Rand) {
	var working sync.WaitGroup
	for _, j := range w.chooseJobs(random) {
		working.Go(func() {
			j.pause(300 * time.Millisecond)
			j.play(j)
		})
	}
	interfering := rand.New(rand.NewPCG(random.Uint64(), 0))
	working.Go(func() { w.interfere(interfering) })
	working.Wait()
	w.late.Wait()
	time.Sleep(pick(random, 2*time.Second, 20*time.Second, time.Hour))
}

func (w *world) must(err error) {
	if err != nil {
		panic(fmt.Sprintf("seed %d: %v", w.seed, err))
	}
}

// log and violate need the mutex.
func (w *world) log(format string, args ...any) {
	fmt.Fprintf(&w.transcript, "%9.3f  %s\n", time.Since(w.began).Seconds(), fmt.Sprintf(format, args...))
}

func (w *world) violate(promise int, format string, args ...any) {
	violation := fmt.Sprintf("%d: %s", promise, fmt.Sprintf(format, args...))
	w.violations = append(w.violations, violation)
	w.log("VIOLATION %s", violation)
}

func (w *world) locked(work func()) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	work()
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }
