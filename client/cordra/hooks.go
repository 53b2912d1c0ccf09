package cordra

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// A type's onObjectResolution hook makes every read a view. Writing that back erases what the hook hides.

// MayHide implements client.Hider.
func (c *Client) MayHide(ctx context.Context, typeName string) (bool, error) {
	script, isKnown, err := c.scriptOf(ctx, typeName)
	isHandedOver := strings.Contains(script, "require(") && strings.Contains(script, "module.exports")
	return !isKnown || isHandedOver || strings.Contains(script, "onObjectResolution"), err
}

// scriptOf is a type's JavaScript, if this user may read it.
func (c *Client) scriptOf(ctx context.Context, typeName string) (script string, isKnown bool, err error) {
	if legacy, err := c.IsLegacy(ctx); err != nil || legacy || slices.Contains(systemTypes, typeName) {
		return "", true, err
	}
	scripts, err := c.scripts.Get(ctx, c.fetchScripts)
	script, isKnown = scripts[typeName]
	return script, isKnown, err
}

func (c *Client) fetchScripts(ctx context.Context) (map[string]string, error) {
	query := url.Values{"query": {"type:" + SchemaType}, "pageSize": {"-1"}, "filter": {`["/content/name","/content/javascript"]`}}
	got, err := c.call(ctx, transport.Request{Path: objectsPath, Query: query})
	if err != nil {
		return nil, err
	}
	// Where the search is refused no script is known, and each type is treated with care.
	isRefused := slices.Contains([]int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden}, got.Status)
	results := parse(got.Reply).Member("results")
	if results.Kind() != record.Array && !isRefused {
		return nil, c.failure(got, "read the types' scripts")
	}
	scripts := map[string]string{}
	for _, result := range results.Children() {
		scripts[result.Member("content", "name").Text()] = result.Member("content", "javascript").Text()
	}
	return scripts, nil
}

// veil tells where a record as it was read may differ from what is stored.
type veil struct {
	view *record.Node
	// stored is nil where the server gives no way to compare.
	stored *record.Node
}

// veilOf compares the view with the reply to a dry run, which 2.0 does not pass through the hook.
// What is learnt so is only compared, and never shown, stored or sent.
func (c *Client) veilOf(ctx context.Context, r client.Record) (veil, error) {
	v := veil{view: r.Content}
	if mayHide, err := c.MayHide(ctx, r.Type); err != nil || !mayHide {
		return veil{r.Content, r.Content}, err
	}
	found, err := c.findRelease(ctx)
	at := slices.IndexFunc(r.Content.Members(), func(member *record.Node) bool { return member.Kind() == record.String && member.Text() != "" })
	if err != nil || found != release2 || at < 0 {
		return v, err
	}
	same := r.Content.Members()[at]
	reply, err := c.putAt(ctx, r, step{record.Path{same.Name()}, same}, r.Content, client.WriteOptions{DryRun: true})
	if errors.Is(err, client.ErrUnreachable) || ctx.Err() != nil {
		return v, err
	}
	if err != nil {
		return v, nil // the real write tells of a refusal
	}
	v.stored = c.withGeneratedOf(ctx, r, reply.Content) // a dry run fills them anew
	return v, nil
}

// withGeneratedOf gives content the values that a record has in its generated fields.
func (c *Client) withGeneratedOf(ctx context.Context, r client.Record, content *record.Node) *record.Node {
	types, _ := c.Types(ctx) // without them no field counts as generated
	for _, change := range types.Of(r.Type).Changes(content, r.Content) {
		if change.Op == record.Changed && change.Slot().IsGenerated() {
			content = cmp.Or(With(content, change.OldPath, change.New), content)
		}
	}
	return content
}

// isClear reports whether the value at a path is known to be stored as it was read.
func (v veil) isClear(path record.Path) bool {
	return v.stored != nil && record.Equal(v.stored.At(path), v.view.At(path))
}

// mayHideIn is for a value that is to be replaced whole. Unless more is known, only a group is taken to hide anything.
func (v veil) mayHideIn(path record.Path) bool {
	old := v.view.At(path)
	if v.stored != nil {
		return !v.isClear(path) && (old == nil || old.IsContainer())
	}
	return holdsObject(old)
}

func holdsObject(node *record.Node) bool {
	return node.Kind() == record.Object || slices.ContainsFunc(node.Children(), holdsObject)
}

// keepsPlaces is false for a list of which the hook is known to leave items out.
func (v veil) keepsPlaces(path record.Path) bool {
	return v.stored == nil || v.stored.At(path).Len() == v.view.At(path).Len()
}

// checkWholeWrite is for a write that has to carry all the content, as one with a file does.
func (c *Client) checkWholeWrite(ctx context.Context, r client.Record, mayErase bool) error {
	if mayErase {
		return nil
	}
	v, err := c.veilOf(ctx, r)
	if err != nil || v.isClear(nil) {
		return err
	}
	return erasing(r, nil)
}

func erasing(r client.Record, path record.Path) error {
	what := "the whole record"
	if len(path) > 0 {
		what = "all of " + text.Visible(path.String())
	}
	return client.Errorf(client.ErrMayErase, "the server may hide values of %s from you, and this change has to replace %s, which would erase them",
		text.Visible(r.ID), what)
}
