package cordra

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/schema"
)

// rehearse stands in for a dry run on 1.0.7, which would carry it out. It makes the
// server's checks here, by reading alone. Only the right to create goes unchecked.
func (c *Client) rehearse(ctx context.Context, sent client.Record, options client.WriteOptions) (client.Record, error) {
	types, err := c.Types(ctx)
	if err != nil {
		return client.Record{}, err
	}
	recordType := types.Of(sent.Type)
	if !slices.Contains(types.Names(), sent.Type) {
		return client.Record{}, c.noType(sent.Type)
	}
	if sent.ID == "" {
		sent.ID, err = c.rehearseID(ctx, options)
	} else {
		err = c.rehearseRights(ctx, sent.ID)
	}
	if err != nil {
		return client.Record{}, err
	}
	problems := slices.DeleteFunc(recordType.Check(sent.Content), func(p schema.Problem) bool { return p.Severity == schema.Warning })
	for _, link := range recordType.Links(sent.Content) {
		if len(link.Field.Link.Types) == 0 {
			continue
		}
		switch target, err := c.Get(ctx, link.Target()); {
		case errors.Is(err, client.ErrNotFound):
			problems = append(problems, schema.Problem{Path: link.Path(), Message: "links to " + link.Target() + ", which does not exist"})
		case errors.Is(err, client.ErrForbidden), errors.Is(err, client.ErrSignIn): // the server sees more than the user does
		case err != nil:
			return client.Record{}, err
		case !link.Field.Link.Allows(target.Type):
			problems = append(problems, schema.Problem{Path: link.Path(), Message: "links to " + target.ID + ", whose type " + target.Type + " is not allowed here"})
		}
	}
	if len(problems) > 0 {
		return client.Record{}, &client.InvalidError{Problems: problems}
	}
	return sent, nil
}

func (c *Client) rehearseRights(ctx context.Context, id string) error {
	got, err := c.callObject(ctx, id, "read", transport.Request{})
	if err != nil || cmp.Or(got.Header.Get("X-Permission"), "WRITE") == "WRITE" {
		return err
	}
	status := http.StatusForbidden
	if got.to.IsGuest() {
		status = http.StatusUnauthorized
	}
	return c.failure(answer{Reply: &transport.Reply{Status: status}, to: got.to}, "change "+id)
}

// rehearseID gives "" for an id that the server would mint.
func (c *Client) rehearseID(ctx context.Context, options client.WriteOptions) (string, error) {
	id := options.ID
	if id == "" && options.Suffix == "" {
		return "", nil
	}
	if id == "" {
		prefix, err := c.handlePrefix(ctx)
		if err != nil {
			return "", err
		}
		id = prefix + "/" + options.Suffix
	}
	if !strings.Contains(id, "/") || id[0] == '/' || id[0] == '.' {
		return "", badID(id)
	}
	switch _, err := c.Get(ctx, id); {
	case errors.Is(err, client.ErrNotFound):
		return id, nil
	case err != nil:
		return "", err
	}
	return "", idTaken(id)
}

// withNullsOf puts back the null members that 1.0.7 has stored, but leaves out of its reply.
func withNullsOf(sent, reply *record.Node) *record.Node {
	switch {
	case sent.Kind() != reply.Kind():
		return reply
	case sent.Kind() == record.Array && sent.Len() == reply.Len():
		return reply.MapChildren(func(i int, item *record.Node) *record.Node { return withNullsOf(sent.Children()[i], item) })
	case sent.Kind() != record.Object:
		return reply
	}
	reply = reply.MapChildren(func(_ int, child *record.Node) *record.Node { return withNullsOf(sent.Member(child.Name()), child) })
	for i, child := range sent.Members() {
		if child.Kind() == record.Null && reply.Member(child.Name()) == nil {
			reply = reply.Insert(min(i, reply.Len()), record.NewNull().Named(child.Name()))
		}
	}
	return reply
}
