package bulk

import (
	"context"

	"kartotek/client"
)

// DamagedFile is a file that is missing, or not as it was stored.
const DamagedFile FindingKind = "file"

// damagedFiles finds nothing where files would have to be downloaded.
func (e *Engine) damagedFiles(ctx context.Context, about Finding) (findings []Finding, err error) {
	verifier, verifies := e.Saver.Repository.(client.FileVerifier)
	if !verifies {
		return nil, nil
	}
	damaged, err := verifier.VerifyFiles(ctx, about.ID)
	for _, file := range damaged {
		about.Kind, about.Message = DamagedFile, "The file "+file.Name+" "+file.Fault
		findings = append(findings, about)
	}
	return findings, err
}
