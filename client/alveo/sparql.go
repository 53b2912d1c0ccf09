package alveo

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
)

// storeTime is how long a read of an item waits for the triple store.
const storeTime = 10 * time.Second

// Table is the result of a query. A variable that is not bound in a row is "".
type Table struct {
	Columns []string
	Rows    [][]string
}

// SPARQL runs a SELECT or an ASK on one collection's metadata and annotations.
func (c *Client) SPARQL(ctx context.Context, collection, query string) (Table, error) {
	return c.sparql(ctx, collection, query, transport.Read)
}

func (c *Client) sparql(ctx context.Context, collection, query string, effect transport.Effect) (Table, error) {
	_, err := placeOfType(collection, CollectionType)
	switch {
	case err != nil:
		return Table{}, err
	case strings.TrimSpace(query) == "":
		return Table{}, client.Errorf(client.ErrQuery, "the query is empty")
	case strings.Contains(strings.ToLower(query), "service"):
		return Table{}, client.Errorf(client.ErrQuery, `Alveo refuses a query with the letters "service" anywhere in it, even in a name or a text`)
	}
	var reply struct {
		Head    struct{ Vars []string }
		Results struct {
			Bindings []map[string]struct{ Value string }
		}
		Boolean *bool
	}
	request := transport.Request{Path: "sparql/" + transport.EscapeSegment(collection), Query: url.Values{"query": {query}}, Effect: effect}
	if err := c.read(ctx, collection, request, &reply); refusedWith(err, http.StatusBadRequest) != nil {
		return Table{}, client.Errorf(client.ErrQuery, "%w", err)
	} else if err != nil {
		return Table{}, err
	}
	if reply.Boolean != nil {
		return Table{[]string{"boolean"}, [][]string{{strconv.FormatBool(*reply.Boolean)}}}, nil
	}
	table := Table{Columns: reply.Head.Vars}
	for _, binding := range reply.Results.Bindings {
		row := make([]string, len(table.Columns))
		for i, variable := range table.Columns {
			row[i] = binding[variable].Value
		}
		table.Rows = append(table.Rows, row)
	}
	return table, nil
}

var literalEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)

// storedValues gives an item's values by predicate, or nil unless the store has just one such item.
func (c *Client) storedValues(ctx context.Context, item place) map[string][]string {
	ctx, cancel := context.WithTimeout(ctx, storeTime)
	defer cancel()
	query := fmt.Sprintf(`SELECT ?s ?p ?o WHERE { ?s <%sidentifier> "%s" . ?s a <%sAusNCObject> . ?s ?p ?o }`, dcTerms, literalEscapes.Replace(item.item), ausNC)
	table, err := c.sparql(ctx, item.collection, query, transport.Harmless)
	if err != nil || !slices.Equal(table.Columns, []string{"s", "p", "o"}) {
		return nil
	}
	values := map[string][]string{}
	for _, row := range table.Rows {
		if row[0] != table.Rows[0][0] {
			return nil
		}
		if !slices.Contains(values[row[1]], row[2]) {
			values[row[1]] = append(values[row[1]], row[2])
		}
	}
	return values
}
