package sru

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"kartotek/internal/fsutil"
)

// recentHits is the least number that stay in memory. At most twice as many do.
const recentHits = 500

// recent has the latest hits, by id.
type recent struct {
	mutex        sync.Mutex
	newer, older map[string]hit
}

func (r *recent) keep(hits []hit) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.newer == nil || len(r.newer) >= recentHits {
		r.newer, r.older = map[string]hit{}, r.newer
	}
	for _, h := range hits {
		r.newer[h.ID] = h
	}
}

func (r *recent) find(id string) (hit, bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if h, isKept := r.newer[id]; isKept {
		return h, true
	}
	h, isKept := r.older[id]
	return h, isKept
}

// trailPages is how many pages a trail goes back.
const trailPages = 100

// trail has the ids on the latest pages, and how each was asked for. It outlasts the process if it has a path.
type trail struct {
	path, server string
	mutex        sync.Mutex
	steps        []step
}

type step struct {
	Server string   `json:"server"`
	Asked  search   `json:"asked"`
	IDs    []string `json:"ids"`
}

// load takes in what other processes have found. A file that cannot be read is as good as none.
func (t *trail) load() {
	var stored []step
	if content, err := os.ReadFile(t.path); err == nil && json.Unmarshal(content, &stored) == nil {
		t.steps = stored
	}
}

func (t *trail) note(asked search, ids []string) {
	if len(ids) == 0 {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.load()
	t.steps = append(t.steps[max(len(t.steps)-trailPages+1, 0):], step{t.server, asked, ids})
	if t.path != "" && os.MkdirAll(filepath.Dir(t.path), 0o700) == nil {
		_ = fsutil.StreamPrivate(t.path, func(file io.Writer) error { return json.NewEncoder(file).Encode(t.steps) }) // it is only a cache
	}
}

func (t *trail) find(id string) (search, bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.load()
	for _, one := range slices.Backward(t.steps) {
		if one.Server == t.server && slices.Contains(one.IDs, id) {
			return one.Asked, true
		}
	}
	return search{}, false
}
