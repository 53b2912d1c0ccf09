package cordra

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
)

// CreatableTypes implements client.CreationRights. Where it cannot tell, it leaves the refusal to the server.
func (c *Client) CreatableTypes(ctx context.Context) ([]string, error) {
	rights, err := c.Rights(ctx)
	if err == nil && rights.CreatableTypes == nil {
		rights.CreatableTypes, err = c.creatableByDesign(ctx, rights.Identity)
	}
	// There is but one design.
	return slices.DeleteFunc(rights.CreatableTypes, func(name string) bool { return name == designType }), err
}

// creatableByDesign works out from the rules what 1.0.7 does not tell.
func (c *Client) creatableByDesign(ctx context.Context, user client.Identity) (names []string, err error) {
	types, err := c.Types(ctx)
	if err != nil || user.UserID == adminUser {
		return types.Names(), err
	}
	design, err := c.publicDesign(ctx)
	rules := design.Member("authConfig")
	if err != nil || rules == nil {
		return types.Names(), err
	}
	admits := map[string]bool{"public": true, "authenticated": !user.IsGuest(), "creator": false, "self": false, user.UserID: true}
	for _, name := range types.Names() {
		for _, entry := range textsIn(cmp.Or(rules.Member("schemaAcls", name), rules.Member("defaultAcls")).Member("aclCreate")) {
			if _, isKnown := admits[entry]; !isKnown && !user.IsGuest() {
				if admits[entry], err = c.mayBeInGroup(ctx, user.UserID, entry); err != nil {
					return nil, err
				}
			}
			if admits[entry] {
				names = append(names, name)
				break
			}
		}
	}
	return names, nil
}

// mayBeInGroup is true also of a group that the user may not read.
func (c *Client) mayBeInGroup(ctx context.Context, userID, groupID string) (bool, error) {
	switch group, err := c.Get(ctx, groupID); {
	case errors.Is(err, client.ErrForbidden):
		return true, nil
	case errors.Is(err, client.ErrNotFound):
		return false, nil
	default:
		return holdsText(group.Content, func(value string) bool { return value == userID }), err
	}
}

func holdsText(node *record.Node, test func(value string) bool) bool {
	if node.Kind() == record.String {
		return test(node.Text())
	}
	return slices.ContainsFunc(node.Children(), func(child *record.Node) bool { return holdsText(child, test) })
}
