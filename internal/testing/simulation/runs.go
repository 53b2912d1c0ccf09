package simulation

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// fix puts a prefix on a value, which shows if it is done twice.
func (j *job) fix() {
	field, prefix := pick(j.random, "a", "a", "b"), j.token("fix")
	steps := []string{"fix", "--apply", "--replace", "a", "--regex", "--find", "^", "--with", prefix}
	allows := func(c change) bool { return c.key == "a" && c.new == prefix+c.old && !strings.Contains(c.old, prefix) }
	if field == "b" {
		steps = []string{"fix", "--apply", "--set", "b=" + prefix}
		allows = func(c change) bool { return c.key == "b" && c.new == prefix }
	}
	ids := j.someRecords(j.random)
	if len(ids) == 0 {
		return
	}
	var wishes []*intent
	for _, id := range ids {
		wishes = append(wishes, j.intend(intent{id: id, action: "update", allows: allows}))
	}
	j.carry(wishes, func() []string {
		// A search gives them in another order once some have changed.
		j.random.Shuffle(len(ids), func(a, b int) { ids[a], ids[b] = ids[b], ids[a] })
		return slices.Concat(steps, ids)
	})
}

// carry gives the command of a run until that has come to its end, or the user tires.
func (j *job) carry(wishes []*intent, command func() []string) {
	for range 3 {
		p := j.run(command()...)
		j.checkCounts(p, wishes)
		if p.code != killed && !p.says("broke off") {
			return
		}
		j.pause(15 * time.Second)
		// After a run that was killed as it ended, or has been undone meanwhile, the same command would be a new one.
		if runs := j.runs(); !slices.ContainsFunc(runs, func(r runLine) bool { return r.Pending > 0 && j.owns(r) }) {
			return
		}
	}
}

type runLine struct {
	Number  int
	Summary string
	Pending int
}

func (j *job) runs() []runLine { return jsonLines[runLine](j.runQuietly("runs", "--json").stdout) }

func (j *job) owns(r runLine) bool {
	if strings.HasPrefix(r.Summary, "undo ") {
		return false // it quotes the run that it undoes
	}
	return strings.Contains(r.Summary, j.token("fix")) || r.Summary == fmt.Sprintf("import %d-rows.csv", j.number)
}

// rows has some that are just alike, and now and then enough for a batch.
func (j *job) rows() (wishes []*intent, command []string) {
	count := 2 + j.random.IntN(5)
	if j.random.IntN(40) == 0 {
		count = 52
	}
	table, references := "name,a\n", ""
	var people []person
	for row := range count {
		if row > 0 && j.random.IntN(3) == 0 {
			people = append(people, people[row-1])
		} else {
			people = append(people, j.newPerson(row))
		}
		table += people[row].Name + "," + people[row].A + "\n"
		references += "TY  - GEN\nTI  - " + people[row].Name + "\nAB  - " + people[row].A + "\nER  - \n"
		wishes = append(wishes, j.intend(intent{action: "create", content: people[row].facts()}))
	}
	if j.number%3 == 0 {
		mapping := j.file("mapping.toml", "[fields]\ntitle = \"name\"\nsummary = \"a\"\n")
		return wishes, []string{"import", j.file("rows.ris", references), "--type", "person", "--mapping", mapping, "--apply"}
	}
	return wishes, []string{"import", j.file("rows.csv", table), "--type", "person", "--apply"}
}

func (j *job) importRows() {
	wishes, command := j.rows()
	var otherShell sync.WaitGroup
	if j.random.IntN(4) == 0 {
		delay := time.Duration(1 + j.random.Int64N(int64(100*time.Millisecond)))
		otherShell.Go(func() {
			time.Sleep(delay)
			j.run(command...)
		})
		wishes = nil // which shell has made which record is of no account
	}
	j.carry(wishes, func() []string { return command })
	otherShell.Wait()
}

func (j *job) backupFile() string { return filepath.Join(j.folder, j.user.name+".zip") }

func (j *job) backUp() {
	j.locked(func() { j.user.backupBegan = time.Now() })
	j.runQuietly("backup", j.backupFile())
}

// importAndRestore goes back to a backup, which it mostly makes in the middle of the import, and finishes what that has waiting.
func (j *job) importAndRestore() {
	wishes, command := j.rows()
	var backingUp sync.WaitGroup
	if delay := time.Duration(1 + j.random.Int64N(int64(400*time.Millisecond))); j.user.backupBegan.IsZero() || j.random.IntN(4) > 0 {
		backingUp.Go(func() {
			time.Sleep(delay)
			j.backUp()
		})
	}
	j.checkCounts(j.run(command...), wishes)
	backingUp.Wait()
	j.pause(time.Second)
	time.Sleep(5 * time.Second) // for what lands late
	j.runQuietly("backup", "--restore", j.backupFile(), "--yes")
	j.forgetSinceBackup()
	j.sendsEarlierWork = true
	for _, run := range j.runs() {
		if run.Pending > 0 {
			j.run("runs", "resume", fmt.Sprint(run.Number))
		}
	}
}

// forgetSinceBackup is what a restore does to the model. A catalogue goes back with the store, and a server does not.
func (j *job) forgetSinceBackup() {
	if catalogue, isLocal := j.repo.(*catalogue); isLocal {
		j.observe(nil, catalogue.changed()...)
	}
	j.locked(func() {
		for _, made := range j.writes {
			// What was on its way during the backup is forgotten too.
			made.isForgotten = made.isForgotten || made.isBy(j.user) && !made.at.Before(j.user.backupBegan)
		}
		for _, i := range j.intents {
			// An edit that has been undone since cannot be told from one that was never made.
			if i.job.user == j.user && i.action != "create" {
				clear(i.spent)
			}
			if i.job.user == j.user && i.job.began.Before(j.user.backupBegan) {
				i.isWithdrawn = false
			}
		}
	})
}

// merge may add to one record, and may delete the other only if the first has then got all that the other had.
func (j *job) merge() {
	ids := j.someRecords(j.random)
	if len(ids) < 2 {
		return
	}
	keep, other := ids[0], ids[1]
	// Two parts of one name that differ are both kept, and their facts then stand one after the other.
	j.intend(intent{id: keep, action: "update", allows: func(c change) bool { return c.old == "" || c.field() == "part" && strings.Contains(c.new, c.old) }})
	deletion := j.intend(intent{id: other, action: "delete"})
	j.carryToEnd("merge", keep, other, "--take", "*=keep", "--apply")
	j.locked(func() {
		if deletion.last == nil {
			return
		}
		for key := range deletion.last.before {
			isSubject := strings.HasPrefix(key, "subject ")
			if isSubject && !slices.ContainsFunc(j.writesTo[keep], func(made *write) bool { return made.after[key] != "" }) {
				j.violate(2, "lost: %s was deleted in a merge, and %s never got its %s", other, keep, key)
			}
		}
	})
}
