package client

// UnitSearcher has records that belong to institutions, and can find those of the user's own: see Query.Mine.
type UnitSearcher interface {
	SearchesByUnit()
}

// NeedsServer reports whether a query is one that no offline copy can answer.
func (q Query) NeedsServer() bool { return q.Raw || q.Form != nil || q.Mine }
