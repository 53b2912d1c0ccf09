package sqlite

import "testing"

func TestFileSystemTypes(t *testing.T) {
	for name, c := range map[string]struct {
		magic  uint32
		remote bool
	}{
		"nfs": {0x6969, true}, "cifs": {0xFF534D42, true}, "smb2": {0xFE534D42, true}, "afs": {0x5346414F, true},
		"ceph": {0x00C36400, true}, "lustre": {0x0BD00BD0, true}, "gpfs": {0x47504653, true}, "9p": {0x01021997, true},
		"fuse": {0x65735546, true},
		"ext4": {0xEF53, false}, "xfs": {0x58465342, false}, "btrfs": {0x9123683E, false}, "tmpfs": {0x01021994, false},
		"overlay": {0x794C7630, false}, "zfs": {0x2FC12FC1, false},
	} {
		if isNetworkType(c.magic) != c.remote {
			t.Errorf("%s: want remote to be %v", name, c.remote)
		}
	}
}
