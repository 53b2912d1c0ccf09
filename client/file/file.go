// Package file makes one JSON file on disk a repository of one record, so that
// it is edited through the same form and the same save path as any other.
package file

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"

	"kartotek/client"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Repository holds the record whose id is the file's path.
type Repository struct {
	Path string
	Type *schema.Type
}

var _ client.Updater = Repository{}

// Describe implements client.Repository.
func (Repository) Describe(context.Context) (client.Facts, error) {
	return client.Facts{Product: "a file"}, nil
}

// Types implements client.Repository.
func (r Repository) Types(context.Context) (schema.Types, error) { return schema.Types{r.Type}, nil }

// Search finds nothing: there are no other records to link to.
func (Repository) Search(context.Context, client.Query) (client.Page, error) {
	return client.Page{}, nil
}

// Close implements client.Repository.
func (Repository) Close() error { return nil }

// ResolveID takes the file's whole path, which drafts know it by, for the path that it was opened by.
func (r Repository) ResolveID(reference string) string {
	if absolute, err := filepath.Abs(r.Path); err == nil && absolute == reference {
		return r.Path
	}
	return reference
}

// Get reads the file.
func (r Repository) Get(_ context.Context, id string) (client.Record, error) {
	if id != r.Path {
		return client.Record{}, client.Errorf(client.ErrNotFound, "%s is not in this file", id)
	}
	content, err := fsutil.ReadJSON(r.Path)
	if err != nil {
		return client.Record{}, err
	}
	// A version is stored with drafts, so it must give away nothing of a password in the file.
	version := sha256.Sum256([]byte(r.Type.WithoutSecrets(content).JSON()))
	found := client.Record{ID: id, Type: r.Type.Name, Content: content, Version: hex.EncodeToString(version[:])}
	if info, err := os.Stat(r.Path); err == nil {
		found.Modified.At, found.ReadOnly = info.ModTime(), info.Mode().Perm()&0o222 == 0
	}
	return found, nil
}

// Update replaces the file atomically.
func (r Repository) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	if options.DryRun {
		base.Content = content
		return base, nil
	}
	if err := fsutil.ReplaceText(r.Path, content.JSON()); err != nil {
		return client.Record{}, err
	}
	return r.Get(ctx, r.Path)
}
