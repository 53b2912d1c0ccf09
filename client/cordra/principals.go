package cordra

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// maxPrincipals is how many users and groups a picker is given.
const maxPrincipals = 50

var specialPrincipals = []client.Principal{
	{ID: "public", Name: "public", Kind: "anyone, signed in or not"},
	{ID: "authenticated", Name: "authenticated", Kind: "anyone who is signed in"},
	{ID: "creator", Name: "creator", Kind: "whoever made the record"},
	{ID: "self", Name: "self", Kind: "the user whose record it is"},
}

// Principals implements client.AccessKeeper.
func (c *Client) Principals(ctx context.Context, typed string) ([]client.Principal, error) {
	found := slices.DeleteFunc(slices.Clone(specialPrincipals), func(p client.Principal) bool {
		return !strings.HasPrefix(p.ID, strings.ToLower(strings.TrimSpace(typed)))
	})
	known, offered, err := c.principalTypes(ctx)
	if err != nil {
		return nil, err
	}
	if len(offered) == 0 {
		offered = known.accountTypes()
	}
	page, err := c.Search(ctx, client.Query{Text: typed, Types: offered, Sort: client.Sort{By: client.ByTitle}, Limit: maxPrincipals})
	for _, hit := range page.Hits {
		found = append(found, principalOf(hit, known.types))
	}
	return found, err
}

// PrincipalsNamed implements client.PrincipalNamer.
func (c *Client) PrincipalsNamed(ctx context.Context, name string) (named []client.Principal, err error) {
	known, offered, err := c.principalTypes(ctx)
	if err != nil || strings.TrimSpace(name) == "" {
		return nil, err
	}
	isName := func(other string) bool { return strings.EqualFold(norm.NFC.String(other), norm.NFC.String(name)) }
	query := client.Query{Text: name, Types: slices.Concat(offered, known.accountTypes())}
	err = client.ListByPages(ctx, c, client.Harvest{Query: query}, func(batch client.Batch) error {
		for _, hit := range batch.Records {
			principal := principalOf(hit, known.types)
			if isName(principal.Name) || holdsUsername(hit.Content, marked(known.schemas.Member(hit.Type), "username"), isName) {
				named = append(named, principal)
			}
		}
		return nil
	})
	return named, err
}

// principalTypes gives the types that the administrator wants offered, if any.
func (c *Client) principalTypes(ctx context.Context) (known *catalogue, offered []string, err error) {
	design, err := c.publicDesign(ctx)
	if err != nil {
		return nil, nil, err
	}
	known, err = c.catalogue.Get(ctx, c.fetchCatalogue)
	return known, textsIn(design.Member("uiConfig", "aclUiSearchTypes")), err
}

func principalOf(hit client.Record, types schema.Types) client.Principal {
	return client.Principal{ID: hit.ID, Name: cmp.Or(hit.TypeIn(types).Title(hit.Content), hit.ID), Kind: strings.ToLower(hit.Type)}
}

// accountTypes are those whose records are users or groups. A keyword makes them so, whatever they are called.
func (known *catalogue) accountTypes() []string {
	names := []string{"User", "Group"}
	for _, source := range known.schemas.Members() {
		if !slices.Contains(names, source.Name()) && len(marked(source, "username"))+len(marked(source, "usersList")) > 0 {
			names = append(names, source.Name())
		}
	}
	return names
}

// marked lists the names of the members that a schema gives a role by the keyword auth.
func marked(source *record.Node, role string) (names []string) {
	for _, child := range source.Children() {
		auth := cmp.Or(child.Member("cordra", "auth"), child.Member("net.cnri.repository", "auth"))
		if cmp.Or(auth.Member("type"), auth).Text() == role {
			names = append(names, child.Name())
		}
		names = append(names, marked(child, role)...)
	}
	return names
}

func holdsUsername(content *record.Node, members []string, isName func(string) bool) bool {
	return slices.ContainsFunc(content.Members(), func(member *record.Node) bool {
		return slices.Contains(members, member.Name()) && isName(member.Text()) || holdsUsername(member, members, isName)
	})
}
