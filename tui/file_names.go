package tui

import (
	"cmp"

	"kartotek/client"
	"kartotek/internal/text"
)

var noFiles = lacks[client.FileStore]("Files cannot be reached in this repository")

const uploadHelp = "Its path, on the machine that kartotek runs on."

func keepsFiles(ui Context) bool {
	_, keeps := ui.session().Repository.(client.FileKeeper)
	return keeps
}

func nameOf(file client.File) string { return cmp.Or(file.Name, file.ID) }

func nameAndSize(file client.File) string {
	return text.Shorten(nameOf(file), 100) + text.If(file.Size >= 0, " ("+text.Size(file.Size)+")")
}
