package sqlite

import "golang.org/x/sys/unix"

func isNetworkFolder(folder string) bool {
	var system unix.Statfs_t
	// A rollback journal is safe everywhere, so doubt counts as a network.
	return unix.Statfs(folder, &system) != nil || isNetworkType(uint32(system.Type))
}

func isNetworkType(magic uint32) bool {
	const lustre, gpfs, gfs2, beegfs, virtualBox = 0x0BD00BD0, 0x47504653, 0x01161970, 0x19830326, 0x786F4256
	switch magic {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC,
		unix.AFS_SUPER_MAGIC, unix.AFS_FS_MAGIC, unix.CODA_SUPER_MAGIC, unix.CEPH_SUPER_MAGIC,
		unix.OCFS2_SUPER_MAGIC, unix.V9FS_MAGIC, lustre, gpfs, gfs2, beegfs, virtualBox,
		unix.FUSE_SUPER_MAGIC: // sshfs and GlusterFS cannot be told from a local FUSE
		return true
	}
	return false
}
