package offline

import (
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/condition"
)

// withConditions is the format of a copy in which a pull has conditions. Earlier releases would take that pull for one without.
const withConditions = 2

// readConditions gives the query that the server is to be sent.
func (s *source) readConditions(ctx context.Context, query client.Query) (client.Query, error) {
	var where []string
	query.Where, where = condition.Indexed(s.Server, query.Where)
	var err error
	if s.where, err = condition.ParseAll(where); err != nil {
		return query, err
	}
	// A list of changes has to show the records that stop matching too.
	if narrower, narrows := s.Server.(client.Narrower); narrows && s.listsAfresh() {
		return narrower.Narrow(ctx, query, where)
	}
	return query, nil
}

// listsAfresh reports whether each pull reads the whole list from its start. A search's total says
// nothing of how many records meet conditions, and a record outgrows an age without a change.
func (s source) listsAfresh() bool {
	return len(s.where) > 0 && (!s.harvests() || slices.ContainsFunc(s.where, (*condition.Condition).HasAge))
}

func (s source) admits(r client.Record) bool {
	return len(s.where) == 0 || s.where.Admit(r, r.TypeIn(s.types))
}

// markFormat leaves a copy without conditions open to earlier releases.
func (w *writer) markFormat(ctx context.Context) error {
	if !slices.ContainsFunc(w.pulls, func(p *pull) bool { return len(p.Where) > 0 }) {
		return nil
	}
	return w.Exec(ctx, fmt.Sprintf(`PRAGMA user_version = %d`, max(withConditions, len(format.Migrations))))
}

// release takes a record that fails the conditions out of the pull, and out of the copy unless another pull holds it.
func (p *puller) release(ctx context.Context, id string) error {
	held, err := p.w.identified(ctx, selectKeys, id)
	if err != nil || held.ID == "" {
		return err
	}
	p.query.seen.remove(held.number)
	if !p.query.members.remove(held.number) || p.isWanted(held.number) {
		return nil
	}
	p.Removed++
	return p.w.remove(ctx, held.number)
}

func (p *puller) isWanted(number int) bool {
	return slices.ContainsFunc(p.w.pulls, func(other *pull) bool { return other.members.has(number) })
}
