package ops

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/schema"
)

// UsualFields are those that a type's records tend to have, and that a new record therefore opens on.
type UsualFields struct {
	paths map[string]bool
	// sampled is zero for a guess.
	sampled time.Time
}

const (
	usualSample    = 50
	minUsualSample = 3
	usualShare     = 3 // a field is usual in one record of so many
	usualLifetime  = 7 * 24 * time.Hour
)

// Has reports whether a slot's field is one of them.
func (u UsualFields) Has(slot *schema.Slot) bool { return u.paths[fieldPath(slot)] }

// IsFresh reports whether they come from a sample that need not be taken again yet.
func (u UsualFields) IsFresh() bool { return time.Since(u.sampled) < usualLifetime }

// fieldPath names a field alike in every record, and in the definitions for creating and for updating.
func fieldPath(slot *schema.Slot) string {
	if slot.Parent == nil {
		return ""
	}
	path := fieldPath(slot.Parent) + "/" + slot.Field.Name
	for _, attr := range slot.Field.Attrs {
		path += "[" + attr.Name + text.If(attr.Fixed != nil, "="+attr.Fixed.Text()) + "]"
	}
	return path
}

// RememberedUsualFields gives what the last sample showed. It asks no server.
func RememberedUsualFields(s *session.Session, recordType *schema.Type) (usual UsualFields, found bool) {
	kept, found := s.Store.Usual(s.Scope(), recordType.Name)
	usual = UsualFields{paths: map[string]bool{}, sampled: kept.Sampled}
	for _, path := range kept.Paths {
		usual.paths[path] = true
	}
	return usual, found
}

// LearnUsualFields samples a type's records, and remembers the outcome. With too few records it finds nothing.
func LearnUsualFields(ctx context.Context, s *session.Session, recordType *schema.Type) (usual UsualFields, found bool, err error) {
	results, err := s.Search(ctx, client.Query{Types: []string{recordType.Name}, Limit: usualSample})
	sample := slices.DeleteFunc(results.Hits, func(r client.Record) bool { return r.Partial || r.Type != recordType.Name })
	if err != nil || len(sample) < minUsualSample {
		return usual, false, err
	}
	filled := map[string]int{}
	for _, r := range sample {
		countFilled(recordType.Bind(r.Content), filled)
	}
	usual = UsualFields{paths: map[string]bool{}, sampled: time.Now()}
	usual.addCommon(recordType.Bind(nil), len(sample), filled)
	kept := store.Usual{Paths: slices.Sorted(maps.Keys(usual.paths)), Sampled: usual.sampled}
	return usual, true, s.Store.NoteUsual(s.Scope(), recordType.Name, kept)
}

// countFilled stays out of lists, since a new record has no repeats.
func countFilled(group *schema.Slot, filled map[string]int) {
	for _, member := range group.Children() {
		if member.IsEmpty() || member.Field.Hidden {
			continue
		}
		filled[fieldPath(member)]++
		if member.Field.Kind == schema.Group {
			countFilled(member, filled)
		}
	}
}

// addCommon weighs a group's members among the records that have the group.
func (u UsualFields) addCommon(group *schema.Slot, records int, filled map[string]int) {
	for _, member := range group.Children() {
		path := fieldPath(member)
		if filled[path]*usualShare < records {
			continue
		}
		u.paths[path] = true
		if member.Field.Kind == schema.Group {
			u.addCommon(member, filled[path], filled)
		}
	}
}

// usualNames are what catalogues call the things that nearly every description has.
var usualNames = []func() *regexp.Regexp{
	text.Pattern(`(?i)^(author|creator|agent|person|personRole)s?$`),
	text.Pattern(`(?i)^((origin|start|publication|issue)_?)?(date|year)(_?(issued|published))?$|^issued$`),
	text.Pattern(`(?i)^languages?$`),
	text.Pattern(`(?i)^(abstract|summary|description)s?$`),
	text.Pattern(`(?i)^(subject|keyword)s?$`),
	text.Pattern(`(?i)^(shelf_?mark|physicalLocation)$`),
}

// maxGuessDepth reaches a year inside a date inside a period.
const maxGuessDepth = 4

// GuessUsualFields goes by the definition alone: the fields of the type's lists, and the
// first that is named for a creator, date, language, summary, subject or shelf mark.
func GuessUsualFields(recordType *schema.Type) UsualFields {
	usual := UsualFields{paths: map[string]bool{}}
	usual.addGuessed(recordType.Bind(nil), maxGuessDepth)
	return usual
}

func (u UsualFields) addGuessed(group *schema.Slot, depth int) {
	if group.Field.Kind != schema.Group || depth == 0 {
		return
	}
	unmet := slices.Clone(usualNames)
	for _, member := range group.Children() {
		at := slices.IndexFunc(unmet, func(name func() *regexp.Regexp) bool { return name().MatchString(member.Field.Name) })
		if at >= 0 {
			unmet = slices.Delete(unmet, at, at+1)
		}
		if at >= 0 || member.Field.Preview.Shown {
			u.paths[fieldPath(member)] = true
		}
		if at >= 0 || member.Field.Required {
			u.addGuessed(member, depth-1)
		}
	}
}
