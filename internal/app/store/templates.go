package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
)

const (
	templateColumns = "name, type, content, counters, asked"
	selectTemplates = `SELECT ` + templateColumns + ` FROM template WHERE `
)

var templates = shelf{table: "template", noun: "template"}

// PutTemplate keeps a template, in place of one with that name in any case.
func (s *Store) PutTemplate(ctx context.Context, profile string, t template.Template) error {
	if err := template.CheckName(t.Name); err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error { return putTemplate(ctx, tx, profile, t) })
}

// Template finds a template by its name in any case. A missing one is client.ErrNotFound.
func (s *Store) Template(ctx context.Context, profile, name string) (template.Template, error) {
	if err := s.require(ctx, templates, profile, name); err != nil {
		return template.Template{}, err
	}
	found, err := list(ctx, s, scanTemplate, selectTemplates+byName, profile, nameKey(name))
	return onlyTemplate(found, err, name)
}

// Templates lists a profile's templates by name.
func (s *Store) Templates(ctx context.Context, profile string) ([]template.Template, error) {
	return list(ctx, s, scanTemplate, selectTemplates+`profile = ? ORDER BY name_key`, profile)
}

// RemoveTemplate forgets a template. A missing one is client.ErrNotFound.
func (s *Store) RemoveTemplate(ctx context.Context, profile, name string) error {
	return s.removeNamed(ctx, templates, profile, name)
}

// AdvanceTemplate moves a template's counters on from a record that was just saved, and returns the result.
func (s *Store) AdvanceTemplate(ctx context.Context, profile, name string, saved *record.Node) (template.Template, error) {
	if err := s.require(ctx, templates, profile, name); err != nil {
		return template.Template{}, err
	}
	var advanced template.Template
	err := s.write(ctx, func(tx *sql.Tx) error {
		found, err := listIn(ctx, tx, scanTemplate, selectTemplates+byName, profile, nameKey(name))
		stored, err := onlyTemplate(found, err, name)
		if err != nil {
			return err
		}
		advanced = stored.After(saved)
		return putTemplate(ctx, tx, profile, advanced)
	})
	if err != nil {
		return template.Template{}, err
	}
	return advanced, nil
}

func onlyTemplate(found []template.Template, err error, name string) (template.Template, error) {
	switch {
	case err != nil:
		return template.Template{}, err
	case len(found) == 0:
		return template.Template{}, client.Errorf(client.ErrNotFound, "the template %s has just been removed; make it again", quote(name))
	}
	return found[0], nil
}

func templateRow(t *template.Template) []any {
	return []any{&t.Name, &t.Type, treeColumn{&t.Content}, asJSON(&t.Counters), asJSON(&t.Asked)}
}

func putTemplate(ctx context.Context, tx *sql.Tx, profile string, t template.Template) error {
	_, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO template (profile, name_key, `+templateColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?)`,
		append([]any{profile, nameKey(t.Name)}, templateRow(&t)...)...)
	return err
}

func scanTemplate(rows *sql.Rows, t *template.Template) error {
	err := rows.Scan(templateRow(t)...)
	if errors.Is(err, errUnreadable) {
		return fmt.Errorf("the template %s is damaged; remove it, or make it again under the same name", quote(t.Name))
	}
	return err
}
