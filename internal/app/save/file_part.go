package save

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Attachment is one file of a record, and where its content comes from. It is stored as an edit's extras.
type Attachment struct {
	Name string `json:"name"`
	// Path is absolute. Without that or a Twin, the content is what a client.FileRestorer has kept.
	Path string `json:"path,omitempty"`
	// Twin is where the content also is while it moves between records. It comes from there, and goes only while it is there.
	Twin *FilePlace `json:"twin,omitempty"`
	Size int64      `json:"size,omitempty"`
	// Settings are PATH=VALUE, for fields that a record needs once it links to a file.
	Settings []string `json:"settings,omitempty"`
}

// FilePlace is a file of a record.
type FilePlace struct {
	Host string `json:"host"`
	Name string `json:"name"`
}

func (a Attachment) isKept() bool { return a.Path == "" && a.Twin == nil }

func (a Attachment) tree() *record.Node {
	encoded, _ := json.Marshal(a) // plain values always can be written
	return record.NewString(string(encoded))
}

func attachmentIn(extras *record.Node) (a Attachment) {
	_ = json.Unmarshal([]byte(extras.Text()), &a) // a nameless file is found nowhere
	return a
}

// Edit attaches the file to a record, or to a new one by its stand-in, when a run carries it out.
func (a Attachment) Edit(host string) store.Edit {
	return partEdit(store.Files, host, record.NewObject(), a.treeOf(&client.File{Size: a.Size}), a.tree())
}

// Removal is Edit for a file that is to go.
func (a Attachment) Removal(host string) store.Edit {
	return partEdit(store.Files, host, a.treeOf(&client.File{Size: a.Size}), record.NewObject(), a.tree())
}

// treeOf is the content of the part: {} for nil, which is no file. Not every repository has checksums, so a file from disk goes by its size.
func (a Attachment) treeOf(file *client.File) *record.Node {
	if file == nil {
		return record.NewObject()
	}
	marks := []string{strconv.FormatInt(file.Size, 10)}
	if a.isKept() {
		marks = append(marks, file.Checksum, file.MediaType)
	}
	return record.NewObject(record.NewString(strings.Join(marks, "\n")).Named("file"))
}

// fileIn reads what treeOf wrote.
func fileIn(name string, tree *record.Node) (_ client.File, isThere bool) {
	marks := append(strings.Split(tree.Member("file").Text(), "\n"), "", "")
	size, err := strconv.ParseInt(marks[0], 10, 64)
	return client.File{Name: name, Size: size, Checksum: marks[1], MediaType: marks[2]}, err == nil
}

func spellFile(name string, tree *record.Node) string {
	file, isThere := fileIn(name, tree)
	return text.If(isThere, fmt.Sprintf("%s (%s%s)", name, text.Size(file.Size), shortChecksum(file.Checksum)))
}

func shortChecksum(checksum string) string {
	_, digits, _ := strings.Cut(checksum, ":")
	return text.If(digits != "", ", "+digits[:min(len(digits), 8)])
}

// LogFile puts in the history a change of one file that a client.FileRestorer can take back. Either file may be nil. An error is one of logging.
func (s Saver) LogFile(ctx context.Context, host string, old, now *client.File) error {
	if !s.restoresFiles() {
		return nil
	}
	kept := Attachment{Name: cmp.Or(old, now).Name}
	edit := partEdit(store.Files, host, kept.treeOf(old), kept.treeOf(now), kept.tree())
	return s.on(edit).LogObserved(ctx, edit.Base(), partRecord(store.Files, host, edit.After))
}

// Link gives the content of a record that links to its files, with a link to one more.
func (a Attachment) Link(recordType *schema.Type, content *record.Node, fileID string) (*record.Node, error) {
	mediaType, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(a.Name)), ";")
	content, _, err := recordType.Attach(content, fileID, mediaType)
	for _, setting := range a.Settings {
		if path, _, value := record.CutAfterPath(setting, "="); err == nil {
			content, err = recordType.Assign(content, record.ParsePath(path), value)
		}
	}
	return content, err
}

// filePart is the one file of a name. Its Saver has no journal, since the part's own entry covers the steps that it takes.
type filePart struct {
	Saver
	Attachment
	store client.FileStore
}

// find gives nil if the record has no such file.
func (p filePart) find(ctx context.Context, id string) (host client.Record, _ *client.File, err error) {
	if host, err = p.Repository.Get(ctx, id); err != nil {
		return host, nil, err
	}
	held, err := p.store.Files(ctx, host)
	if file, isThere := client.Replaced(held, p.Name); isThere {
		return host, &file, err
	}
	return host, nil, err
}

func (p filePart) read(ctx context.Context, id string) (*record.Node, error) {
	_, file, err := p.find(ctx, id)
	return p.treeOf(file), err
}

func (p filePart) write(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) error {
	host, held, err := p.find(ctx, base.ID)
	wanted, isWanted := fileIn(p.Name, content)
	keeper, keeps := p.store.(client.FileKeeper)
	restorer, restores := p.store.(client.FileRestorer)
	switch {
	case err != nil:
		return err
	case host.ReadOnly:
		return NotYours(host)
	case p.Twin != nil && keeps:
		return p.move(ctx, keeper, host, held, options)
	case isWanted && restores && p.isKept():
		return restorer.RestoreFile(ctx, host, wanted)
	case isWanted && keeps:
		_, err := p.upload(ctx, host, options)
		return err
	case isWanted:
		return p.uploadAndLink(ctx, host, options)
	case held == nil:
		return nil
	case keeps:
		return keeper.RemoveFile(ctx, host, *held)
	}
	return p.unlinkAndRemove(ctx, host.ID, *held)
}

// move is one half of a move: it takes the file off if the record holds it, and else copies it from its twin.
func (p filePart) move(ctx context.Context, keeper client.FileKeeper, host client.Record, held *client.File, options client.WriteOptions) error {
	other := p
	other.Name = p.Twin.Name
	_, twin, err := other.find(ctx, p.Twin.Host)
	switch restorer, restores := keeper.(client.FileRestorer); {
	case err != nil && !errors.Is(err, client.ErrNotFound):
		return err
	case twin == nil || twin.Size != p.Size:
		return fmt.Errorf("%s does not have the file %s, so it was left as it is here", p.Twin.Host, p.Twin.Name)
	case held != nil:
		return keeper.RemoveFile(ctx, host, *held)
	case restores:
		twin.Name = p.Name
		return restorer.RestoreFile(ctx, host, *twin)
	}
	content, release, err := fsutil.Scratch()
	if err != nil {
		return err
	}
	defer release()
	if err := keeper.Download(ctx, *twin, content); err != nil {
		return err
	}
	if _, err := content.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err = keeper.Upload(ctx, host, client.Upload{Name: p.Name, Content: content, Original: twin.Name, MediaType: twin.MediaType, MayErase: options.MayErase})
	return err
}

func (p filePart) upload(ctx context.Context, host client.Record, options client.WriteOptions) (client.File, error) {
	content, err := fsutil.Open(p.Path)
	if err != nil {
		return client.File{}, err
	}
	defer content.Close()
	if info, err := os.Stat(p.Path); err == nil && info.Size() != p.Size {
		return client.File{}, fmt.Errorf("%s has changed since the run was planned, so it was not sent; import it again", p.Path)
	}
	return p.store.Upload(ctx, host, client.Upload{Name: p.Name, Content: content, Original: filepath.Base(p.Path), MayErase: options.MayErase})
}

func (p filePart) uploadAndLink(ctx context.Context, host client.Record, options client.WriteOptions) error {
	file, isThere, err := p.sentBefore(ctx, host)
	if err == nil && !isThere {
		file, err = p.upload(ctx, host, options)
	}
	if err != nil {
		return err
	}
	return p.change(ctx, host.ID, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
		return p.Link(recordType, content, file.ID)
	})
}

// sentBefore finds the file where a run broke off between its upload and its link, if files link back to their record.
func (p filePart) sentBefore(ctx context.Context, host client.Record) (_ client.File, isThere bool, err error) {
	linker, links := p.store.(client.FileLinker)
	lister, lists := p.store.(client.ReferrerLister)
	if !links || !lists {
		return client.File{}, false, nil
	}
	referrers, err := lister.Referrers(ctx, host.ID)
	if StopsAll(err) {
		return client.File{}, false, err
	}
	for _, id := range referrers {
		if !linker.IsFile(id) || holdsText(host.Content, id[strings.LastIndex(id, "/")+1:]) {
			continue
		}
		stray, strayType, err := p.Read(ctx, id)
		if StopsAll(err) {
			return client.File{}, false, err
		} else if err != nil || linker.HostOf(stray) != host.ID || strayType.Status(stray.Content).Trashed {
			continue
		}
		if found, _ := linker.Files(ctx, stray); len(found) == 1 && found[0].Name == p.Name && found[0].Size == p.Size {
			return found[0], true, nil
		}
	}
	return client.File{}, false, nil
}

func holdsText(node *record.Node, wanted string) bool {
	return node.Text() == wanted || slices.ContainsFunc(node.Children(), func(child *record.Node) bool { return holdsText(child, wanted) })
}

func (p filePart) unlinkAndRemove(ctx context.Context, host string, file client.File) error {
	err := p.change(ctx, host, func(recordType *schema.Type, content *record.Node) (*record.Node, error) {
		return recordType.Detach(content, file.ID), nil
	})
	if err != nil {
		return err
	}
	deletion, err := p.PlanDeletion(ctx, file.ID)
	if err == nil {
		_, err = p.Delete(ctx, deletion, Options{})
	}
	// A file that has come to be another record's too stays.
	if errors.Is(err, client.ErrForbidden) {
		return nil
	}
	return err
}

func (p filePart) change(ctx context.Context, id string, edit func(*schema.Type, *record.Node) (*record.Node, error)) error {
	host, recordType, err := p.Read(ctx, id)
	if err != nil {
		return err
	}
	content, err := edit(recordType, host.Content)
	if err == nil {
		_, err = p.Commit(ctx, Prepare(recordType, &host, content), Options{Merge: true})
	}
	return err
}
