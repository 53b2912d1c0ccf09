package listing

import (
	"context"
	"strconv"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

type bucketLine struct {
	Path   string `json:"path"`
	Value  string `json:"value"`
	Count  int    `json:"count"`
	Filter string `json:"filter"`
}

func (o Search) printFacets(ctx context.Context, console *cli.Streams, s *session.Session, query client.Query) error {
	paths := make([]record.Path, len(o.Facets))
	for i, written := range o.Facets {
		// A field of that name is /type.
		if written != "type" {
			paths[i] = record.ParsePath(written)
		}
	}
	counts, err := s.Facets(ctx, query, paths)
	if err != nil {
		return err
	}
	console.TellNote(counts.Note)
	var rows [][]string
	for i, facet := range counts.Facets {
		if facet.Counted > 0 {
			console.Tell("%s is counted among the first %d hits only", o.Facets[i], facet.Counted)
		} else if len(facet.Buckets) == 0 {
			console.Tell("No hit has a value at %s", o.Facets[i])
		}
		if facet.MayBeCut {
			console.Tell("%s may have more values than the %d commonest; narrow the search to see the others", o.Facets[i], facet.ValueCount())
		}
		if !o.All {
			facet.Buckets = facet.Buckets[:min(len(facet.Buckets), o.Limit)]
		}
		for _, bucket := range facet.Buckets {
			if o.AsJSON {
				console.PrintJSON(bucketLine{o.Facets[i], bucket.Value, bucket.Count, bucket.Filter})
				continue
			}
			// A script reads the value back from the table.
			if cli.IsTerminal(console.Stdout) {
				bucket.Value = text.RevealedIfStray(bucket.Value)
			}
			rows = append(rows, []string{o.Facets[i], strconv.Itoa(bucket.Count), bucket.Value, bucket.Filter})
		}
	}
	console.PrintTable(rows)
	return nil
}
