package importexport

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// filesOf finds the files that a row names.
func (im *importer) filesOf(read entry) (files []save.Attachment, err error) {
	if isBlank(read.files) {
		return nil, nil
	}
	if _, keeps := im.Saver.Repository.(client.FileStore); !keeps {
		return nil, fmt.Errorf("this repository keeps no files; --ignore %s imports the rest", fileColumn)
	}
	for name := range strings.SplitSeq(read.files, "|") {
		file, err := im.fileNamed(strings.TrimSpace(name))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", fileColumn, err)
		}
		files = append(files, file)
	}
	return files, nil
}

// refuseSettings is for an import that makes no record of a file.
func (im *importer) refuseSettings() error {
	if _, links := im.Saver.Repository.(client.FileLinker); links || len(im.Settings) == 0 {
		return nil
	}
	return session.Usagef("--set is for the new records of a folder; a fix sets a value in others")
}

// fileNamed keeps to one folder, so that a sheet from somebody else cannot send off any file on this machine.
func (im *importer) fileNamed(name string) (save.Attachment, error) {
	folder, err := filepath.Abs(im.FilesIn)
	if err != nil {
		return save.Attachment{}, err
	}
	relative := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if inside, err := filepath.Rel(folder, relative); err == nil {
		relative = inside
	}
	if !filepath.IsLocal(relative) {
		return save.Attachment{}, fmt.Errorf("%s is outside %s; name a folder that holds it with --files", name, folder)
	}
	// A Mac stores the accents of a name apart.
	for _, spelt := range []string{relative, norm.NFD.String(relative), norm.NFC.String(relative)} {
		if file, err := im.attachmentAt(filepath.Join(folder, spelt)); !errors.Is(err, fs.ErrNotExist) {
			return file, err
		}
	}
	return save.Attachment{}, fmt.Errorf("there is no %s in %s; correct the name, or give its folder with --files", name, folder)
}

func (im *importer) attachmentAt(path string) (save.Attachment, error) {
	file := save.Attachment{Name: filepath.Base(path), Path: path, Settings: im.Settings}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return file, fmt.Errorf("cannot read %s: %w", path, fsutil.Cause(err))
	case !info.Mode().IsRegular() || info.Size() == 0:
		return file, fmt.Errorf("%s is empty or not an ordinary file", path)
	}
	file.Size = info.Size()
	return file, nil
}

// attacher proposes the attaching of files. It never replaces one.
type attacher struct {
	*importer
	// planned has the names of the files so far, each with its record.
	planned map[record.Digest]bool
}

func (im *importer) newAttacher() *attacher { return &attacher{im, map[record.Digest]bool{}} }

// fileHost is a record that files are to be attached to. A new one has its stand-in for an id.
type fileHost struct {
	client.Record
	recordType *schema.Type
	held       []client.File
}

// proposeAll gives an item for each file of a row, unless the row itself fails.
func (a *attacher) proposeAll(ctx context.Context, p proposal, take func(store.Item) error) (err error) {
	if len(p.files) == 0 || p.State != store.Pending && p.State != store.Unchanged {
		return nil
	}
	host := fileHost{Record: client.Record{ID: p.StandIn, Type: p.Type, Content: p.After}, recordType: a.Types.Of(p.Type)}
	var unreadable error
	if p.ID != "" {
		if host, unreadable = a.readHost(ctx, p.ID); save.StopsAll(unreadable) {
			return unreadable
		}
	}
	for _, file := range p.files {
		item := store.Item{Edit: file.Edit(cmp.Or(p.ID, p.StandIn)), Row: p.Row, State: store.Failed}
		if unreadable != nil {
			item.Note = a.Saver.Wording.Error(unreadable)
		} else {
			item.Title = file.Name + " → " + cmp.Or(host.recordType.Title(host.Content), "the record")
			item.State, item.Note = a.judge(host, file)
		}
		if item.State == store.Unchanged {
			item.Differences = nil
		}
		if err := take(item); err != nil {
			return err
		}
	}
	return nil
}

func (a *attacher) readHost(ctx context.Context, id string) (host fileHost, err error) {
	if host.Record, err = a.Get(ctx, id); err != nil {
		return host, err
	}
	host.recordType = host.TypeIn(a.Types)
	host.held, err = a.Saver.Repository.(client.FileStore).Files(ctx, host.Record)
	return host, err
}

func (a *attacher) judge(host fileHost, file save.Attachment) (store.ItemState, string) {
	key := record.DigestOfText(host.ID, file.Name)
	held, isThere := client.Replaced(host.held, file.Name)
	switch obstacle := a.obstacle(host, file); {
	case a.planned[key]:
		return store.Failed, fmt.Sprintf("the record gets another file called %s; rename one of them", file.Name)
	case isThere && isSameFile(held, file):
		return store.Unchanged, ""
	case isThere:
		return store.Conflict, fmt.Sprintf("the record has another file called %s, and an import replaces none; rename yours, or remove that one", file.Name)
	case obstacle != "":
		return store.Failed, obstacle
	}
	a.planned[key] = true
	return store.Pending, ""
}

// obstacle says why a record cannot get a file, or gives "".
func (a *attacher) obstacle(host fileHost, file save.Attachment) string {
	if host.ReadOnly {
		return save.NotYours(host.Record).Error()
	}
	if limiter, limits := a.Saver.Repository.(client.FileLimiter); limits && client.StandInOf(host.ID) == "" {
		return limiter.WhyNoFiles(host.Record)
	}
	if _, keeps := a.Saver.Repository.(client.FileKeeper); keeps {
		return ""
	}
	// It is tried with a made-up id, so that no file is sent which could not then be linked.
	linked, err := file.Link(host.recordType, host.Content, "pending")
	if err != nil {
		return a.Saver.Wording.Error(err)
	}
	var needs []string
	for _, problem := range save.Prepare(host.recordType, &host.Record, linked).Blocking {
		needs = append(needs, problem.WithPath())
	}
	return text.If(len(needs) > 0, "with a file, the record needs more, which --set PATH=VALUE gives: "+strings.Join(needs, "; "))
}

// isSameFile goes by the size alone where the repository keeps no checksum.
func isSameFile(held client.File, file save.Attachment) bool {
	algorithm, wanted, _ := strings.Cut(held.Checksum, ":")
	newHash, isKnown := map[string]func() hash.Hash{"sha256": sha256.New, "sha512": sha512.New}[algorithm]
	if held.Size != file.Size || !isKnown {
		return held.Size == file.Size
	}
	content, err := os.Open(file.Path)
	if err != nil {
		return false
	}
	defer content.Close()
	sum := newHash()
	_, err = io.Copy(sum, content)
	return err == nil && hex.EncodeToString(sum.Sum(nil)) == wanted
}
