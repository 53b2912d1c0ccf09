package shell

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
	Separator    = string(filepath.Separator)
	parentFolder = ".." + Separator
	folderHeight = 9
)

// FolderList shows, under a prompt for a path, what the typed folder holds. Nothing in it
// is selected until an arrow is pressed, so that enter takes a new name as it was typed.
type FolderList struct {
	reading Task
	// suggested is the name that the prompt started with, which goes along from folder to folder.
	suggested string
	// isUntouched lasts until the first key, which replaces that name if it is a letter.
	isUntouched bool
	folder      string
	// wantsFolder has enter take the folder that is open.
	wantsFolder bool
	// entries have a separator after those that are folders.
	entries []forms.Item[string]
	picker  *forms.Picker[string]
}

// PathPrompt asks for a file's path, which typedPath reads from the answers. start may be "".
func PathPrompt(ui Context, heading, verb, help, start string) *Prompt {
	return pathPrompt(ui, "File", heading, verb, help, start)
}

func pathPrompt(ui Context, label, heading, verb, help, start string) *Prompt {
	field := &schema.Field{Name: "path", Label: label, Kind: schema.Text, Required: true, Help: help}
	if start != "" {
		field.Default = record.NewString(start)
	}
	p := NewPrompt(heading, verb, field)
	p.Folder = &FolderList{picker: forms.NewPicker[string](nil)}
	folder, name := filepath.Split(start)
	p.Folder.suggested, p.Folder.isUntouched = name, true
	p.readFolder(ui, folder)
	return p
}

// FolderPrompt is PathPrompt for a folder.
func FolderPrompt(ui Context, heading, verb, help string) *Prompt {
	p := pathPrompt(ui, "Folder", heading, verb, help, "")
	p.Folder.wantsFolder = true
	return p
}

// TypedPath takes off what a terminal adds to a dropped file's path.
func TypedPath(answers *record.Node) string { return plainPath(answers.Member("path").Text()) }

func plainPath(path string) string {
	path = strings.TrimSpace(path)
	if len(path) > 2 && path[0] == path[len(path)-1] && strings.ContainsAny(path[:1], `'"`) {
		return path[1 : len(path)-1]
	}
	if address, err := url.Parse(path); err == nil && strings.HasPrefix(path, "file:///") {
		return address.Path
	}
	if Separator == "/" {
		return strings.NewReplacer(`\ `, " ", `\(`, "(", `\)`, ")", `\'`, "'", `\&`, "&").Replace(path)
	}
	return path
}

func PicksPath(s Screen) bool { return Is[*Prompt](s) && s.(*Prompt).Folder != nil }

func (p *Prompt) Awaited() *Task {
	if p.Folder == nil {
		return &Task{}
	}
	return &p.Folder.reading
}

func (p *Prompt) typedParts() (folder, name string) {
	return filepath.Split(TypedPath(p.Form.Content()))
}

// pathKey lets a whole path that is pasted take the place of what was there.
func (p *Prompt) pathKey(ui Context, key tea.KeyMsg) {
	if pasted := plainPath(string(key.Runes)); key.Paste && filepath.IsAbs(fsutil.ExpandHome(pasted)) {
		p.setPath(ui, pasted)
		return
	}
	// As in a dialogue that opens with its name selected.
	if folder, name := p.typedParts(); p.Folder.isUntouched && forms.Typed(key) != "" && name == p.Folder.suggested && name != "" {
		p.Form.Store(record.NewString(text.If(!strings.ContainsAny(forms.Typed(key)[:1], "~"+Separator), folder)))
	}
	p.Folder.isUntouched = false
	p.Form.Key(key)
	p.followPath(ui)
}

func (p *Prompt) setPath(ui Context, path string) {
	p.Form.Store(record.NewString(path))
	p.followPath(ui)
}

func (p *Prompt) followPath(ui Context) {
	if folder, _ := p.typedParts(); folder != p.Folder.folder {
		p.readFolder(ui, folder)
	}
	p.narrow()
}

func (p *Prompt) readFolder(ui Context, folder string) {
	l := p.Folder
	l.folder, l.entries, l.picker.Empty = folder, nil, ""
	Perform(ui, &l.reading, "Looking in the folder", func(context.Context) ([]forms.Item[string], error) {
		return entriesOf(cmp.Or(fsutil.ExpandHome(folder), "."))
	}, func(entries []forms.Item[string], err error) {
		l.entries, l.picker.Empty = entries, "No name here is like that"
		if err != nil {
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
			item.Label += Separator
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
func (p *Prompt) narrow() {
	_, name := p.typedParts()
	if name == p.Folder.suggested {
		name = ""
	}
	wanted := text.Fold(name)
	p.Folder.picker.SetItems(slices.DeleteFunc(slices.Clone(p.Folder.entries), func(entry forms.Item[string]) bool {
		return !strings.Contains(entry.Value, wanted) || strings.HasPrefix(entry.Value, ".") && !strings.HasPrefix(name, ".")
	}))
	p.Folder.picker.SelectWhere(func(string) bool { return false })
}

func (p *Prompt) moveInFolder(_ Context, step int) {
	picker := p.Folder.picker
	before, _ := picker.Selected()
	picker.Move(step)
	if after, _ := picker.Selected(); step < 0 && (before.Label == "" || before.Label == after.Label) {
		picker.SelectWhere(func(string) bool { return false })
	}
}

// pathOf joins an entry's name to the folder. Going up takes a name off where there is one.
func (l *FolderList) pathOf(name string) string {
	above, last := filepath.Split(strings.TrimSuffix(l.folder, Separator))
	if name == parentFolder && !slices.Contains([]string{"", ".", "..", "~"}, last) {
		return above
	}
	return l.folder + name
}

// enteredFolder is the name of the folder that enter leads into, or "".
func (p *Prompt) enteredFolder() string {
	_, name := p.typedParts()
	if selected, found := p.Folder.picker.Selected(); found {
		return text.If(strings.HasSuffix(selected.Label, Separator), selected.Label)
	}
	isFolder := slices.ContainsFunc(p.Folder.entries, func(entry forms.Item[string]) bool { return entry.Label == name+Separator })
	return text.If(isFolder, name+Separator)
}

func (p *Prompt) takePathHint(Context) string {
	_, isSelected := p.Folder.picker.Selected()
	return cmp.Or(text.If(p.enteredFolder() != "" && (isSelected || !p.Folder.wantsFolder), "open"), p.verb)
}

func (p *Prompt) takePath(ui Context) {
	l := p.Folder
	selected, isSelected := l.picker.Selected()
	switch folder, name := p.typedParts(); {
	case l.wantsFolder && !isSelected && folder+name != "", l.wantsFolder && isSelected && p.enteredFolder() == "":
		p.submit(ui)
	case p.enteredFolder() != "":
		p.setPath(ui, l.pathOf(p.enteredFolder())+l.suggested)
	case isSelected:
		p.setPath(ui, l.pathOf(selected.Label))
		p.submit(ui)
	case name == "" && l.suggested != "":
		p.setPath(ui, folder+l.suggested)
	case name == "":
		ui.Say(ui.Keyed("Type a file's name, or pick one with {path.down}"))
	default:
		p.submit(ui)
	}
}

// completePath takes the selected name, the only one that is left, or as much as those that start alike share.
func (p *Prompt) completePath(ui Context) {
	l := p.Folder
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
		ui.Say("No file's name starts like that")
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

func (l *FolderList) lines(width, height int) []string {
	return style.Indent("   ", l.picker.Lines(width-4, height))
}
