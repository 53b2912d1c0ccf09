package doctor

import (
	"context"
	"fmt"

	"kartotek/internal/blobs"
	"kartotek/internal/text"
)

type amount struct {
	files int
	bytes int64
}

func (a *amount) add(blob blobs.Blob) {
	a.files++
	a.bytes += blob.Size
}

func (a amount) String() string { return text.Count(a.files, "file") + " (" + text.Size(a.bytes) + ")" }

// fileSurvey sorts the content of a catalogue's folder. Spare is kept to be brought back, and unlisted is unknown to the catalogue.
type fileSurvey struct{ held, lost, spare, unlisted amount }

// Files compares the folder of a sound catalogue with what that lists, by names and sizes. Without files there is nothing to say.
func Files(ctx context.Context, profile, catalogue string) []Finding {
	folder := blobs.Beside(catalogue)
	found, err := surveyFiles(ctx, catalogue, folder)
	switch {
	case err != nil:
		return []Finding{Failed("files", err)}
	case found == fileSurvey{}:
		return nil
	case found.lost.files > 0:
		return []Finding{Failed("files", fmt.Errorf("%s lacks all or part of %s; %s names the records", folder, found.lost, command(profile, "check")))}
	case found.unlisted.files > 0:
		message := fmt.Sprintf("%s holds %s that the catalogue does not know of", folder, found.unlisted)
		return []Finding{warning("files", message, "if the catalogue was lost or moved away, restore it")}
	}
	finding := fine("files", "%s holds %s", folder, found.held)
	if found.spare.files > 0 {
		finding.Message += fmt.Sprintf(", and %s of the past until %s", found.spare, command(profile, "history prune DATE"))
	}
	return []Finding{finding}
}

func surveyFiles(ctx context.Context, catalogue string, folder blobs.Folder) (found fileSurvey, err error) {
	listed, err := blobs.ListedIn(ctx, catalogue)
	if err != nil {
		return found, err
	}
	isListed := map[string]bool{}
	for _, content := range listed {
		isListed[content.Checksum] = true
		switch {
		case content.Record == "":
			found.spare.add(content.Blob)
		case folder.Probe(content.Blob) != nil:
			found.lost.add(content.Blob)
		default:
			found.held.add(content.Blob)
		}
	}
	err = folder.Each(func(blob blobs.Blob) error {
		if !isListed[blob.Checksum] {
			found.unlisted.add(blob)
		}
		return ctx.Err()
	})
	return found, err
}
