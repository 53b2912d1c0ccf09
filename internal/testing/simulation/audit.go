package simulation

import (
	"maps"
	"slices"
	"time"
)

// journalLine is a line of `history` or of `outbox`.
type journalLine struct {
	Number                         int
	ID, Title, Action, State, Part string
}

func (j *job) history() []journalLine {
	return jsonLines[journalLine](j.runQuietly("history", "--json").stdout)
}

// audit holds each user's history and outbox against the repository, before and after a last push.
func (w *world) audit() {
	time.Sleep(15 * time.Second) // the line is up again by then
	for _, u := range w.users {
		j := w.newJob(u, 0, nil)
		if j.auditJournal() > 0 {
			j.push()
			w.tally.InDoubt += j.auditJournal()
		}
	}
}

// account is of one kind of write to one record.
type account struct{ id, action string }

// auditJournal gives the length of the outbox.
func (j *job) auditJournal() int {
	history, outbox := j.history(), jsonLines[journalLine](j.runQuietly("outbox", "--json").stdout)
	j.mutex.Lock()
	defer j.mutex.Unlock()
	logged := map[account]int{}
	for _, line := range history {
		if line.Part != "files" { // the job that attaches them keeps their account
			logged[account{line.ID, line.Action}]++
		}
	}
	doubted := slices.DeleteFunc(slices.Clone(outbox), func(line journalLine) bool { return line.State != "unknown" })
	for _, id := range slices.Sorted(maps.Keys(j.writesTo)) {
		for _, action := range []string{"create", "update", "delete"} {
			of := account{id, action}
			least, most := j.expected(of)
			if logged[of] > most {
				j.violate(1, "invented: the history of %s has %d times %s %s, and the repository %d", j.user.name, logged[of], action, id, most)
			}
			for range least - logged[of] {
				at := slices.IndexFunc(doubted, func(line journalLine) bool {
					return line.Action == action && (line.ID == id || line.ID == "" && line.Title == j.writesTo[id][0].after["name"])
				})
				if at < 0 {
					j.violate(1, "unlogged: %s has done %s %s, which is in neither history nor outbox", j.user.name, action, id)
					break
				}
				doubted = slices.Delete(doubted, at, at+1)
			}
		}
	}
	return len(outbox)
}

// expected is how many writes the history must and may have.
func (j *job) expected(of account) (least, most int) {
	var previous *write
	for _, made := range j.writesTo[of.id] {
		if made.action() != of.action {
			continue
		}
		if !made.isBy(j.user) {
			// A lost write cannot be told from another's with the same effect.
			if j.hasLostWrite(of.id) && of.action != "create" {
				most++
			}
			continue
		}
		most++
		// Under a hook, one save is several writes.
		isContinued := previous != nil && (previous.intent == made.intent && made.intent != nil || previous.by == made.by && made.intent == nil)
		if !isContinued && !j.isExcused(made) {
			least++
		}
		previous = made
	}
	if j.hasLostWrite(of.id) && of.action != "create" {
		most++
	}
	for _, made := range j.overtaken {
		if made.id == of.id && made.action() == of.action && made.isBy(j.user) {
			most++
		}
	}
	return least, most
}

func (j *job) hasLostWrite(id string) bool {
	return slices.ContainsFunc(j.everyProcess, func(p *process) bool {
		return p.user == j.user && (p.lostWrites[id] || p.code == killed || p.hadDiskFault)
	}) || j.hasRestored()
}

// hasRestored tells whether the user's store has gone back to a backup, in which any write may have been on its way.
func (j *job) hasRestored() bool {
	return slices.ContainsFunc(j.everyProcess, func(p *process) bool { return p.user == j.user && slices.Contains(p.args, "--restore") })
}

// isExcused are the writes that the manual says may be missing from the history.
func (j *job) isExcused(made *write) bool {
	p := made.by
	// With a store that fails, one record is still saved, though it is not deleted.
	wasUnjournalled := p.hadDiskFault && made.after != nil && slices.Contains([]string{"create", "set", "update", "undo", "cordra"}, p.args[0])
	wasLost := p.code == killed || p.hadDiskFault || len(p.lostWrites) > 0 || p.code != 0 || j.hasRestored()
	return made.isForgotten || wasUnjournalled || wasLost && j.isEffaced(made)
}
