package simulation

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// job is something that a user sets out to do, with as many commands as that takes.
type job struct {
	*world
	number    int
	user      *user
	random    *rand.Rand
	play      func(*job)
	began     time.Time
	processes int
	// isUndo jobs only reverse, and those that send earlier work may do so.
	isUndo, sendsEarlierWork bool
	attaches                 bool
}

var (
	sharedJobs = []func(*job){
		(*job).create, (*job).create, (*job).set, (*job).set, (*job).set, (*job).delete, (*job).fix, (*job).fix, (*job).importRows, (*job).importRows,
		(*job).push, (*job).undo, (*job).undo, (*job).undo, (*job).list, (*job).backUp, (*job).setAccess,
	}
	// An update replaces what its own machine has changed since the get, and a restore replaces the store.
	soleJobs = []func(*job){(*job).update, (*job).update, (*job).importAndRestore, (*job).importFolder, (*job).relabelType, (*job).merge}
)

func (w *world) chooseJobs(random *rand.Rand) (jobs []*job) {
	for _, u := range w.users {
		plays, count := sharedJobs, random.IntN(3)
		if u == w.users[0] {
			count = 1 + random.IntN(2)
		}
		if random.IntN(5) == 0 {
			plays, count = soleJobs, min(count, 1)
		} else if w.hasPages {
			jobs = append(jobs, w.newJob(u, random.Uint64(), (*job).list))
		}
		for range count {
			jobs = append(jobs, w.newJob(u, random.Uint64(), pick(random, plays...)))
		}
	}
	return jobs
}

func (w *world) newJob(u *user, seed uint64, play func(*job)) (j *job) {
	w.locked(func() {
		w.jobs++
		j = &job{world: w, number: w.jobs, user: u, random: rand.New(rand.NewPCG(seed, 0)), play: play, began: time.Now()}
	})
	return j
}

func (j *job) pause(longest time.Duration) {
	time.Sleep(time.Duration(1 + j.random.Int64N(int64(longest))))
}

// token is a value that nobody else writes.
func (j *job) token(purpose string) string { return fmt.Sprintf("%s%dq", purpose, j.number) }

func (j *job) file(name, content string) string {
	path := filepath.Join(j.folder, fmt.Sprint(j.number, "-", name))
	j.must(os.WriteFile(path, []byte(content), 0o600))
	return path
}

// someRecords are among the oldest and the newest few, so that jobs often meet.
func (w *world) someRecords(random *rand.Rand) (ids []string) {
	w.locked(func() { ids = w.alive() })
	if len(ids) > 6 {
		ids = slices.Concat(ids[:3], ids[len(ids)-3:])
	}
	random.Shuffle(len(ids), func(a, b int) { ids[a], ids[b] = ids[b], ids[a] })
	return ids
}

func (w *world) someRecord(random *rand.Rand) string {
	return append(w.someRecords(random), "person/999")[0]
}

// newPerson has sometimes been made already, under the same account but outside kartotek.
func (j *job) newPerson(row int) person {
	p := person{Name: j.token(fmt.Sprintf("Name%dx", row)), A: "a"}
	if j.random.IntN(5) == 0 {
		id := j.repo.create(pick(j.random, j.user.name, colleague), p)
		j.locked(func() { j.log("%s is made outside, as %s", id, p.Name) })
		j.observeOutsider(id)
		j.pause(50 * time.Millisecond)
	}
	return p
}

func (j *job) create() {
	p := j.newPerson(0)
	wish := intent{action: "create", content: p.facts()}
	args := []string{"create", "person", j.file("new.json", j.repo.encode(p))}
	queued := j.mayQueue(args...)
	// The choice draws no random number, so that the seeds which have found faults play as they did.
	if _, isCordra := j.repo.(*cordraServer); isCordra && len(queued) == len(args) && crc32.ChecksumIEEE([]byte(p.Name))%4 == 0 {
		queued = append(queued, "--file", j.file("scan.txt", p.Name))
	}
	j.saveOne(wish, queued...)
}

func (j *job) mayQueue(args ...string) []string {
	if j.random.IntN(3) == 0 {
		return append(args, "--queue")
	}
	return args
}

// saveOne gives a command that writes one record, and gives it again if it is told that this is safe.
func (j *job) saveOne(wish intent, args ...string) {
	for range 2 {
		i := j.intend(wish)
		p := j.run(args...)
		j.checkReport(p, i)
		if !p.says("safe to try again") || p.code == 0 {
			return
		}
	}
}

func (j *job) set() {
	id, value := j.someRecord(j.random), j.token("set")
	args, wanted := []string{"set", id}, facts{}
	for _, edit := range pick(j.random, []string{"a"}, []string{"b"}, []string{"a", "b"}, []string{"add"}, []string{"add", "b"}, []string{"unset"}) {
		switch edit {
		case "add":
			args, wanted["subject "+value] = append(args, "--add", "subjects="+value), "x"
		case "unset":
			args, wanted["b"] = append(args, "--unset", "b"), ""
		default:
			args, wanted[edit] = append(args, edit+"="+value), value
		}
	}
	j.saveOne(intent{id: id, action: "update", allows: func(c change) bool {
		value, isWanted := wanted[c.key]
		return isWanted && value == c.new
	}}, j.mayQueue(args...)...)
}

// update edits a file at leisure, as in a text editor.
func (j *job) update() {
	id := j.someRecord(j.random)
	got := j.run("get", id)
	if got.code != 0 {
		return
	}
	p := j.repo.decode(got.stdout)
	before := p.facts()
	editAtRandom(&p, j.random, j.token("file"))
	wanted := differences(before, p.facts())
	j.pause(time.Second)
	j.saveOne(intent{id: id, action: "update", allows: func(c change) bool { return slices.Contains(wanted, c) }},
		"update", id, j.file("edited.json", j.repo.encode(p)))
}

func editAtRandom(p *person, random *rand.Rand, value string) {
	switch choice := random.IntN(7); {
	case choice == 0:
		p.A = value
	case choice == 1:
		p.B = value
	case choice == 2 || len(p.Parts) == 0:
		p.Subjects = append(p.Subjects, repeat{Name: value})
	case choice < 5:
		p.Parts[0].Year = value
	default:
		// Its place and its repeat id go to another thing of a like name.
		p.Parts[0].Name, p.Parts[0].Year = lookAlikeOf(p.Parts[0].Name, value), ""
		p.Parts = slices.Concat(p.Parts[1:], p.Parts[:1])
	}
}

func lookAlikeOf(name, otherwise string) string {
	if other, has := lookAlikes[name]; has {
		return other
	}
	return otherwise
}

func (j *job) delete() {
	id := j.someRecord(j.random)
	j.saveOne(intent{id: id, action: "delete"}, "delete", id, "--yes")
}

func (j *job) setAccess() {
	server, isCordra := j.repo.(*cordraServer)
	if !isCordra {
		j.set()
		return
	}
	id, list := j.someRecord(j.random), pick(j.random, "default", "test/"+strings.Join(staff, ",test/"))
	args := []string{"cordra", "access", "set", id, "--readers", list, "--writers", list}
	if server.isLater {
		args = append(args, "--payload-readers", list)
	}
	j.saveOne(intent{id: id, action: "update", allows: func(c change) bool { return c.key == "access" && (c.new == "") == (list == "default") }}, args...)
}

func (j *job) push() {
	j.sendsEarlierWork = true
	j.checkPush(j.run("push"))
}

func (j *job) undo() {
	j.isUndo = true
	args := []string{"undo"}
	if j.random.IntN(2) == 0 {
		if history := j.history(); len(history) > 0 {
			args = append(args, fmt.Sprint(pick(j.random, history...).Number))
		}
	}
	j.checkUndo(j.run(args...))
}

func (j *job) list() {
	if j.random.IntN(2) == 0 {
		p := j.run("search", "--type", "person", "--all", "--ids")
		j.checkList(p, strings.Fields(p.stdout))
		return
	}
	path := filepath.Join(j.folder, fmt.Sprint(j.number, "-export.csv"))
	p := j.run("export", "--type", "person", "--columns", "name", "-o", path)
	if p.code != 0 {
		return
	}
	var ids []string
	for _, row := range strings.Fields(j.read(path))[1:] {
		id, _, _ := strings.Cut(row, ",")
		ids = append(ids, id)
	}
	j.checkList(p, ids)
	if want := fmt.Sprintf("Wrote %d record", len(ids)); !p.says(want) {
		j.locked(func() { j.violate(5, "wrong count: %s should say %q", p.name, want) })
	}
}

// interfere is the colleague's part in a round.
func (w *world) interfere(random *rand.Rand) {
	count, gap := random.IntN(8), 300*time.Millisecond
	if w.hasPages { // often enough to come between two of them
		count, gap = 40, 30*time.Millisecond
	}
	for range count {
		time.Sleep(time.Duration(1 + random.Int64N(int64(gap))))
		id, value := w.someRecord(random), fmt.Sprintf("cleo%dq", time.Since(w.began).Microseconds())
		switch p, choice := w.repo.stored(id), random.IntN(8); {
		case p == nil || choice == 0:
			id = w.repo.create(colleague, person{Name: value, A: "a"})
		case choice == 1:
			w.repo.remove(id)
		default:
			editAtRandom(p, random, value)
			w.repo.update(id, *p)
		}
		w.observeOutsider(id)
	}
}

func (w *world) observeOutsider(id string) {
	w.observe(nil, id)
	if catalogue, isLocal := w.repo.(*catalogue); isLocal {
		catalogue.changed()
	}
	w.locked(func() {
		last := w.writes[len(w.writes)-1]
		w.log("%s > %s %s %v", colleague, last.action(), last.id, differences(last.before, last.after))
	})
}
