package cordratest

// Feature is something that Cordra 2 has and 1.0.7 lacks.
type Feature string

// The features.
const (
	Tokens         Feature = "tokens"
	Keys           Feature = "key pairs"
	Scripts        Feature = "hooks and methods"
	DryRuns        Feature = "dry runs"
	PointerWrites  Feature = "writes by pointer"
	Retyping       Feature = "changes of type"
	SecureFields   Feature = "secure fields"
	AccountStates  Feature = "inactive accounts and forced password changes"
	CreationExtras Feature = "access lists and user metadata on a create"
	NumberSpelling Feature = "numbers that keep their spelling"
	SortByID       Feature = "a sort field for the id"
	StartupStatus  Feature = "a startup status"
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
