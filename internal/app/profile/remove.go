package profile

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"kartotek/client/credentials"
	"kartotek/client/local"
	"kartotek/internal/blobs"
	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

// DescribeRecords names the catalogue or the offline copy that would go with a profile, or gives "".
func (w *Workspace) DescribeRecords(ctx context.Context, p config.Profile) string {
	if p.IsServer() {
		return w.DescribeCopy(ctx, p)
	}
	size, err := local.Count(ctx, w.dirs.Catalogue(p.Name))
	if err != nil {
		return "catalogue, which cannot be read"
	}
	listed, _ := blobs.ListedIn(ctx, w.dirs.Catalogue(p.Name)) // one that was never used has none
	return "catalogue of " + text.Count(size, "record") + text.If(len(listed) > 0, " and "+text.Count(len(listed), "file"))
}

// Remove removes a profile with all that this machine holds for it. The sample only starts again.
func (w *Workspace) Remove(ctx context.Context, p config.Profile) error {
	all, err := w.Profiles()
	if err != nil {
		return err
	}
	// A pull that is at work refuses this, before anything else has gone.
	if err := w.RemoveCopy(p); err != nil {
		return err
	}
	if p.Name != config.Sample {
		if err := w.ChangeConfig(false, func(c *config.Config) error { return c.Remove(p.Name) }); err != nil {
			return err
		}
	}
	if !p.IsServer() {
		return errors.Join(local.Remove(w.dirs.Catalogue(p.Name)), w.store.ForgetProfile(ctx, p.Name))
	}
	if err := os.Remove(w.dirs.Definitions(p.Name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.tell("warning: the cached definitions are still there: %v", fsutil.Cause(err))
	}
	w.forgetSecret(ctx, p, all)
	return w.store.ForgetProfile(ctx, p.Name)
}

// forgetSecret leaves one that another profile shares.
func (w *Workspace) forgetSecret(ctx context.Context, p config.Profile, all []config.Profile) {
	for _, other := range all {
		if p.User == "" || other.Name != p.Name && other.URL == p.URL && other.User == p.User {
			return
		}
	}
	if KindOf(p).keepsTokens {
		credentials.Tokens{Source: w.secretsFor(p)}.Take(ctx, p.User)
	}
	if _, err := w.secretsFor(p).Forget(ctx); err != nil && !errors.Is(err, credentials.ErrNoKeyring) {
		w.tell("warning: %v", err)
	}
}
