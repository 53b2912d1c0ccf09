package ops

import (
	"context"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/schema"
)

// Copy is a record to start a new one from.
type Copy struct {
	Source *crosswalk.Source
	// Profile is where the source was read.
	Profile config.Profile
	// Mapping may be nil.
	Mapping *crosswalk.Mapping
}

// ReadSource reads a record and those that it links to, after which the session may be closed.
func ReadSource(ctx context.Context, s *session.Session, reference string) (*crosswalk.Source, error) {
	found, err := s.Get(ctx, reference)
	if err != nil {
		return nil, err
	}
	source, err := crosswalk.From(ctx, s.Repository, found)
	if err != nil {
		return nil, err
	}
	source.ReadLinks()
	return source, ctx.Err()
}

// Into makes the copy for a type in a profile. It does no I/O.
func (c *Copy) Into(profile config.Profile, recordType *schema.Type) (crosswalk.Result, error) {
	isSameServer := profile.IsServer() && profile.URL == c.Profile.URL && profile.Kind == c.Profile.Kind
	return c.Source.Copy(recordType, crosswalk.Options{SameRepository: isSameServer || profile.Name == c.Profile.Name, Mapping: c.Mapping})
}
