package sqlite

import (
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

func isNetworkFolder(folder string) bool {
	volume := filepath.VolumeName(strings.TrimPrefix(folder, `\\?\`))
	if !strings.HasSuffix(volume, ":") { // no drive letter: a UNC path
		return true
	}
	root, err := windows.UTF16PtrFromString(volume + `\`)
	return err != nil || windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
