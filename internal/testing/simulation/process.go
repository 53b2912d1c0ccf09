package simulation

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"kartotek/internal/hook"
)

// process is one command at work.
type process struct {
	*job
	name      string
	args      []string
	interrupt context.CancelFunc
	isDead    atomic.Bool
	// steps counts the times that each step has been taken.
	steps map[string]uint64
	// lastRead is how far each record's writes had come when the process last read it.
	lastRead map[string]int
	// lostWrites are the ids whose write met a fault.
	lostWrites              map[string]bool
	hadDiskFault, wasStruck bool
	began                   time.Time

	code           int
	stdout, stderr string
}

// killed is in place of an exit code.
const killed = -1

// run has the job's user give a command, which faults may strike.
func (j *job) run(args ...string) *process {
	p := j.newProcess(args)
	p.execute(hook.With(context.Background(), p))
	j.locked(func() {
		j.tally.Commands++
		j.log("%s ends with %d: %s", p.name, p.code, lastLines(p.stdout, 3)+" | "+lastLines(p.stderr, 4))
		j.checkCause(p)
	})
	return p
}

// runQuietly gives a command that takes no time and meets no fault, unless it asks a server.
func (j *job) runQuietly(args ...string) *process {
	p := j.newProcess(args)
	p.execute(context.Background())
	if p.code != 0 {
		j.locked(func() { j.violate(1, "%s failed: %s", args[0], p.stderr) })
	}
	return p
}

func (j *job) newProcess(args []string) *process {
	p := &process{job: j, args: args, steps: map[string]uint64{}, lastRead: map[string]int{}, lostWrites: map[string]bool{}, began: time.Now()}
	j.locked(func() {
		j.processes++
		j.everyProcess = append(j.everyProcess, p)
		p.name = fmt.Sprintf("%s#%d.%d", j.user.name, j.number, j.processes)
		j.log("%s $ %s", p.name, strings.Join(args[:min(len(args), 16)], " "))
	})
	return p
}

func (p *process) execute(ctx context.Context) {
	ctx, p.interrupt = context.WithCancel(ctx)
	defer p.interrupt()
	var streams [3]*os.File
	for i := range streams {
		var err error
		streams[i], err = os.Create(filepath.Join(p.folder, fmt.Sprint(p.name, "-", i)))
		p.must(err)
		defer streams[i].Close()
	}
	p.code = p.program(ctx, Command{p.args, p.user.home, secretOf(p.user.name), p, streams[0], streams[1], streams[2]})
	if p.isDead.Load() {
		p.code = killed
		return
	}
	p.stdout, p.stderr = p.read(streams[1].Name()), p.read(streams[2].Name())
}

func (w *world) read(path string) string {
	content, err := os.ReadFile(path)
	w.must(err)
	return string(content)
}

func lastLines(output string, count int) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	return strings.Join(lines[max(0, len(lines)-count):], " ¶ ")
}

func (p *process) says(words string) bool { return strings.Contains(p.stdout+p.stderr, words) }

// kill leaves the process able to do nothing but let go of its locks.
func (p *process) kill() {
	p.isDead.Store(true)
	p.interrupt()
}

var errDead = errors.New("killed")

type taskKey struct{}

// dice are those of one step. They depend on what the step is, and not on which goroutine got there first.
func (p *process) dice(ctx context.Context, step string) *rand.Rand {
	task, _ := ctx.Value(taskKey{}).(string)
	step = p.name + task + " " + step
	digest := fnv.New64a()
	digest.Write([]byte(step))
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.steps[step]++
	return rand.New(rand.NewPCG(digest.Sum64()^p.seed, p.steps[step]))
}

// wait is of no use to a dead process, which must be gone at once.
func (p *process) wait(dice *rand.Rand, longest time.Duration) {
	if pause := time.Duration(1 + dice.Int64N(int64(longest))); !p.isDead.Load() {
		time.Sleep(pause)
	}
}

// Task implements hook.Simulator.
func (p *process) Task(ctx context.Context, number int) context.Context {
	outer, _ := ctx.Value(taskKey{}).(string)
	ctx = context.WithValue(ctx, taskKey{}, fmt.Sprint(outer, "/", number))
	p.wait(p.dice(ctx, "start"), time.Millisecond)
	return ctx
}

// Transaction implements hook.Simulator.
func (p *process) Transaction(ctx context.Context, isWrite bool, run func() error) error {
	dice := p.dice(ctx, fmt.Sprint("transaction ", isWrite))
	p.wait(dice, 4*time.Millisecond)
	struck := none
	if isWrite {
		struck = p.chooseFault(dice, "a write to disk", 1, diskFails, killBefore, killAfter, interruptBefore)
	}
	switch struck {
	case diskFails:
		p.locked(func() { p.hadDiskFault = true })
		return errors.New("disk I/O error")
	case killBefore:
		p.kill()
	case interruptBefore:
		p.interrupt()
	}
	if p.isDead.Load() {
		return errDead
	}
	err := run()
	if catalogue, isLocal := p.repo.(*catalogue); isLocal && isWrite {
		p.observe(p, catalogue.changed()...)
	}
	if struck == killAfter {
		p.kill()
		return errDead
	}
	return err
}
