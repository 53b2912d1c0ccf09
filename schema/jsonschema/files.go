package jsonschema

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
)

// Mirror says that the schemas whose URIs start with Prefix lie in Dir.
type Mirror struct{ Prefix, Dir string }

// CompileFile compiles a schema that the user has on disk. It finds those that
// it refers to through the mirrors, by relative path, or by the $id of a file
// beside it, and never over the network.
func CompileFile(path string, draft Draft, mirrors []Mirror) (*Schema, error) {
	root, err := fsutil.ReadJSON(path)
	if err != nil {
		return nil, err
	}
	return CompileAt(root, path, draft, mirrors)
}

// CompileAt is CompileFile for a schema that has been read already.
func CompileAt(root *record.Node, path string, draft Draft, mirrors []Mirror) (*Schema, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	folder := folder{dir: filepath.Dir(absolute), mirrors: mirrors}
	folder.ownID, _ = url.Parse(idOf(root))
	folder.byID = sync.OnceValue(folder.scan)
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")}
	return Compile(root, Options{URI: uri.String(), Draft: draft, Load: folder.load}), nil
}

// URI is the base that the schema's references were resolved against.
func (s *Schema) URI() string { return s.options.URI }

// Source is the schema to store: as it was read, but naming its draft if only the Options did.
func (s *Schema) Source() *record.Node {
	if s.options.Draft != 0 && s.root.Kind() == record.Object && s.root.Member("$schema") == nil {
		return s.root.Insert(0, record.NewString(s.options.Draft.uri()).Named("$schema"))
	}
	return s.root
}

type folder struct {
	dir     string
	ownID   *url.URL
	mirrors []Mirror
	byID    func() map[string]string
}

func idOf(root *record.Node) string {
	for _, keyword := range []string{"$id", "id"} {
		if id := root.Member(keyword); id.Kind() == record.String {
			return strings.TrimSuffix(id.Text(), "#")
		}
	}
	return ""
}

func (f *folder) load(uri *url.URL) (*record.Node, error) {
	for _, path := range f.candidates(uri) {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return fsutil.ReadJSON(path)
		}
	}
	if path := f.byID()[uri.String()]; path != "" {
		return fsutil.ReadJSON(path)
	}
	if uri.Scheme == "file" {
		return nil, fmt.Errorf("there is no file %s", uri.Path)
	}
	return nil, errors.New("schemas are never downloaded; say where it lies with --ref PREFIX=DIR")
}

func (f *folder) candidates(uri *url.URL) []string {
	var paths []string
	for _, mirror := range f.mirrors {
		if rest, found := strings.CutPrefix(uri.String(), mirror.Prefix); found {
			if rest, err := url.PathUnescape(rest); err == nil {
				paths = append(paths, filepath.Join(mirror.Dir, filepath.FromSlash(rest)))
			}
		}
	}
	if uri.Scheme == "file" {
		path := filepath.FromSlash(uri.Path)
		if filepath.VolumeName(f.dir) != "" {
			path = strings.TrimPrefix(path, `\`)
		}
		return append(paths, path)
	}
	// The folder is taken for a copy of the place that the schema's own $id names.
	if f.ownID != nil && f.ownID.Host == uri.Host && f.ownID.Scheme == uri.Scheme {
		if relative, err := filepath.Rel(filepath.Dir(f.ownID.Path), uri.Path); err == nil {
			paths = append(paths, filepath.Join(f.dir, relative))
		}
	}
	return paths
}

// maxScanned keeps the search short for a schema that lies in a large tree, such as a home folder.
const maxScanned = 2000

func (f *folder) scan() map[string]string {
	paths, visited := map[string]string{}, 0
	_ = filepath.WalkDir(f.dir, func(path string, entry fs.DirEntry, err error) error {
		visited++
		if visited > maxScanned {
			return fs.SkipAll
		}
		if err == nil && entry.Type().IsRegular() && filepath.Ext(path) == ".json" {
			if root, err := fsutil.ReadJSON(path); err == nil && paths[idOf(root)] == "" {
				paths[idOf(root)] = path
			}
		}
		return nil
	}) // what cannot be read is not the schema that we look for
	return paths
}
