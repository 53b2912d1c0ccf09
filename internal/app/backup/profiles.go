package backup

import (
	"os"
	"slices"

	"kartotek/internal/config"
	"kartotek/internal/fsutil"
)

// Profiles names the profiles that a restore treats in a way worth telling of.
type Profiles struct {
	// Kept are not in the backup, and are added to its configuration.
	Kept []string
	// Displaced have a name that the backup gives to another kind of repository or another server.
	Displaced []string
	// Commands get a secret_command from the backup that they do not have now.
	Commands []string
}

// mergeProfiles gives the backup's configuration with the profiles that it lacks.
func (r *Restore) mergeProfiles(present config.Config) ([]byte, error) {
	r.Profiles = Profiles{}
	if !slices.Contains(r.Parts, Part{Kind: Configuration}) {
		return nil, nil
	}
	path := r.staged.Dirs.ConfigFile()
	if err := fsutil.Replace(path, r.configuration); err != nil {
		return nil, err
	}
	err := config.Update(r.staged.Dirs, func(restored *config.Config) error {
		for _, profile := range restored.Profiles() {
			if now, _ := present.Find(profile.Name); profile.SecretCommand != "" && profile.SecretCommand != now.SecretCommand {
				r.Profiles.Commands = append(r.Profiles.Commands, profile.Name)
			}
		}
		defaultName := restored.DefaultName()
		for _, profile := range r.presentProfiles(present) {
			switch other, err := restored.Find(profile.Name); {
			case err != nil && restored.Add(profile) == nil:
				r.Profiles.Kept = append(r.Profiles.Kept, profile.Name)
			case other.Kind != profile.Kind || other.URL != profile.URL:
				r.Profiles.Displaced = append(r.Profiles.Displaced, profile.Name)
			}
		}
		// Add makes the first profile the default.
		if restored.DefaultName() != defaultName {
			return restored.Use(defaultName)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// presentProfiles makes one up for a catalogue that has lost its own, as with a damaged configuration.
func (r *Restore) presentProfiles(present config.Config) []config.Profile {
	profiles := present.Profiles()
	for _, part := range r.Left {
		if _, err := present.Find(part.Profile); part.Kind == Catalogue && err != nil {
			profiles = append(profiles, config.Profile{Name: part.Profile, Kind: config.Local})
		}
	}
	return profiles
}
