package shell

import (
	"context"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/reconcile"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/schema"
)

// Workspace is how the workbench reaches profiles, without knowing any kind of server.
type Workspace interface {
	Profiles() ([]config.Profile, error)
	Open(ctx context.Context, profile string) (*session.Session, error)
	// Add checks a profile, detects its kind if it has none, and stores it.
	Add(ctx context.Context, profile config.Profile) (config.Profile, error)
}

// PresetAdder is a Workspace that has presets.
type PresetAdder interface {
	// AddPreset gives the profile of a preset, and stores one if there is none. It makes no request.
	AddPreset(name string) (config.Profile, error)
}

// Start says what the workbench opens on. With Edit or New it ends when that editor closes.
type Start struct {
	Session *session.Session
	// Edit is the id of a record to edit.
	Edit string
	// New starts a record, of NewType or else of a type that the user chooses.
	New     bool
	NewType string
	// Parent is the record that the new one is to be part of.
	Parent string
	// Type is the name of one whose fields are to be edited; with IsNewType, of one that is to be made.
	Type      string
	IsNewType bool
	// Template is the name of one to start that record from.
	Template string
	// Copy is a record to start it from instead.
	Copy *ops.Copy
	// Number is an ISBN or a DOI to fill it from. With names whom to ask, and Mapping may be nil.
	Number, With string
	Mapping      *crosswalk.Mapping
	// Reconcile has names whose candidates are to be reviewed.
	Reconcile *reconcile.Job
	// Draft is the number of one to resume, and Entry that of a queued save to edit.
	Draft, Entry int64
	// Theme and Keys are the user's own settings; the keys are by action name.
	Theme string
	Keys  map[string][]string
	// NoMouse leaves the mouse to the terminal, and NoLinks sends it no hyperlinks.
	NoMouse, NoLinks bool
}

func (s Start) IsSingleEdit() bool {
	return s.Edit != "" || s.Type != "" || s.New || s.Draft != 0 || s.Entry != 0
}

// Outcome is what the user should be told once the screen is gone.
type Outcome struct {
	// Saved lists the records that a single edit saved: more than one with "save and next".
	Saved   []client.Record
	Altered []schema.Change
	// Notes say where work that is not saved has been kept.
	Notes []string
}

// launch is what the workbench was started with, and what it will hand back.
type launch struct {
	Workspace Workspace
	Start     Start
	Outcome   Outcome
	// HasBegun is set once the profile's drafts have been offered.
	HasBegun bool
}

func LaunchOf(ui Context) *launch { return &ui.loop().launch }
