package sqlite

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/windows"
)

const unlockedVFS = "win32-none"

// hasWriteAccess opens the path, since only that weighs attributes, access lists and shares. For a folder, the right to write data is that to add a file.
func hasWriteAccess(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return true
	}
	const shared = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(name, windows.FILE_WRITE_DATA, shared, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
	if err == nil {
		_ = windows.CloseHandle(handle) // nothing was written
	}
	return !errors.Is(err, fs.ErrPermission) && !errors.Is(err, windows.ERROR_WRITE_PROTECT)
}
