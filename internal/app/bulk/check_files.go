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

// mayHaveFiles is true of every record where the repository cannot list those that do, or few are checked.
func (e *Engine) mayHaveFiles(ctx context.Context, selection Selection) (func(id string) bool, error) {
	lister, lists := e.Saver.Repository.(client.FileHostLister)
	if !lists || selection.IDs != nil && len(selection.IDs) <= PageSize {
		return func(string) bool { return true }, nil
	}
	hosts, err := lister.FileHosts(ctx)
	return func(id string) bool { return hosts[id] }, err
}
