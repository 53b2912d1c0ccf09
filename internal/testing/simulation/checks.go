package simulation

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// checkReport holds what a command has said of its one write against what the repository got.
func (j *job) checkReport(p *process, i *intent) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	isWaiting := p.code == killed || p.says("outbox") || p.says("Queued") || p.says("not known whether") || p.code == 7
	switch id := strings.TrimSpace(p.stdout); {
	case p.code == 0 && p.says("Queued"), p.code != 0 && isWaiting:
	case p.code != 0 || p.says("nothing was saved"):
		i.isWithdrawn = true
		if i.last != nil && !j.isEffaced(i.last) {
			j.violate(1, "denied: %s ended with %d, but its write to %s is there", p.name, p.code, i.last.id)
		}
	case i.action == "create":
		if writes := j.writesTo[id]; len(writes) == 0 || !writes[0].isBy(j.user) || j.reported[id] {
			j.violate(1, "adopted: %s reported %s, which it has not made", p.name, id)
		}
		j.reported[id] = true
	case i.action == "delete":
		if i.last == nil && j.current(i.id) != nil {
			j.violate(1, "lost: %s reported a delete, and %s is there", p.name, i.id)
		}
	case i.last == nil && len(p.lostWrites) == 0 && p.args[0] != "cordra" && j.writesSince(i.id, p.began) == 0:
		j.violate(1, "lost: %s reported a save that %s never got", p.name, i.id)
	}
}

func (m *model) writesSince(id string, since time.Time) (count int) {
	for _, made := range m.writesTo[id] {
		if made.at.After(since) {
			count++
		}
	}
	return count
}

// isEffaced reports whether later writes have left no trace of one, so that no check could have found it.
func (m *model) isEffaced(made *write) bool {
	writes := m.writesTo[made.id]
	return slices.ContainsFunc(writes[slices.Index(writes, made)+1:], func(later *write) bool {
		if made.action() != "update" {
			return (later.after == nil) == (made.before == nil)
		}
		return later.after != nil && !slices.ContainsFunc(differences(made.before, made.after), func(c change) bool { return later.after[c.key] != c.old })
	})
}

var tallyLine = regexp.MustCompile(`(?:(\d+) created, )?(\d+) changed, (\d+) unchanged, (\d+) in conflict, (\d+) failed(?:, (\d+) still to do)?, of (\d+)\n$`)

// checkCounts holds the last line of a run against the writes that it has led to.
func (j *job) checkCounts(p *process, wishes []*intent) {
	match := tallyLine.FindStringSubmatch(p.stdout)
	if match == nil || wishes == nil || p.hadDiskFault {
		return
	}
	number := func(at int) int {
		value, _ := strconv.Atoi(match[at]) // one that is left out is 0
		return value
	}
	changed, unsure, total := number(1)+number(2), number(5)+number(6), number(7)
	j.mutex.Lock()
	defer j.mutex.Unlock()
	made, effaced := 0, 0
	for _, i := range wishes {
		if i.last != nil {
			made++
		}
		if i.last != nil && j.isEffaced(i.last) {
			effaced++
		}
	}
	if total != len(wishes) || changed > made || changed+unsure < made-effaced {
		j.violate(5, "wrong count: %s says %q, but has written %d of %d", p.name, strings.TrimSpace(match[0]), made, len(wishes))
	}
	if p.code == 0 && changed+number(3) != total || p.says("broke off") && number(6) == 0 {
		j.violate(5, "wrong exit code: %s ended with %d after %q", p.name, p.code, strings.TrimSpace(match[0]))
	}
}

func (j *job) checkPush(p *process) {
	sent := strings.Count(p.stdout, "\n") - strings.Count(p.stderr, "had arrived already")
	if sent > 0 && !p.says(fmt.Sprintf("Sent %d save", sent)) {
		j.locked(func() { j.violate(5, "wrong count: %s lists %d saves as sent", p.name, sent) })
	}
}

// checkUndo wants all of a change reversed. That nothing else was touched has been judged at each write.
func (j *job) checkUndo(p *process) {
	if p.code != 0 {
		return
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	own := slices.DeleteFunc(slices.Clone(j.writes), func(made *write) bool { return made.by != p })
	j.tally.Undone += len(own)
	isOfFacts := !p.says("updated the files of") && !p.says("updated the types")
	if len(own) == 0 && isOfFacts && p.says("Undone change") && len(p.lostWrites) == 0 {
		j.violate(3, "lost undo: %s reported one, and wrote nothing", p.name)
	}
	last := map[string]facts{}
	for _, made := range own {
		last[made.id] = made.after
	}
	for _, made := range own {
		if made.action() != "update" {
			continue
		}
		isWhollyUndone := func(other *write) bool {
			return !slices.ContainsFunc(differences(other.before, other.after), func(c change) bool { return last[made.id][c.key] == c.new })
		}
		if !slices.ContainsFunc(undoneBy(differences(made.before, made.after)[0], j.writesTo[made.id]), isWhollyUndone) {
			j.violate(3, "partial undo: %s left some of a change to %s", p.name, made.id)
		}
	}
}

// checkList wants each record once, and all that were there throughout.
func (j *job) checkList(p *process, listed []string) {
	if p.code != 0 {
		return
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	times := map[string]int{}
	for _, id := range listed {
		times[id]++
	}
	server, isCora := j.repo.(*coraServer)
	for _, id := range slices.Sorted(maps.Keys(j.writesTo)) {
		wasThroughout := j.current(id) != nil && !slices.ContainsFunc(j.writesTo[id], func(made *write) bool {
			return made.action() != "update" && !made.at.Before(p.began)
		})
		if times[id] > 1 || times[id] == 0 && wasThroughout && (!isCora || !server.isUnindexed(id)) {
			j.violate(4, "broken list: %s has %s %d times", p.name, id, times[id])
		}
	}
}

// goodReasons are why a command may fail although no fault has struck it.
var goodReasons = []string{
	"another kartotek", "not everything was sent", "cannot bring back a deleted record", "might then be open to all", "would erase them",
	"has been deleted since",
}

// checkCause keeps a program that refuses everything from passing.
func (j *job) checkCause(p *process) {
	isPlainFailure := slices.Contains([]int{1, 2, 3, 5}, p.code) || p.says("broke off")
	if isPlainFailure && !p.wasStruck && !slices.ContainsFunc(goodReasons, p.says) {
		j.violate(1, "failed for no reason: %s says %s", p.name, lastLines(p.stderr, 1))
	}
}
