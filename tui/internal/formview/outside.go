package formview

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"kartotek/internal/fsutil"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// outsideEdit is a text on its way through the user's own editor.
type outsideEdit struct {
	text, ending string
}

func (e *Editor) editOutside(ui shell.Context, slot *schema.Slot) {
	if slot == nil {
		ui.Say("Choose a field or a group first")
		return
	}
	before, ending := e.Form.OutsideText(slot)
	edit := &outsideEdit{before, ending}
	shell.HandOver(ui, edit, func(err error) {
		if err != nil {
			ui.Complain(err)
		} else if edit.text != before {
			e.Edit(ui, func() { ui.Say(e.Form.TakeOutsideText(slot, edit.text)) })
		}
	})
}

// Run gives the file a final line break, as editors would, and takes it off again.
func (o *outsideEdit) Run() error {
	file, err := os.CreateTemp("", "kartotek-*"+o.ending)
	if err != nil {
		return fmt.Errorf("cannot write a file for the editor: %w", fsutil.Cause(err))
	}
	defer os.Remove(file.Name()) //nolint:errcheck // it is in the temporary folder, and only the user can read it
	lineBreak := "\n"
	if strings.Contains(o.text, "\r\n") {
		lineBreak = "\r\n"
	}
	_, err = file.WriteString(o.text + lineBreak)
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("cannot write a file for the editor: %w", fsutil.Cause(err))
	}
	name, command := editorCommand(file.Name())
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("the editor %s failed (%w), so the form is as it was; set EDITOR to one that works", name, err)
	}
	edited, err := fsutil.Open(file.Name())
	if err != nil {
		return err
	}
	defer edited.Close()
	text, err := fsutil.ReadText(edited, "the edited text")
	if err == nil {
		o.text = strings.ToValidUTF8(strings.TrimSuffix(text, lineBreak), "\uFFFD")
	}
	return err
}

func editorCommand(path string) (name string, command *exec.Cmd) {
	name = cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR"))
	if runtime.GOOS == "windows" {
		words := strings.Fields(cmp.Or(strings.TrimSpace(name), "notepad"))
		return words[0], exec.Command(words[0], append(words[1:], path)...)
	}
	name = cmp.Or(name, "vi")
	return name, exec.Command("/bin/sh", "-c", name+` "$1"`, "sh", path)
}
