package records

import (
	"cmp"

	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

var NoFiles = shell.Lacks[client.FileStore]("Files cannot be reached in this repository")

const UploadHelp = "Its path, on the machine that kartotek runs on."

func KeepsFiles(ui shell.Context) bool {
	_, keeps := ui.Session().Repository.(client.FileKeeper)
	return keeps
}

func NameOf(file client.File) string { return cmp.Or(file.Name, file.ID) }

func NameAndSize(file client.File) string {
	return text.Shorten(NameOf(file), 100) + text.If(file.Size >= 0, " ("+text.Size(file.Size)+")")
}
