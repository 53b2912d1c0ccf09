package sqlite

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"kartotek/internal/filelock"
	"kartotek/internal/fsutil"
)

// The files that lie beside a store while it is being made.
const (
	newSuffix  = "-new"
	lockSuffix = "-lock"
)

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// create makes a store unless there is a file already.
func (f Format) create(ctx context.Context, path string) error {
	if !isMissing(path) {
		return nil
	}
	image, err := f.image(ctx)
	if err != nil {
		return Explain(path, err)
	}
	if _, err := install(path, bytes.NewReader(image)); err != nil {
		return f.cannotOpen(path, err)
	}
	return nil
}

// images has the []byte that each script gives. Running the migrations is most of the cost of a new store.
var images sync.Map

// image is the content of a new store.
func (f Format) image(ctx context.Context) ([]byte, error) {
	script := fmt.Sprintf("PRAGMA page_size = %d; %s", f.PageSize, f.upgrade(0))
	if known, isKnown := images.Load(script); isKnown {
		return known.([]byte), nil
	}
	image, err := imageOf(ctx, script)
	if err == nil {
		images.Store(script, image)
	}
	return image, err
}

func imageOf(ctx context.Context, script string) (image []byte, err error) {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return nil, err
	}
	defer db.Close() //nolint:errcheck // it is only in memory
	connection, err := db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	defer connection.Close() //nolint:errcheck // likewise
	if _, err := connection.ExecContext(ctx, script); err != nil {
		return nil, err
	}
	err = connection.Raw(func(raw any) error {
		image, err = raw.(driverConn).Serialize()
		return err
	})
	return image, err
}

// creating queues this process's creators, whom the lock file would have sleep and try again.
var creating sync.Mutex

// install gives a path a whole database at once, unless another process gets there first.
// So a file that is empty or half made is always damaged, and never new.
func install(path string, content io.Reader) (installed bool, err error) {
	creating.Lock()
	defer creating.Unlock()
	lock, err := filelock.Take(path+lockSuffix, busyTimeout)
	if err != nil {
		return false, err
	}
	installed = isMissing(path)
	if installed {
		err = writeNew(path, content)
	}
	lock.Close()
	// Only once the store is there is it harmless for two processes to lock different files.
	if err == nil {
		_ = os.Remove(lock.Name()) // an empty file does no harm
	}
	return installed, err
}

func writeNew(path string, content io.Reader) error {
	// SQLite would apply a log that has outlived its store to the new one.
	if err := removeFiles(path, logSuffixes); err != nil {
		return err
	}
	// SQLite gives the files that it keeps beside it the same permissions.
	file, err := os.OpenFile(path+newSuffix, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	if err == nil {
		err = chooseJournal(file)
	}
	// It is closed before SQLite has it, since closing a file drops every lock that the process holds on it.
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first failure is the one to tell of
		return err
	}
	fsutil.SyncFolder(filepath.Dir(path))
	return nil
}
