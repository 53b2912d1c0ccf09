package cordratest

// Feature is something that Cordra 2 has and 1.0.7 lacks.
type Feature string

// The features.
const (
	AccountStates  Feature = "inactive accounts and forced password changes"
	ChosenVersions Feature = "chosen ids for versions"
	DesignRecord   Feature = "a design that is a record"
	DryRuns        Feature = "dry runs"
	EmptyLinkCheck Feature = "a check for empty links"
	Keys           Feature = "key pairs"
	NumberSpelling Feature = "numbers that keep their spelling"
	PointerWrites  Feature = "writes by pointer"
	Reindexing     Feature = "a way to index one record again"
	Retyping       Feature = "changes of type"
	Scripts        Feature = "hooks and methods"
	SecureFields   Feature = "secure fields"
	ShortLinks     Feature = "links without their prefix"
	SortByID       Feature = "a sort field for the id"
	Tokens         Feature = "tokens"
)

// Has reports whether the server has a feature.
func (s *Server) Has(Feature) bool { return !s.isLegacy }

// Needs skips the test, naming the feature, on a server that lacks it.
func (s *Server) Needs(feature Feature) *Server {
	s.t.Helper()
	if !s.Has(feature) {
		s.t.Skipf("Cordra 1.0.7 lacks %s", feature)
	}
	return s
}
