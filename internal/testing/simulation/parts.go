package simulation

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/testing/standin/cordra"
)

// These jobs change what the model has no facts of, and so check it themselves.

// carryToEnd gives a command until its run is done, and reports whether it got that far with nothing failed.
func (j *job) carryToEnd(command ...string) (isDone bool) {
	for range 4 {
		p := j.run(command...)
		if p.code != killed && !p.says("broke off") {
			return p.code == 0
		}
		j.pause(15 * time.Second)
	}
	return false
}

// importFolder makes a record of each of some files. Each must get its file once.
func (j *job) importFolder() {
	if server, isCordra := j.repo.(*cordraServer); isCordra && server.hasHook {
		j.importRows()
		return
	}
	if _, isCora := j.repo.(*coraServer); isCora {
		j.importRows()
		return
	}
	j.attaches = true
	folder := filepath.Join(j.folder, fmt.Sprint(j.number, "-scans"))
	j.must(os.Mkdir(folder, 0o700))
	var wishes []*intent
	for row := range 1 + j.random.IntN(3) {
		p := person{Name: j.token(fmt.Sprintf("Scan%dx", row))}
		j.must(os.WriteFile(filepath.Join(folder, p.Name+".txt"), []byte(p.Name), 0o600))
		wishes = append(wishes, j.intend(intent{action: "create", content: p.facts()}))
	}
	if !j.carryToEnd("import", folder, "--type", "person", "--apply") {
		return
	}
	time.Sleep(15 * time.Second) // the line is up again by then
	history := j.history()
	for _, wish := range wishes {
		j.checkAttached(wish, history)
	}
}

func (j *job) checkAttached(wish *intent, history []journalLine) {
	var made *write
	j.locked(func() { made = wish.last })
	if made == nil {
		j.locked(func() { j.violate(1, "lost: the import of a folder has made no record %v", wish.content) })
		return
	}
	isAttached := j.repo.(fileHolder).hasFile(made.id)
	logged := len(slices.DeleteFunc(slices.Clone(history), func(line journalLine) bool { return line.ID != made.id || line.Part != "files" }))
	j.locked(func() {
		if j.current(made.id) != nil && len(j.writesTo[made.id]) == 1 && (!isAttached || logged != 1) {
			j.violate(1, "lost: %s has its file: %t, and the history has that %d times", made.id, isAttached, logged)
		}
	})
}

// fileHolder is a repository whose records have files of their own.
type fileHolder interface{ hasFile(id string) bool }

func (c *catalogue) hasFile(id string) bool {
	files, err := c.colleague.Files(context.Background(), client.Record{ID: id})
	return err == nil && len(files) == 1
}

// relabelType changes the type in a run, which must be in the history once.
func (j *job) relabelType() {
	if _, isLocal := j.repo.(*catalogue); !isLocal {
		j.update()
		return
	}
	changes := func() int {
		return len(slices.DeleteFunc(j.history(), func(line journalLine) bool { return line.Part != "types" }))
	}
	label, before := j.token("Label"), changes()
	if !j.carryToEnd("types", "edit", "person", "--label", "b="+label, "--apply") {
		return
	}
	if shown, logged := j.runQuietly("types", "show", "person"), changes()-before; !shown.says(label) || logged != 1 {
		j.locked(func() {
			j.violate(1, "lost: the type has its label: %t, and the history has that %d times", shown.says(label), logged)
		})
	}
}

func (c *cordraServer) hasFile(id string) bool {
	return strings.Contains(c.ask(cordra.Admin, http.MethodGet, "/objects/"+id+"?full=true", ""), `"payloads"`)
}
