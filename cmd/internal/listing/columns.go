package listing

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// columnPrinter prints hits as the workbench's table shows them.
type columnPrinter struct {
	console *cli.Streams
	session *session.Session
	types   schema.Types
	names   []string
	asJSON  bool
	// rows wait on a terminal, where the widest cell decides a column's width.
	rows   [][]string
	titles map[string]string
}

func (o Search) newColumnPrinter(console *cli.Streams, s *session.Session, types schema.Types, query client.Query) (*columnPrinter, error) {
	p := &columnPrinter{console: console, session: s, types: types, asJSON: o.AsJSON, titles: map[string]string{}}
	for _, list := range o.Columns {
		for list != "" {
			var name string
			name, _, list = record.CutAfterPath(list, ",")
			if name = strings.TrimSpace(name); name == "" {
				continue
			}
			if err := table.Unknown(name, session.SearchedTypes(types, query)); err != nil {
				return nil, err
			}
			p.names = append(p.names, name)
		}
	}
	if !o.AsJSON {
		p.rows = [][]string{slices.Concat([]string{"id"}, p.ownTitle("title"), p.names)}
	}
	return p, nil
}

// ownTitle leaves the title out if the user has asked for that column.
func (p *columnPrinter) ownTitle(title string) []string {
	if slices.ContainsFunc(p.names, func(name string) bool { return strings.EqualFold(name, "title") }) {
		return nil
	}
	return []string{title}
}

func (p *columnPrinter) print(ctx context.Context, hits []client.Record) (failure error) {
	if err := p.session.Complete(ctx, hits, nil); err != nil {
		return err
	}
	titleOf := func(id string) string {
		title, isKnown := p.titles[id]
		if !isKnown && failure == nil {
			target, err := p.session.Repository.Get(ctx, id)
			if err == nil {
				title = target.TypeIn(p.types).Title(target.Content)
			} else if save.StopsAll(err) {
				failure = err
			}
			p.titles[id] = title
		}
		return title
	}
	for _, hit := range hits {
		recordType := hit.TypeIn(p.types)
		title, root := cmp.Or(recordType.Title(hit.Content), hit.ID), recordType.Bind(hit.Content)
		if p.asJSON {
			p.console.Print(p.lineOf(bulk.Selected{Record: hit, Type: recordType}, title).Compact())
			continue
		}
		row := append([]string{hit.ID}, p.ownTitle(title)...)
		for _, name := range p.names {
			row = append(row, table.CellOf(name, hit, recordType, root).Text(titleOf))
		}
		p.rows = append(p.rows, row)
	}
	if !cli.IsTerminal(p.console.Stdout) && failure == nil {
		p.flush()
	}
	return failure
}

// flush gives each line of a pipe all its tabs, so that the columns can be counted.
func (p *columnPrinter) flush() {
	if cli.IsTerminal(p.console.Stdout) {
		p.console.PrintTable(p.rows)
		return
	}
	for _, row := range p.rows {
		for i := range row {
			row[i] = text.Visible(row[i])
		}
		p.console.PrintExact(strings.Join(row, "\t"))
	}
	p.rows = nil
}

func (p *columnPrinter) lineOf(r bulk.Selected, title string) *record.Node {
	member := func(name, value string) *record.Node { return record.NewString(value).Named(name) }
	var paths []record.Path
	var stamps []*record.Node
	for _, name := range p.names {
		if path := table.PathOf(name, r.Type); path != nil {
			paths = append(paths, record.ParsePath(table.Canonical(name, r.Type)))
		} else if stamp := condition.StampNamed(name); condition.StampOf(r.Record, stamp) != "" {
			stamps = append(stamps, member(stamp, condition.StampOf(r.Record, stamp)))
		}
	}
	fields := record.NewObject(append(importexport.Fields(r, paths), stamps...)...)
	return record.NewObject(member("id", r.ID), member("type", r.Record.Type), member("title", title), fields.Named("fields"))
}
