package bulk

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"kartotek/internal/condition"
	"kartotek/internal/record"
)

// Fields watches a selection for paths that none of its records has or could have: a slip of the hand would otherwise just match nothing.
type Fields struct {
	mutex sync.Mutex
	// unmet are the paths that are in doubt still, with the reason by the first type that lacked each.
	unmet []unmetPath
	tried []string
}

type unmetPath struct {
	path   record.Path
	reason error
}

// WatchFields starts with all the paths in doubt.
func WatchFields(paths []record.Path) *Fields {
	f := &Fields{}
	for _, path := range paths {
		f.unmet = append(f.unmet, unmetPath{path: path})
	}
	return f
}

// Meet looks at one record. It may be called from several goroutines.
func (f *Fields) Meet(r Selected) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if len(f.unmet) == 0 || r.Err != nil {
		return
	}
	if !slices.Contains(f.tried, r.Type.Name) {
		f.tried = append(f.tried, r.Type.Name)
		var left []unmetPath
		for _, u := range f.unmet {
			if err := r.Type.Defines(u.path); err != nil {
				left = append(left, unmetPath{u.path, cmp.Or(u.reason, fmt.Errorf("in %s, %w", r.Type.Name, err))})
			}
		}
		f.unmet = left
	}
	f.unmet = slices.DeleteFunc(f.unmet, func(u unmetPath) bool { return len(r.Type.Bind(r.Content).Matching(u.path)) > 0 })
}

// Err is about the first path that is unknown. It is nil if no record was met.
func (f *Fields) Err() error {
	if len(f.unmet) == 0 {
		return nil
	}
	return f.unmet[0].reason
}

// NamedPath reads one field of a selection's records, given by its path or its label.
type NamedPath struct {
	condition *condition.Condition
	fields    *Fields
	isFound   atomic.Bool
}

// NewNamedPath is for one pass over the records.
func NewNamedPath(path record.Path) *NamedPath {
	return &NamedPath{condition: &condition.Condition{Name: path.String()}, fields: WatchFields([]record.Path{path})}
}

// Values may be called from several goroutines.
func (n *NamedPath) Values(r Selected) (values []Value) {
	if r.Err != nil {
		return nil
	}
	n.fields.Meet(r)
	for _, path := range n.condition.PathsIn(r.Type) {
		values = append(values, valuesAt(r, path)...)
	}
	if len(values) > 0 {
		n.isFound.Store(true)
	}
	return values
}

// Err says that no record has, or could have, the field.
func (n *NamedPath) Err() error {
	if n.isFound.Load() {
		return nil
	}
	return n.fields.Err()
}
