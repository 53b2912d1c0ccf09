package importexport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/template"
	"kartotek/internal/fsutil"
	"kartotek/internal/order"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Folder says how the files of a folder are imported: each as a new record, or attached to the record that it is named after.
type Folder struct {
	// Import has the type, and Again, Force and Settings.
	Import
	// Match is the field that holds a file's name, or nil to make records.
	Match record.Path
	// Title is a pattern with {name}, {file}, {folder} and {number}; "" is the name, unless the template has a title.
	Title string
	// Template names the one that new records start from, or is "".
	Template string
}

// FolderFile is a file that a folder holds, at any depth.
type FolderFile struct {
	// Relative is its path from the folder.
	Relative string
	Size     int64
}

// name is without its folder and its ending.
func (f FolderFile) name() string {
	return strings.TrimSuffix(f.fileName(), filepath.Ext(f.Relative))
}

func (f FolderFile) fileName() string { return norm.NFC.String(filepath.Base(f.Relative)) }

// folderName is "" for a file at the top.
func (f FolderFile) folderName() string {
	return text.If(filepath.Dir(f.Relative) != ".", norm.NFC.String(filepath.Base(filepath.Dir(f.Relative))))
}

// maxFolderFiles stops the import of a whole disk by mistake.
const maxFolderFiles = 200_000

// ListFolder gives the files with scan2 before scan10. It leaves out hidden files, and those that Windows keeps in folders.
func ListFolder(ctx context.Context, folder string) (files []FolderFile, err error) {
	// The slash follows a link to a folder.
	err = filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(folder, path) // the one is inside the other
		switch {
		case err != nil:
			return fmt.Errorf("cannot read %s: %w", path, fsutil.Cause(err))
		case relative != "." && entry.IsDir() && isClutter(entry.Name()):
			return fs.SkipDir
		case entry.IsDir() || isClutter(entry.Name()):
			return ctx.Err()
		case len(files) == maxFolderFiles:
			return fmt.Errorf("%s has more than %d files; import its folders one by one", folder, maxFolderFiles)
		}
		info, err := entry.Info()
		if err == nil {
			files = append(files, FolderFile{relative, info.Size()})
		}
		return err
	})
	collation, keys := order.OfUser(), make(map[string]string, len(files))
	for _, file := range files {
		keys[file.Relative] = collation.Value("/" + file.Relative)
	}
	slices.SortStableFunc(files, func(a, b FolderFile) int { return strings.Compare(keys[a.Relative], keys[b.Relative]) })
	return files, err
}

func isClutter(name string) bool {
	return strings.HasPrefix(name, ".") || slices.Contains([]string{"thumbs.db", "desktop.ini", "__macosx"}, strings.ToLower(name))
}

// folderRow is a file on its way to being proposed.
type folderRow struct {
	FolderFile
	number int
	// start is the template's content, with its counters as they stand for this file; nil without a template.
	start *record.Node
	// ids are the records that the file is named after.
	ids []string
}

// SummaryOf is that of a run which imports a file or a folder.
func SummaryOf(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return "import " + filepath.Base(path)
}

// Propose lists the folder each time that it is called.
func (f Folder) Propose(e *bulk.Engine, folder string) bulk.Proposals {
	return func(ctx context.Context, take func(store.Item) error) (err error) {
		if _, keeps := e.Saver.Repository.(client.FileStore); !keeps {
			return session.Usagef("this repository keeps no files, so a folder cannot be imported into it")
		}
		if f.FilesIn, err = filepath.Abs(folder); err != nil {
			return err
		}
		files, err := ListFolder(ctx, f.FilesIn)
		if err != nil || len(files) == 0 {
			return cmp.Or(err, fmt.Errorf("%s has no files", folder))
		}
		rows := make([]folderRow, len(files))
		for i, file := range files {
			rows[i] = folderRow{FolderFile: file, number: i + 1}
		}
		im := &folderImporter{importer: f.newImporter(e), folder: f}
		prepare, propose := im.startRecords, im.proposeRecord
		if f.Match != nil {
			prepare, propose = im.findRecords, im.proposeMatch
		}
		if err := prepare(ctx, rows); err != nil {
			return err
		}
		_, err = proposeInOrder(ctx, im.importer, func(_ context.Context, give func(folderRow) error) (err error) {
			for i := 0; i < len(rows) && err == nil; i++ {
				err = give(rows[i])
			}
			return err
		}, propose, take)
		return err
	}
}

type folderImporter struct {
	*importer
	folder Folder
	// ofRecord are the settings that a new record starts with.
	ofRecord      []string
	warnOfInvalid sync.Once
}

// startRecords settles the type, and counts the template's counters up from file to file.
func (im *folderImporter) startRecords(ctx context.Context, rows []folderRow) error {
	if im.folder.Template != "" {
		pattern, err := im.folder.template(ctx, im.Engine)
		if err != nil {
			return err
		}
		im.Type = pattern.Type
		for i := range rows {
			rows[i].start, pattern = pattern.Content, pattern.Advanced()
		}
		if len(pattern.Counters) > 0 {
			im.OnStart = func(ctx context.Context) error {
				return im.Saver.Journal.Store.PutTemplate(ctx, im.Saver.Journal.Scope.Profile(), pattern)
			}
		}
	}
	recordType, err := im.typeOfNew("")
	if err != nil && im.Type == "" {
		return session.Usagef("say what to do with the files: --type TYPE makes a record for each, and --match FIELD attaches each to the record that it is named after")
	} else if err != nil {
		return err
	}
	if code := recordType.CodeField(); code != nil && im.Type == "" {
		im.Warn(fmt.Sprintf("each file is made a new %s; --match %s attaches them to the records that they are named after", recordType.Name, code.Name))
	}
	im.partSettings(recordType)
	return nil
}

func (f Folder) template(ctx context.Context, e *bulk.Engine) (template.Template, error) {
	pattern, err := e.Saver.Journal.Store.Template(ctx, e.Saver.Journal.Scope.Profile(), f.Template)
	if err == nil && f.Type != "" && !strings.EqualFold(f.Type, pattern.Type) {
		err = session.Usagef("the template %s is for %s, not for %s; leave --type out", pattern.Name, pattern.Type, f.Type)
	}
	return pattern, err
}

func (im *folderImporter) proposeRecord(ctx context.Context, row folderRow) (p proposal, err error) {
	recordType, _ := im.typeOfNew("") // startRecords has checked it
	file, err := im.attachmentAt(filepath.Join(im.FilesIn, row.Relative))
	var content *record.Node
	if err == nil {
		content, err = im.contentFor(recordType, row)
	}
	if err != nil {
		return failedFile(row, im.Saver.Wording.Error(err)), nil
	}
	p.Item, err = im.Engine.Propose(ctx, recordType, nil, content, im.Force)
	if p.State == store.Failed {
		im.warnOfInvalid.Do(func() {
			im.Warn("--set PATH=VALUE gives the new records a value, in which {name} stands for the file's name")
		})
	}
	p.Row, p.files, p.isFromFile = row.number, []save.Attachment{file}, true
	p.typed = record.DigestOfText(norm.NFC.String(filepath.ToSlash(row.Relative)), strconv.FormatInt(file.Size, 10))
	// A record is made only for its file.
	if obstacle := im.newAttacher().obstacle(fileHost{Record: client.Record{ID: im.links.standInOf(p.Row), Type: p.Type, Content: p.After}, recordType: recordType}, file); obstacle != "" {
		p.State, p.Note = store.Failed, strings.TrimSpace(p.Note+"\n"+obstacle)
	}
	return p, err
}

func (im *folderImporter) contentFor(recordType *schema.Type, row folderRow) (_ *record.Node, err error) {
	form, content := recordType.Creating(), cmp.Or(row.start, recordType.New())
	pattern := strings.NewReplacer("{name}", row.name(), "{file}", row.fileName(), "{number}", strconv.Itoa(row.number),
		"{folder}", cmp.Or(row.folderName(), filepath.Base(im.FilesIn)))
	for _, setting := range im.ofRecord {
		path, _, value := record.CutAfterPath(setting, "=")
		if content, err = form.Assign(content, record.ParsePath(path), pattern.Replace(value)); err != nil {
			return nil, err
		}
	}
	if im.folder.Title == "" && content != nil && (row.start != nil || len(im.ofRecord) > 0) && recordType.Title(content) != "" {
		return content, nil
	}
	if form.TitlePath() == nil {
		return nil, errors.New("its type has no text to put a title in; choose another type")
	}
	return form.Assign(content, form.TitlePath(), pattern.Replace(cmp.Or(im.folder.Title, "{name}")))
}

// partSettings keeps for the link to the file those that need one.
func (im *folderImporter) partSettings(recordType *schema.Type) {
	all, place := im.Settings, recordType.NextFile(recordType.New())
	im.Settings = nil
	for _, setting := range all {
		path, _, _ := record.CutAfterPath(setting, "=")
		if place != nil && record.ParsePath(path).HasPrefix(place.Path()[:1]) {
			im.Settings = append(im.Settings, setting)
		} else {
			im.ofRecord = append(im.ofRecord, setting)
		}
	}
}

func failedFile(row folderRow, note string) proposal {
	return proposal{Item: store.Item{Edit: store.Edit{Title: row.Relative}, Row: row.number, State: store.Failed, Note: note}}
}

// names are what a file goes by, the surest first. A reference code's slashes cannot be in a file's name, so its words alone count too.
func (f FolderFile) names() []string {
	names := []string{f.fileName(), f.name(), wordsOf(f.name())}
	if folder := f.folderName(); folder != "" {
		names = append(names, folder, wordsOf(folder))
	}
	return append(names, f.asPage())
}

// asPage is the name of what the file may be a page of.
func (f FolderFile) asPage() string { return withoutLastWord(wordsOf(f.name())) }

func wordsOf(name string) string {
	words := text.Words(name)
	for i, word := range words {
		words[i] = cmp.Or(strings.TrimLeft(word, "0"), "0")
	}
	return "\x00" + strings.Join(words, " ")
}

func withoutLastWord(words string) string { return words[:max(strings.LastIndex(words, " "), 1)] }

// findRecords reads the records once, for those that files are named after.
func (im *folderImporter) findRecords(ctx context.Context, rows []folderRow) error {
	if err := im.refuseSettings(); err != nil {
		return err
	}
	named, hasParts := map[string][]string{}, map[string]bool{}
	for _, row := range rows {
		for _, name := range row.names() {
			named[name] = nil
		}
	}
	delete(named, wordsOf(""))
	var selection bulk.Selection
	if im.Type != "" {
		recordType, err := im.typeOfNew("")
		if err != nil {
			return err
		}
		selection.Query.Types = []string{recordType.Name}
	}
	type valuesOf struct {
		id     string
		values []bulk.Value
	}
	paths := bulk.NewNamedPath(im.folder.Match)
	err := bulk.Each(ctx, im.Engine, selection, "Matching", func(_ context.Context, r bulk.Selected) (valuesOf, error) {
		return valuesOf{strings.Clone(r.ID), paths.Values(r)}, nil
	}, func(r valuesOf) error {
		for _, value := range r.values {
			whole := withoutLastWord(wordsOf(value.Text))
			if _, isWanted := named[whole]; isWanted {
				hasParts[whole] = true
			}
			for _, name := range []string{schema.AsUnique(value.Text), wordsOf(value.Text)} {
				if ids, isWanted := named[name]; isWanted && !slices.Contains(ids, r.id) {
					named[strings.Clone(name)] = append(ids, r.id)
				}
			}
		}
		return nil
	})
	for i, row := range rows {
		names := row.names()
		// Among the items of a series, a number that has no record is a missing item and not a page.
		if hasParts[row.asPage()] {
			names = names[:len(names)-1]
		}
		if at := slices.IndexFunc(names, func(name string) bool { return len(named[name]) > 0 }); at >= 0 {
			rows[i].ids = named[names[at]]
		}
	}
	return cmp.Or(err, paths.Err())
}

func (im *folderImporter) proposeMatch(_ context.Context, row folderRow) (proposal, error) {
	file, err := im.attachmentAt(filepath.Join(im.FilesIn, row.Relative))
	switch {
	case err != nil:
		return failedFile(row, im.Saver.Wording.Error(err)), nil
	case len(row.ids) == 0:
		return failedFile(row, fmt.Sprintf("no record has %q in %s; rename the file, put it in a folder of the right name, or correct the record", row.name(), im.folder.Match)), nil
	case len(row.ids) > 1:
		return failedFile(row, fmt.Sprintf("it could belong to %s; attach it by hand", text.List(row.ids, 5))), nil
	}
	item := store.Item{Edit: store.Edit{ID: row.ids[0]}, Row: row.number, State: store.Unchanged}
	return proposal{Item: item, files: []save.Attachment{file}, isFromFile: true}, nil
}
