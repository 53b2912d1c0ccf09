// Package conformance holds every client to the contract in package client.
//
// The suite may run on a server that others use. It touches only its own types
// and records, and allows for what real servers do: they reorder members, drop
// nulls, respell numbers, tell accents apart and sort everything as text.
package conformance

import (
	"testing"

	"kartotek/client"
)

// Subject is a repository under test, signed in as a user who may write.
// Whoever makes it closes it, and removes its types, with t.Cleanup.
type Subject struct {
	Repository client.Repository
	// AddType defines a type that has no records, and returns the name that it got.
	// It is called before the repository first fetches its types. Links in the schema
	// name types that were added earlier, by their base names; see MapLinks.
	AddType func(base, schemaJSON string) (typeName string)
	// Fixed replaces AddType for a repository that takes no JSON Schemas.
	Fixed *FixedTypes
	// AtomicUpdates promises a *client.ConflictError for an update of an old version.
	AtomicUpdates bool
	// Lacks is what the server cannot do, whatever its client does.
	Lacks []Ability
}

// Ability is something that the suite takes for granted unless a Subject lacks it.
type Ability string

// The abilities.
const (
	Links          Ability = "links between records"
	Removals       Ability = "a way to remove a field"
	FileRemovals   Ability = "a way to remove a file"
	CountedWrites  Ability = "versions that count writes"
	ForgivingWords Ability = "a search that can be widened over accents"
	TiesByID       Ability = "a way to break ties by id"
)

// Run runs the suite. Each case gets a subject of its own.
func Run(t *testing.T, open func(t *testing.T) Subject) {
	cases := []struct {
		name string
		run  func(*fixture)
	}{
		{"Describe", describes},
		{"Types", listsTypes},
		{"PutSchema", replacesSchema},
		{"NotFound", reportsNotFound},
		{"CreateAndGet", createsAndGets},
		{"AwkwardValues", keepsAwkwardValues},
		{"Update", updates},
		{"StaleUpdate", refusesStaleUpdate},
		{"Delete", deletes},
		{"DryRun", storesNothingOnDryRun},
		{"GeneratedFields", fillsGeneratedFields},
		{"BadLinks", refusesBadLinks},
		{"Referrers", countsReferrers},
		{"Files", keepsFiles},
		{"RestoredFiles", restoresFiles},
		{"Words", matchesWords},
		{"ForgivesAccents", forgivesAccents},
		{"ForgivesNothingElse", forgivesNothingElse},
		{"AnyText", takesAnyText},
		{"RawQuery", refusesBadRawQuery},
		{"TypeFilters", filtersByType},
		{"SearchFollowsWrites", searchFollowsWrites},
		{"Paging", pages},
		{"Sorts", sorts},
		{"Conditions", answersConditions},
		{"ConditionsOnLinks", answersConditionsOnLinks},
		{"ConditionsPaged", pagesConditions},
		{"Goroutines", servesGoroutines},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { c.run(newFixture(t, open(t))) })
	}
}
