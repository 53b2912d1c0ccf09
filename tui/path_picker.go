package tui

import (
	"cmp"
	"context"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

const (
	separator    = string(filepath.Separator)
	parentFolder = ".." + separator
	folderHeight = 9
)

// folderList shows, under a prompt for a path, what the typed folder holds. Nothing in it
// is selected until an arrow is pressed, so that enter takes a new name as it was typed.
type folderList struct {
	reading task
	// suggested is the name that the prompt started with, which goes along from folder to folder.
	suggested string
	folder    string
	// entries have a separator after those that are folders.
	entries []forms.Item[string]
	picker  *forms.Picker[string]
}

// pathPrompt asks for a file's path, which typedPath reads from the answers. start may be "".
func pathPrompt(ui Context, heading, verb, help, start string) *prompt {
	field := &schema.Field{Name: "path", Label: "File", Kind: schema.Text, Required: true, Help: help}
	if start != "" {
		field.Default = record.NewString(start)
	}
	p := newPrompt(heading, verb, field)
	p.folder = &folderList{picker: forms.NewPicker[string](nil)}
	folder, name := filepath.Split(start)
	p.folder.suggested = name
	p.readFolder(ui, folder)
	return p
}

// typedPath takes off what a terminal adds to a dropped file's path.
func typedPath(answers *record.Node) string { return plainPath(answers.Member("path").Text()) }

func plainPath(path string) string {
	path = strings.TrimSpace(path)
	if len(path) > 2 && path[0] == path[len(path)-1] && strings.ContainsAny(path[:1], `'"`) {
		return path[1 : len(path)-1]
	}
	if address, err := url.Parse(path); err == nil && strings.HasPrefix(path, "file:///") {
		return address.Path
	}
	if separator == "/" {
		return strings.NewReplacer(`\ `, " ", `\(`, "(", `\)`, ")", `\'`, "'", `\&`, "&").Replace(path)
	}
	return path
}

func picksPath(s screen) bool { return is[*prompt](s) && s.(*prompt).folder != nil }

func (p *prompt) awaited() *task {
	if p.folder == nil {
		return &task{}
	}
	return &p.folder.reading
}

func (p *prompt) typedParts() (folder, name string) {
	return filepath.Split(typedPath(p.form.Content()))
}

// pathKey lets a whole path that is pasted take the place of what was there.
func (p *prompt) pathKey(ui Context, key tea.KeyMsg) {
	if pasted := plainPath(string(key.Runes)); key.Paste && filepath.IsAbs(fsutil.ExpandHome(pasted)) {
		p.setPath(ui, pasted)
		return
	}
	p.form.Key(key)
	p.followPath(ui)
}

func (p *prompt) setPath(ui Context, path string) {
	p.form.Store(record.NewString(path))
	p.followPath(ui)
}

func (p *prompt) followPath(ui Context) {
	if folder, _ := p.typedParts(); folder != p.folder.folder {
		p.readFolder(ui, folder)
	}
	p.narrow()
}

func (p *prompt) readFolder(ui Context, folder string) {
	l := p.folder
	l.folder, l.entries, l.picker.Empty = folder, nil, ""
	perform(ui, &l.reading, "Looking in the folder", func(context.Context) ([]forms.Item[string], error) {
		return entriesOf(cmp.Or(fsutil.ExpandHome(folder), "."))
	}, func(entries []forms.Item[string], err error) {
		if l.entries, l.picker.Empty = entries, "No name here is like that"; err != nil {
			l.picker.Empty = "Cannot read the folder: " + fsutil.Cause(err).Error()
		}
		p.narrow()
	})
}

// entriesOf lists the folders first, and follows symbolic links.
func entriesOf(folder string) ([]forms.Item[string], error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	folders, others := []forms.Item[string]{{Label: parentFolder}}, []forms.Item[string](nil)
	for _, entry := range entries {
		item := forms.Item[string]{Label: entry.Name(), Value: text.Fold(entry.Name())}
		var info fs.FileInfo
		if info, err = os.Stat(filepath.Join(folder, entry.Name())); err == nil && info.IsDir() {
			item.Label += separator
			folders = append(folders, item)
			continue
		} else if err == nil {
			item.Detail = text.Size(info.Size())
		}
		others = append(others, item)
	}
	return append(folders, others...), nil
}

// narrow leaves out hidden files unless they are asked for.
func (p *prompt) narrow() {
	_, name := p.typedParts()
	if name == p.folder.suggested {
		name = ""
	}
	wanted := text.Fold(name)
	p.folder.picker.SetItems(slices.DeleteFunc(slices.Clone(p.folder.entries), func(entry forms.Item[string]) bool {
		return !strings.Contains(entry.Value, wanted) || strings.HasPrefix(entry.Value, ".") && !strings.HasPrefix(name, ".")
	}))
	p.folder.picker.SelectWhere(func(string) bool { return false })
}

func (p *prompt) moveInFolder(_ Context, step int) {
	picker := p.folder.picker
	before, _ := picker.Selected()
	picker.Move(step)
	if after, _ := picker.Selected(); step < 0 && (before.Label == "" || before.Label == after.Label) {
		picker.SelectWhere(func(string) bool { return false })
	}
}

// pathOf joins an entry's name to the folder. Going up takes a name off where there is one.
func (l *folderList) pathOf(name string) string {
	above, last := filepath.Split(strings.TrimSuffix(l.folder, separator))
	if name == parentFolder && !slices.Contains([]string{"", ".", "..", "~"}, last) {
		return above
	}
	return l.folder + name
}

// enteredFolder is the name of the folder that enter leads into, or "".
func (p *prompt) enteredFolder() string {
	_, name := p.typedParts()
	if selected, found := p.folder.picker.Selected(); found {
		return text.If(strings.HasSuffix(selected.Label, separator), selected.Label)
	}
	isFolder := slices.ContainsFunc(p.folder.entries, func(entry forms.Item[string]) bool { return entry.Label == name+separator })
	return text.If(isFolder, name+separator)
}

func (p *prompt) takePathHint(Context) string {
	return cmp.Or(text.If(p.enteredFolder() != "", "open"), p.verb)
}

func (p *prompt) takePath(ui Context) {
	l := p.folder
	selected, isSelected := l.picker.Selected()
	switch folder, name := p.typedParts(); {
	case p.enteredFolder() != "":
		p.setPath(ui, l.pathOf(p.enteredFolder())+l.suggested)
	case isSelected:
		p.setPath(ui, l.pathOf(selected.Label))
		p.submit(ui)
	case name == "" && l.suggested != "":
		p.setPath(ui, folder+l.suggested)
	case name == "":
		ui.say(ui.keyed("Type a file's name, or pick one with {path.down}"))
	default:
		p.submit(ui)
	}
}

// completePath takes the selected name, the only one that is left, or as much as those that start alike share.
func (p *prompt) completePath(ui Context) {
	l := p.folder
	if l.picker.Len() == 1 {
		l.picker.Move(1)
	}
	if selected, found := l.picker.Selected(); found {
		p.setPath(ui, l.pathOf(selected.Label))
		return
	}
	_, start := p.typedParts()
	var names []string
	for _, entry := range l.entries {
		if strings.HasPrefix(entry.Label, start) && (start != "" || entry.Label[0] != '.') {
			names = append(names, entry.Label)
		}
	}
	if len(names) == 0 {
		ui.say("No file's name starts like that")
		return
	}
	p.setPath(ui, l.folder+commonStart(names))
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

func (l *folderList) lines(width, height int) []string {
	return style.Indent("   ", l.picker.Lines(width-4, height))
}
