package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Versions lists a record's frozen versions, the latest first.
func Versions(ctx context.Context, s *session.Session, id string) ([]client.Version, error) {
	versioner, err := session.Need[client.Versioner](s, "keep versions")
	if err != nil {
		return nil, err
	}
	versions, err := versioner.Versions(ctx, id)
	return slices.DeleteFunc(versions, func(v client.Version) bool { return v.ID == id }), err
}

// MakeVersion freezes a record as it is now. An empty versionID leaves the choice to the repository.
func MakeVersion(ctx context.Context, s *session.Session, r client.Record, versionID string, withFiles, dryRun bool) (client.Version, error) {
	versioner, err := session.Need[client.Versioner](s, "keep versions")
	if err != nil {
		return client.Version{}, err
	}
	if err := mayChange(ctx, s, r); err != nil || dryRun {
		return client.Version{}, err
	}
	return versioner.MakeVersion(ctx, r.ID, versionID, withFiles)
}

// RestoredContent is a version's content with the record's present generated values, which are the server's to change.
func RestoredContent(recordType *schema.Type, version, present *record.Node) *record.Node {
	content := version
	for slot := range recordType.Bind(version).Walk() {
		if now := present.At(slot.ExactPath()); slot.Field.IsGenerated() && now != nil {
			content = recordType.Bind(content).Nearest(slot.Path()).Set(now)
		}
	}
	return content
}

// mayChange guards a write that does not take the save path.
func mayChange(ctx context.Context, s *session.Session, r client.Record) error {
	if r.ReadOnly {
		return save.NotYours(r)
	}
	return s.Saver().Allow(ctx, save.Update)
}
