package main

import (
	"context"
	"strconv"

	"kartotek/client"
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

func (o searchOptions) printFacets(ctx context.Context, console *streams, s *session.Session, query client.Query) error {
	paths := make([]record.Path, len(o.facets))
	for i, written := range o.facets {
		// A field of that name is /type.
		if written != "type" {
			paths[i] = record.ParsePath(written)
		}
	}
	counts, err := s.Facets(ctx, query, paths)
	if err != nil {
		return err
	}
	console.tellNote(counts.Note)
	var rows [][]string
	for i, facet := range counts.Facets {
		if facet.Counted > 0 {
			console.tell("%s is counted among the first %d hits only", o.facets[i], facet.Counted)
		} else if len(facet.Buckets) == 0 {
			console.tell("No hit has a value at %s", o.facets[i])
		}
		if !o.all {
			facet.Buckets = facet.Buckets[:min(len(facet.Buckets), o.limit)]
		}
		for _, bucket := range facet.Buckets {
			if o.asJSON {
				console.printJSON(bucketLine{o.facets[i], bucket.Value, bucket.Count, bucket.Filter})
			} else {
				rows = append(rows, []string{o.facets[i], strconv.Itoa(bucket.Count), bucket.Value, bucket.Filter})
			}
		}
	}
	console.printTable(rows)
	return nil
}

func (s *streams) tellNote(note string) {
	if note != "" {
		s.tell("%s", text.Capitalise(note))
	}
}
