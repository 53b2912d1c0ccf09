package listing

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func SearchForms(ctx context.Context, s *session.Session) (schema.Types, error) {
	searcher, err := session.Need[client.FormSearcher](s, "search by form")
	if err != nil {
		return nil, err
	}
	return searcher.SearchForms(ctx)
}

func SearchTerms(form *schema.Type) []schema.Entry {
	return slices.DeleteFunc(form.Outline(), func(entry schema.Entry) bool { return !entry.Field.IsLeaf() || entry.Field.Hidden })
}

// fillSearchForm fills one of the server's searches in from TERM=VALUE arguments.
func fillSearchForm(ctx context.Context, s *session.Session, name string, assignments []string) (client.Query, error) {
	searches, err := SearchForms(ctx, s)
	if err != nil {
		return client.Query{}, err
	}
	form, found := searches.Find(name)
	if !found {
		return client.Query{}, hint.With(client.Errorf(client.ErrNotFound, "there is no search %s", name),
			"%s lists them", hint.Command("cora searches"))
	}
	terms := SearchTerms(form)
	content, err := saving.AssignEach(form.New(), assignments, func(content *record.Node, path record.Path, value string) (*record.Node, error) {
		var names []string
		for _, term := range terms {
			names = append(names, term.Field.Name)
			if term.Field.Name == path.String() {
				return form.Assign(content, term.Path.FirstRepeats(), value)
			}
		}
		return nil, cli.Usagef("%s has no term %s; it has %s", form.Name, path, text.List(names, 20))
	})
	if err != nil {
		return client.Query{}, err
	}
	content = form.Prepare(content, nil)
	for _, problem := range form.Check(content) {
		if problem.Severity != schema.Warning {
			return client.Query{}, cli.Usagef("%s; give each term as TERM=VALUE", problem)
		}
	}
	return client.Query{Search: form.Name, Form: content}, nil
}
