package cordra

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// errSearchFailed is a search that the server took, and failed at without saying why.
var errSearchFailed = errors.New("the search failed")

func (c *Client) search(ctx context.Context, parameters url.Values) (results []*record.Node, total int, err error) {
	body, err := c.searchBody(ctx, parameters)
	if err != nil {
		return nil, 0, err
	}
	return body.Member("results").Children(), totalIn(body), nil
}

// totalIn is -1 when the server does not know it.
func totalIn(body *record.Node) int {
	total, err := strconv.Atoi(body.Member("size").Text())
	if err != nil {
		return -1
	}
	return max(total, -1)
}

func (c *Client) searchBody(ctx context.Context, parameters url.Values) (*record.Node, error) {
	body, _, err := c.searchWithin(ctx, parameters, transport.DefaultLimit)
	return body, err
}

func (c *Client) searchWithin(ctx context.Context, parameters url.Values, limit int64) (body *record.Node, bytes int, err error) {
	request, err := c.searchRequest(ctx, parameters)
	if err != nil {
		return nil, 0, err
	}
	request.Limit = limit
	got, err := c.call(ctx, request)
	if err != nil {
		return nil, 0, err
	}
	if got.Status == http.StatusInternalServerError {
		return nil, 0, client.Errorf(errSearchFailed, "%w", c.failure(got, "search"))
	}
	if got.Status == http.StatusBadRequest && strings.Contains(strings.ToLower(messageOf(got.Reply)), "parse") {
		return nil, 0, client.Errorf(client.ErrQuery,
			"the server cannot read this Lucene query; close every quote and bracket, and start no word with * or ?, or search for plain words")
	}
	body = parse(got.Reply)
	if !got.OK() || body.Member("results").Kind() != record.Array {
		return nil, 0, c.failure(got, "search")
	}
	return body, len(got.Body), nil
}

// searchRequest goes by the route that every version has, unless the parameters are of a later one.
func (c *Client) searchRequest(ctx context.Context, parameters url.Values) (transport.Request, error) {
	form, isLater := parameters.Encode(), slices.ContainsFunc([]string{"facets", "filterQueries", "queryJson"}, parameters.Has)
	switch isShort := len(form) <= maxQueryInURL; {
	case isShort && isLater:
		return transport.Request{Path: searchPath, Query: parameters}, nil
	case isShort:
		return transport.Request{Path: objectsPath, Query: parameters}, nil
	case !isLater:
		return c.formRequest(ctx, form)
	}
	body := record.NewObject()
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		value, err := record.Parse(parameters.Get(name))
		if err != nil || name == "query" {
			value = record.NewString(parameters.Get(name))
		}
		body = body.WithMember(name, value)
	}
	if order := body.Member("sortFields"); order.Kind() == record.String {
		body = body.WithMember("sortFields", orderAsJSON(order.Text()))
	}
	request := jsonRequest(http.MethodPost, searchPath, body)
	request.Effect = transport.Read
	return request, nil
}

// formRequest names no charset to 1.0.7, which would then take the search for a create.
func (c *Client) formRequest(ctx context.Context, form string) (transport.Request, error) {
	mediaType := "application/x-www-form-urlencoded"
	legacy, err := c.IsLegacy(ctx)
	if !legacy {
		mediaType += "; charset=utf-8"
	}
	return transport.Request{
		Method: http.MethodPost, Path: objectsPath, Body: []byte(form), Effect: transport.Read, Header: http.Header{"Content-Type": {mediaType}},
	}, err
}

func orderAsJSON(commaForm string) *record.Node {
	var fields []*record.Node
	for field := range strings.SplitSeq(commaForm, ",") {
		name, descending := strings.CutSuffix(field, " DESC")
		fields = append(fields, record.NewObject(member("name", name), record.NewBool(descending).Named("reverse")))
	}
	return record.NewArray(fields...)
}

func textArray(texts []string) *record.Node {
	items := make([]*record.Node, len(texts))
	for i, value := range texts {
		items[i] = record.NewString(value)
	}
	return record.NewArray(items...)
}

// textsIn gives nil only for what is not an array.
func textsIn(array *record.Node) []string {
	if array.Kind() != record.Array {
		return nil
	}
	texts := []string{}
	for _, item := range array.Children() {
		if item.Text() != "" {
			texts = append(texts, item.Text())
		}
	}
	return texts
}
