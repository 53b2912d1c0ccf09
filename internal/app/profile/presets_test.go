package profile

import (
	"errors"
	"net/http"
	"testing"

	"kartotek/internal/config"
)

// noNetwork fails the test in place of sending anything.
type noNetwork struct{ t *testing.T }

func (n noNetwork) RoundTrip(r *http.Request) (*http.Response, error) {
	n.t.Errorf("%s was to be asked", r.URL)
	return nil, errors.New("no network")
}

func TestAddingAndOpeningAPresetMakesNoRequest(t *testing.T) {
	w := &Workspace{Options: Options{Home: config.Dirs{Config: t.TempDir(), Data: t.TempDir(), Cache: t.TempDir()}, Network: noNetwork{t}}}
	defer w.Close()
	for _, name := range PresetNames() {
		for range 2 {
			if added, err := w.AddPreset(name); err != nil || len(added.IndexNames()) != 5 {
				t.Fatalf("%s: %+v, %v", name, added, err)
			}
		}
		if loaded, _ := w.Config(); loaded.DefaultName() != config.Sample {
			t.Errorf("%s became the default", loaded.DefaultName())
		}
		own, _ := WithPreset(config.Profile{Name: "my-" + name}, name)
		if _, err := w.Add(t.Context(), own); err != nil {
			t.Fatal(err)
		}
		s, err := w.Open(t.Context(), own.Name)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := s.Describe(t.Context()); err != nil || s.Profile.Indexes != own.Indexes || s.Secrets != nil {
			t.Errorf("%s opens as %+v, %v", name, s.Profile, err)
		}
	}
}
