package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/sqlite"
	"kartotek/internal/text"
)

// With less room than these, in bytes, a save is at risk, and an import or a pull.
const leastRoom, ampleRoom = 1_000_000, 100_000_000

// Configuration words the outcome of loading the file, and of checking its keys.
func Configuration(path string, loaded config.Config, err error) Finding {
	if err != nil {
		return Failed("configuration", err)
	}
	if _, err := os.Stat(path); err != nil {
		return fine("configuration", "there is no %s yet, and none is needed", path)
	}
	return fine("configuration", "%s: %s, and the default is %s", path, text.Count(len(loaded.Profiles()), "profile"), loaded.DefaultName())
}

// Room checks that the folders with a user's work can be written to, or made.
func Room(folders ...string) Finding {
	tightest, least := "", int64(-1)
	for _, folder := range folders {
		existing := folder
		info, err := os.Stat(existing)
		for errors.Is(err, fs.ErrNotExist) && filepath.Dir(existing) != existing {
			existing = filepath.Dir(existing)
			info, err = os.Stat(existing)
		}
		var free int64
		if err == nil && !info.IsDir() {
			err = errors.New("it is not a folder")
		} else if err == nil {
			free, err = writableRoom(existing)
		}
		if err != nil {
			return Failed("room", fmt.Errorf("cannot write in %s: %w; check the path and its permissions, or set KARTOTEK_HOME", existing, fsutil.Cause(err)))
		}
		if least < 0 || free < least {
			tightest, least = folder, free
		}
	}
	return judgeRoom(tightest, least)
}

func judgeRoom(folder string, free int64) Finding {
	finding := fine("room", "%s is free for %s", text.Size(free), folder)
	if free < ampleRoom {
		finding = warning("room", "only "+finding.Message, "free some space, or move the folder and set KARTOTEK_HOME")
	}
	if free < leastRoom {
		finding.Status = Failure
	}
	return finding
}

// Database words the outcome of inspecting a store, a catalogue or a copy.
func Database(check string, found sqlite.Condition, err error) Finding {
	if err != nil {
		return Failed(check, err)
	}
	if !found.Exists {
		return fine(check, "not used yet")
	}
	if err := mayWrite(found.Path); err != nil {
		return Failed(check, fmt.Errorf("%s cannot be written to; check the permissions of the file and its folder", found.Path))
	}
	finding := fine(check, "%s is sound: format %d, %s", found.Path, found.Version, text.Size(found.Bytes))
	if found.Version < found.Latest {
		finding.Message += fmt.Sprintf(", and becomes format %d when it is next used", found.Latest)
	}
	return finding
}

// Copy is Database for a profile's offline copy. Without one there is nothing to say.
func Copy(profile string, found sqlite.Condition, facts client.Facts, err error) []Finding {
	if err == nil && !found.Exists {
		return nil
	}
	finding := Database("copy", found, err)
	switch {
	case finding.Status != OK:
	case facts.Copied.IsZero() || facts.Gaps == "unfinished":
		finding = warning("copy", "a pull into "+found.Path+" has not finished", "go on with "+command(profile, "pull"))
	default:
		finding.Message += "; " + session.DescribeCopy(facts)
	}
	return []Finding{finding}
}

// Work tells of what has not reached its repository. The profile "" is that of files on disk.
func Work(waiting map[store.Scope]store.Waiting, configured config.Config) (findings []Finding) {
	for _, scope := range slices.Sorted(maps.Keys(waiting)) {
		profile, counts := scope.Profile(), waiting[scope]
		if now, err := configured.Find(profile); err == nil && scope.Server() != "" && scope != store.ScopeOf(profile, now.URL) {
			advice := "if the server has only moved, run " + command(profile, "profile set %s --moved-from %s", profile, scope.Server())
			findings = append(findings, Of(profile, warning("outbox", "unfinished work is kept for the earlier address "+scope.Server(), advice))...)
			continue
		}
		tell := func(check string, count int, noun, state, advice, words string) {
			run := command(profile, "%s", strings.Fields(words))
			if count > 0 {
				findings = append(findings, Of(profile, warning(check, text.Count(count, noun)+" "+state, advice+" "+run))...)
			}
		}
		tell("drafts", counts.Drafts, "draft", "with unsaved edits", "resume or discard each from the list of", "drafts")
		tell("outbox", counts.Queued, "save", "not sent yet", "send the outbox with", "push")
		tell("outbox", counts.Unknown, "save", "that may or may not have arrived", "find out with", "push")
		tell("runs", counts.Runs, "run", "not finished", "unless it is still at work, go on with", "runs resume")
	}
	return findings
}
