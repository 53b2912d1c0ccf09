package simulation

import (
	"maps"
	"slices"
	"time"
)

// model is all that has happened on the repository, and all that the users have asked for.
type model struct {
	writes   []*write
	writesTo map[string][]*write
	intents  []*intent
	// overtaken are the writes that were sent, and are in a history, but found their change made.
	overtaken []*write
	// reported are the ids that `create` has printed.
	reported map[string]bool
}

func newModel() model { return model{writesTo: map[string][]*write{}, reported: map[string]bool{}} }

// write is one change of one record on the repository.
type write struct {
	// by is nil for one that no command has made.
	by            *process
	id            string
	at            time.Time
	before, after facts
	// intent is nil for an undo.
	intent *intent
	// isForgotten is set when a restore has taken away the store that knew of it.
	isForgotten bool
}

func (w *write) action() string {
	switch {
	case w.before == nil:
		return "create"
	case w.after == nil:
		return "delete"
	}
	return "update"
}

func (w *write) isBy(u *user) bool { return w.by != nil && w.by.user == u }

// intent is a user's wish for one record. It may be carried out once.
type intent struct {
	job *job
	// id is "" for a create.
	id     string
	action string
	// content is that of a create.
	content facts
	// allows judges each change of an update.
	allows func(change) bool
	// spent are the facts that have been changed, or "" for the whole record.
	spent map[string]bool
	// isWithdrawn is set once the user has been told that nothing was saved.
	isWithdrawn bool
	// last is the latest write that it led to.
	last *write
}

func (j *job) intend(i intent) *intent {
	i.job, i.spent = j, map[string]bool{}
	j.locked(func() { j.intents = append(j.intents, &i) })
	return &i
}

func (m *model) current(id string) facts {
	if writes := m.writesTo[id]; len(writes) > 0 {
		return writes[len(writes)-1].after
	}
	return nil
}

// alive lists the records that there are, the oldest first.
func (m *model) alive() (ids []string) {
	for _, w := range m.writes {
		if m.writesTo[w.id][0] == w && m.current(w.id) != nil {
			ids = append(ids, w.id)
		}
	}
	return ids
}

// observe looks at records that may have been written, and judges what a process has done to them.
func (w *world) observe(by *process, ids ...string) {
	for _, id := range ids {
		after := w.repo.stored(id).facts()
		w.locked(func() {
			made := &write{by: by, id: id, at: time.Now(), before: w.current(id), after: after}
			if maps.Equal(made.before, made.after) {
				w.noteOvertaken(made)
				return
			}
			if w.isRacedUpload(made) {
				w.tally.Races++
				made.by = nil // the history has it as a file
			} else if by != nil {
				w.tally.Writes++
				w.log("%s > %s %s %v", by.name, made.action(), id, differences(made.before, after))
				w.judge(made)
			}
			w.writes, w.writesTo[id] = append(w.writes, made), append(w.writesTo[id], made)
		})
	}
}

// noteOvertaken is for a write that changed nothing, since somebody else had just made the same.
func (w *world) noteOvertaken(made *write) {
	writes := w.writesTo[made.id]
	if made.by == nil || len(writes) == 0 {
		return
	}
	if last := writes[len(writes)-1]; !last.isBy(made.by.user) && last.at.After(made.by.began) {
		w.overtaken = append(w.overtaken, made)
	}
}

// judge wants every write to be one that its user has asked for, and that has not been made already.
func (w *world) judge(made *write) {
	// The race comes first, since an undo brings back only what was read.
	if read, isAdmitted := w.admittedRace(made); isAdmitted {
		actual := made.before
		made.before = read
		if w.explain(made) {
			w.tally.Races++
			return
		}
		made.before = actual
	}
	switch {
	case w.explain(made):
	case made.action() == "create" && len(w.writesTo[made.id]) == 0:
		w.violate(1, "doubled: %s made %s, which is one record more than was asked for", made.by.name, made.id)
	case made.by.isUndo || made.action() == "create":
		w.violate(3, "inexact undo: %s did %s %s %v", made.by.name, made.action(), made.id, differences(made.before, made.after))
	default:
		w.violate(2, "unasked: %s did %s %s %v", made.by.name, made.action(), made.id, differences(made.before, made.after))
	}
}

func (w *world) explain(made *write) bool {
	if !made.by.isUndo {
		// Rows that are just alike can stand in for each other, but a job's own come first, and those not made yet.
		rank := func(i *intent) int {
			return slices.Index([]bool{i.job == made.by.job && i.last == nil, i.job == made.by.job, true}, true)
		}
		for _, i := range slices.SortedStableFunc(slices.Values(w.intents), func(a, b *intent) int { return rank(a) - rank(b) }) {
			if i.job.user == made.by.user && w.spend(i, made) {
				return true
			}
		}
	}
	return (made.by.isUndo || made.by.sendsEarlierWork) && w.isReversal(made)
}

func (w *world) spend(i *intent, made *write) bool {
	if i.isWithdrawn || i.action != made.action() {
		return false
	}
	keys := []string{""}
	switch i.action {
	case "create":
		// One that has been deleted again cannot be told from one that was never made.
		isOpen := !i.spent[""] || w.current(i.last.id) == nil
		if !isOpen || len(w.writesTo[made.id]) > 0 || !maps.Equal(i.content, made.after) {
			return false
		}
	case "delete":
		if i.id != made.id || i.spent[""] {
			return false
		}
	default:
		if i.id != made.id {
			return false
		}
		// A write whose reply was lost, and that has been reverted since, cannot be told from one that was never made.
		isOpen := i.last != nil && (i.last.by.code == killed || i.last.by.lostWrites[i.id]) && w.isEffaced(i.last)
		for _, c := range differences(made.before, made.after) {
			if i.spent[c.key] && !isOpen || !i.allows(c) {
				return false
			}
			keys = append(keys, c.key)
		}
	}
	for _, key := range keys {
		i.spent[key] = true
	}
	i.last, made.intent = made, i
	return true
}

// isReversal reports whether a write takes back what its user has done earlier, and nothing else.
func (w *world) isReversal(made *write) bool {
	earlier := slices.DeleteFunc(slices.Clone(w.writesTo[made.id]), func(other *write) bool { return !w.mayBeTakenFor(other, made.by.user) })
	switch made.action() {
	case "create":
		// The user is told at the delete that it comes back as the hook showed it.
		return slices.ContainsFunc(earlier, func(other *write) bool {
			return other.after == nil && maps.Equal(other.before.without("hidden"), made.after.without("hidden"))
		})
	case "delete":
		return slices.ContainsFunc(earlier, func(other *write) bool {
			return other.before == nil && maps.Equal(other.after.without("access"), made.before.without("access"))
		})
	}
	return !slices.ContainsFunc(differences(made.before, made.after), func(c change) bool { return len(undoneBy(c, earlier)) == 0 })
}

// mayBeTakenFor allows for a lost delete or update of the user's own, which nothing can tell from someone else's.
func (w *world) mayBeTakenFor(other *write, u *user) bool {
	if other.isBy(u) || other.after == nil && w.faultRate > 0 {
		return true
	}
	return other.action() == "update" && slices.ContainsFunc(w.everyProcess, func(p *process) bool {
		// Only what changed on the server while that write was in doubt.
		return p.user == u && p.lostWrites[other.id] && other.at.After(p.began) && other.at.Sub(p.began) < time.Minute
	})
}

// undoneBy lists the updates of which a change reverses a part.
func undoneBy(c change, earlier []*write) []*write {
	return slices.DeleteFunc(slices.Clone(earlier), func(other *write) bool {
		return other.action() != "update" || other.before[c.key] != c.new || other.after[c.key] != c.old
	})
}

// isRacedUpload is an admittedRace in which Cordra was sent the record as it was read, along with a file.
func (w *world) isRacedUpload(made *write) bool {
	if made.by == nil || !made.by.attaches {
		return false
	}
	read, isAdmitted := w.admittedRace(made)
	return isAdmitted && len(differences(read, made.after)) == 0
}

// admittedRace is a save by another machine between a process's last read and its write, where the server
// offers nothing against that: for a delete, and on Cordra for a write to the same field or to the whole record.
// It gives the record as it was read.
func (w *world) admittedRace(made *write) (read facts, isAdmitted bool) {
	seen, writes := made.by.lastRead[made.id], w.writesTo[made.id]
	if seen == 0 || seen == len(writes) || writes[seen-1].after == nil {
		return nil, false
	}
	read = writes[seen-1].after
	if made.before != nil && made.after != nil {
		// What others have saved and this write has left alone is none of its doing.
		asRead := read
		read = maps.Clone(made.before)
		for _, c := range differences(made.before, made.after) {
			read[c.key] = asRead[c.key]
		}
	}
	fields := map[string]bool{}
	for _, c := range differences(read, made.after) {
		fields[c.field()] = true
	}
	server, isCordra := w.repo.(*cordraServer)
	for _, other := range writes[seen:] {
		// A write that lands late is beyond the reach of this machine's locks.
		if other.isBy(made.by.user) && !made.by.lostWrites[made.id] && !other.by.lostWrites[made.id] {
			continue
		}
		isSameField := slices.ContainsFunc(differences(other.before, other.after), func(c change) bool { return fields[c.field()] })
		if made.after == nil || isCordra && (server.isLegacy || made.by.attaches || len(fields) > 1 || isSameField) {
			return read, true
		}
	}
	return nil, false
}
