package tui

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/internal/files"
	"kartotek/internal/record"
	"kartotek/internal/session"
	"kartotek/internal/text"
	"kartotek/schema"
)

var noFiles = lacks[client.FileStore]("Files cannot be reached in this repository")

func listFiles(a *app) {
	selected, _ := a.selected()
	repository := a.session.Repository
	load(a, "Listing the files", func(ctx context.Context) ([]client.File, error) {
		host, err := repository.Get(ctx, selected.ID)
		if err != nil {
			return nil, err
		}
		return repository.(client.FileStore).Files(ctx, host)
	}, func(attached []client.File) {
		if len(attached) == 0 {
			a.say(selected.ID + " has no files")
			return
		}
		choices := make([]choice, len(attached))
		for i, file := range attached {
			choices[i] = choice{Label: cmp.Or(file.Name, file.ID), Detail: text.Size(file.Size) + " · " + file.MediaType, Value: func() { a.askToDownload(file) }}
		}
		a.push(newMenu("Download a file", choices))
	})
}

func (a *app) pathPrompt(heading, verb, help, start string) *prompt {
	field := &schema.Field{Name: "path", Label: "File", Kind: schema.Text, Required: true, Help: help + " Tab completes it."}
	if start != "" {
		field.Default = record.NewString(start)
	}
	p := newPrompt(heading, verb, field)
	p.form.Complete = func(typed string) {
		folder, start := filepath.Split(typed)
		load(a, "Looking in the folder", func(context.Context) ([]string, error) { return namesStarting(folder, start), nil }, func(names []string) {
			if len(names) == 0 {
				a.say("No file's name starts like that")
				return
			}
			p.form.Store(record.NewString(folder + commonStart(names)))
			a.say(because(len(names) > 1, "These start like that: "+text.List(names, maxCompletions)))
		})
	}
	return p
}

// maxCompletions is how many names are shown when several start alike.
const maxCompletions = 6

// namesStarting lists a folder's entries, with a separator after those that are folders. Hidden ones must be asked for.
func namesStarting(folder, start string) []string {
	folder = cmp.Or(files.ExpandHome(folder), ".")
	entries, _ := os.ReadDir(folder) // a folder that cannot be read has nothing to offer
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && name[0] == '.' {
			continue
		}
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil && info.IsDir() {
			name += string(filepath.Separator)
		}
		names = append(names, name)
	}
	return names
}

func commonStart(names []string) string {
	common := names[0]
	for _, name := range names {
		for !strings.HasPrefix(name, common) {
			_, size := utf8.DecodeLastRuneInString(common)
			common = common[:len(common)-size]
		}
	}
	return common
}

// typedPath takes off the quotes that a terminal puts around a dropped file's path.
func typedPath(answers *record.Node) string {
	path := strings.TrimSpace(answers.Member("path").Text())
	if len(path) > 2 && path[0] == path[len(path)-1] && strings.ContainsAny(path[:1], `'"`) {
		return path[1 : len(path)-1]
	}
	return path
}

func (a *app) askToDownload(file client.File) {
	p := a.pathPrompt("Download "+file.Name, "download", "Where to save it, on the machine that kartotek runs on.", session.LocalName(file))
	s := a.session
	p.goAhead = func(answers *record.Node) {
		load(a, "Downloading", func(ctx context.Context) (struct{}, error) {
			return struct{}{}, s.Download(ctx, file, typedPath(answers), false)
		}, func(struct{}) {
			a.dismiss(nil)
			a.confirm("Saved the file as " + typedPath(answers))
		})
	}
	a.push(p)
}

func noPlaceForFile(recordType *schema.Type, content *record.Node) string {
	return because(recordType.NextFile(content) == nil, schema.ErrNoPlaceForFile.Error())
}

func attachToSelected(a *app) {
	selected, _ := a.selected()
	a.edit(selected.ID, func(e *editor) {
		if reason := e.cannotAttach(a); reason != "" {
			a.close(e)
			a.say(reason)
		} else {
			e.askForFile(a)
		}
	})
}

func (e *editor) cannotAttach(a *app) string {
	if reason := cmp.Or(noFiles(a), because(e.base == nil, "Save the record first; a file needs one to belong to")); reason != "" {
		return reason
	}
	return noPlaceForFile(e.form.Type(), e.form.Content())
}

func (e *editor) askForFile(a *app) {
	p := a.pathPrompt("Attach a file to "+e.name(), "upload", "Its path, on the machine that kartotek runs on.", "")
	s, host := a.session, *e.base
	p.goAhead = func(answers *record.Node) {
		load(a, "Uploading", func(ctx context.Context) (client.File, error) {
			return s.Upload(ctx, host, typedPath(answers), "")
		}, func(file client.File) {
			a.dismiss(nil)
			content, at, err := e.form.Type().Attach(e.form.Content(), file.ID, file.MediaType)
			if err != nil {
				a.complain(err)
				return
			}
			a.titles.known[file.ID] = file.Name
			missing := e.form.Missing()
			e.form.Replace(content, at)
			e.form.FirstProblem()
			next := "Save the record"
			if added := slices.DeleteFunc(e.form.Missing(), func(label string) bool { return slices.Contains(missing, label) }); len(added) > 0 {
				next = "Now required: " + text.List(added, 4) + ". Then save the record"
			}
			a.confirm("Uploaded " + file.Name + ", and its checksum agrees. " + next + " to keep it attached.")
		})
	}
	a.push(p)
}
