package profile

import (
	"cmp"
	"context"
	"slices"
	"time"

	"kartotek/client/credentials"
	"kartotek/client/local"
	"kartotek/internal/app/backup"
	"kartotek/internal/app/doctor"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

// examinationTimeout is for a server's first answer, unless the profile has a timeout.
const examinationTimeout = 10 * time.Second

// Examine checks a profile's catalogue, or its copy and its server. KARTOTEK_SECRET is only for the chosen profile.
func (w *Workspace) Examine(ctx context.Context, p config.Profile, chosen string, hasKeyring func() bool) []doctor.Finding {
	if !p.IsServer() {
		condition, err := local.Inspect(ctx, w.dirs.Catalogue(p.Name))
		findings := []doctor.Finding{doctor.Database("catalogue", condition, err)}
		if err == nil && condition.Exists {
			findings = append(findings, doctor.Files(ctx, p.Name, condition.Path)...)
		}
		return findings
	}
	condition, facts, err := w.copyOf(p).Inspect(ctx)
	copied := doctor.Copy(p.Name, condition, facts, err)
	if w.Offline {
		return append(copied, doctor.Finding{Check: "connection", Status: doctor.Skipped, Message: "no server is asked with --offline"})
	}
	server, err := w.examineServer(ctx, p, chosen, hasKeyring())
	if err != nil {
		server = []doctor.Finding{doctor.Failed("connection", err)}
	}
	return slices.Concat(copied, server)
}

// examineServer works with an empty cache, so that the server itself answers and the user's cache stays as it is.
func (w *Workspace) examineServer(ctx context.Context, p config.Profile, chosen string, hasKeyring bool) ([]doctor.Finding, error) {
	cache, remove, err := fsutil.ScratchFolder()
	if err != nil {
		return nil, err
	}
	defer remove()
	apart := &Workspace{
		Options: Options{Version: w.Version, Stderr: w.Stderr, Log: w.Log, Network: w.Network, Home: w.dirs, Keyring: credentials.ReadOnly{}},
		first:   hint.Wording{Profile: cmp.Or(chosen, config.Sample)},
	}
	defer apart.Close()
	apart.Home.Cache = cache
	if hasKeyring {
		apart.Keyring = credentials.ReadOnly{Keyring: credentials.SystemKeyring()}
	}
	s, err := apart.Open(ctx, p.Name)
	if err != nil {
		return nil, err
	}
	defer s.Repository.Close()
	p.Timeout = cmp.Or(p.Timeout, examinationTimeout)
	connection, err := apart.connect(p)
	if err != nil {
		return nil, err
	}
	defer connection.Close()
	return doctor.Server(ctx, s, connection), nil
}

// Backups is the home as a backup sees it.
func (w *Workspace) Backups() (backup.Home, error) {
	dirs, err := w.Dirs()
	return backup.Home{Dirs: dirs, UpgradeCatalogue: local.Upgrade, Kinds: Rules()}, err
}
