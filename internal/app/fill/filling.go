package fill

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/authority"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/match"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Filling is a description on its way into a record, with what the user has chosen so far.
type Filling struct {
	Type  *schema.Type
	Names []*Name
	// Current is what the form holds, or nil for a new record that has not been touched.
	Current *record.Node
	// Take has the paths where the description's value is to replace the form's.
	Take map[string]combine.Side

	source  *crosswalk.Source
	mapping *crosswalk.Mapping
}

// Name is a person, organisation or place that a link needs.
type Name struct {
	ops.Name
	// Ways are what can be done about it, and Chosen is the index of one.
	Ways   []Way
	Chosen int
	// Obstacle is why it cannot be created, or "".
	Obstacle string
	// Found words the identifier that an authority has given the new record, if any has.
	Found string

	standIn string
}

// Way is to link to Record, to create one, or with neither to leave the name out.
type Way struct {
	Record  *client.Record
	Creates bool
}

// Way is the chosen one.
func (n *Name) Way() Way { return n.Ways[n.Chosen] }

// Prepare matches the description's names to the repository's records. It writes nothing.
func Prepare(ctx context.Context, s *session.Session, types schema.Types, t *schema.Type, made *ops.Copy) (*Filling, error) {
	f := &Filling{Type: t, Take: map[string]combine.Side{}, source: made.Source, mapping: made.Mapping}
	result, err := f.source.Copy(t, crosswalk.Options{Mapping: f.mapping, Link: f.noteName})
	if err != nil {
		return nil, err
	}
	// A name may have been tried in a field that had no room for it.
	links := t.Creating().Links(result.Content)
	f.Names = slices.DeleteFunc(f.Names, func(n *Name) bool {
		return !slices.ContainsFunc(links, func(link *schema.Slot) bool { return link.Target() == n.standIn })
	})
	for _, n := range f.Names {
		if n.Name, err = ops.MatchName(ctx, s, types, n.Wanted); err != nil {
			return nil, err
		}
		n.listWays(s)
	}
	return f, nil
}

func (f *Filling) nameFor(wanted crosswalk.Wanted) *Name {
	if at := slices.IndexFunc(f.Names, func(n *Name) bool { return n.Key() == wanted.Key() }); at >= 0 {
		return f.Names[at]
	}
	return nil
}

func (f *Filling) noteName(wanted crosswalk.Wanted) (string, error) {
	if f.nameFor(wanted) == nil {
		standIn := fmt.Sprintf("%s/queued:%d", append(slices.Clip(wanted.Rule.Types), "new")[0], len(f.Names)+1)
		f.Names = append(f.Names, &Name{Name: ops.Name{Wanted: wanted}, standIn: standIn})
	}
	return f.nameFor(wanted).standIn, nil
}

// listWays chooses for the user only what is plain: the one record of that name, or a new one where there is none.
func (n *Name) listWays(s *session.Session) {
	if n.Type == nil {
		n.Obstacle = "the link may lead to several types"
	} else if s.Saver().ReadOnly != "" {
		n.Obstacle = s.Saver().ReadOnly
	} else if plan := save.Prepare(n.Type, nil, n.New); len(plan.Blocking) > 0 {
		n.Obstacle = plan.Blocking[0].String()
	}
	if len(n.Same) > 1 {
		n.Ways = append(n.Ways, Way{})
	}
	for i := range n.Same {
		n.Ways = append(n.Ways, Way{Record: &n.Same[i]})
	}
	if n.Obstacle == "" {
		n.Ways = append(n.Ways, Way{Creates: true})
	}
	if len(n.Same) <= 1 {
		n.Ways = append(n.Ways, Way{})
	}
	for i := range n.Like {
		n.Ways = append(n.Ways, Way{Record: &n.Like[i]})
	}
}

// Target is where the new record would have an authority's identifier.
func (n *Name) Target() authority.Target { return authority.At(n.Type.Creating(), n.New, nil) }

// Identify gives the new record the identifier of a hit that the user has chosen, in place of any of that kind.
func (n *Name) Identify(hit authority.Hit) error {
	written, err := n.Target().Put(hit.Identifiers, true)
	if err == nil {
		n.New, n.Found = written.Content, written.Label+" "+written.Identifier.Value
	}
	return err
}

// LeaveMissingOut is for a preview that is to create nothing.
func (f *Filling) LeaveMissingOut() {
	for _, n := range f.Names {
		if n.Way().Creates {
			n.Chosen = slices.Index(n.Ways, Way{})
		}
	}
}

func (f *Filling) link(wanted crosswalk.Wanted) (string, error) {
	n := f.nameFor(wanted)
	switch {
	case n == nil:
	case n.Way().Creates:
		return n.standIn, nil
	case n.Way().Record != nil:
		return n.Way().Record.ID, nil
	case len(n.Same) == 0:
		return "", errors.New("has no record here yet")
	}
	return "", errors.New("has to be picked as a link")
}

// TitleOf names what the result links to, new records too. It is "" for any other id.
func (f *Filling) TitleOf(id string) string {
	for _, n := range f.Names {
		if r := n.Way().Record; n.standIn == id || r != nil && r.ID == id {
			return n.Agent.Inverted()
		}
	}
	return ""
}

// WithoutStandIns has "(new)" for the id of each record that is still to be created.
func (f *Filling) WithoutStandIns(words string) string {
	for _, n := range f.Names {
		words = strings.ReplaceAll(words, "("+n.standIn+")", "(new)")
	}
	return words
}

// Result is the record as it would be.
type Result struct {
	Content   *record.Node
	Leftovers []crosswalk.Leftover
	// Clashes are where the form has another value, which stays unless Take says otherwise.
	Clashes []combine.Line
	// OtherTitle is the description's, if it is not at all like the form's.
	OtherTitle string
}

// Result links to stand-ins until CreateMissing has run. It does no I/O.
func (f *Filling) Result() Result {
	// Prepare has seen that the mapping fits.
	copied, _ := f.source.Copy(f.Type, crosswalk.Options{Mapping: f.mapping, Link: f.link, WithoutDefaults: f.Current != nil})
	if f.Current == nil {
		return Result{Content: copied.Content, Leftovers: copied.Leftovers}
	}
	pair := combine.Pair{Keep: client.Record{Content: f.Current}, KeepType: f.Type, Other: client.Record{Content: record.Prune(copied.Content)}, OtherType: f.Type.Creating()}
	combined := combine.Records(pair, combine.Options{Take: f.Take})
	clashes := slices.DeleteFunc(combined.Lines, func(line combine.Line) bool { return line.Outcome != combine.Differs })
	result := Result{Content: combined.Content, Leftovers: copied.Leftovers, Clashes: clashes}
	mine, theirs := f.Type.Title(f.Current), f.Type.Title(copied.Content)
	if mine != "" && len(match.Nearest(match.CardOfName(mine), []match.Card{match.CardOfName(theirs)})) == 0 {
		result.OtherTitle = theirs
	}
	return result
}

// Missing lists the names that are to be created, and that the result has a link for.
func (f *Filling) Missing(result Result) []*Name {
	links := f.Type.Creating().Links(result.Content)
	return slices.DeleteFunc(slices.Clone(f.Names), func(n *Name) bool {
		return !n.Way().Creates || !slices.ContainsFunc(links, func(link *schema.Slot) bool { return link.Target() == n.standIn })
	})
}

// Create saves the record of a name that is missing. Created then has to be told.
func Create(ctx context.Context, s *session.Session, n Name) (client.Record, error) {
	plan := save.Prepare(n.Type, nil, n.New)
	saved, err := ops.Save(ctx, s, plan, ops.SaveOptions{})
	if err != nil {
		return client.Record{}, fmt.Errorf("%s was not created: %w", n.Agent.Inverted(), err)
	}
	if saved.Entry != nil {
		return client.Record{ID: plan.IDMeanwhile(saved.Entry.StandIn), Type: n.Type.Name, Content: plan.Content}, nil
	}
	return saved.Record, nil
}

// Created links to the new record from now on, so that a second try makes no twin of it.
func (n *Name) Created(r client.Record) { n.Ways[n.Chosen] = Way{Record: &r} }
