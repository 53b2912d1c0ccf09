package cordra

import (
	"maps"
	"net/http"
	"slices"

	"kartotek/internal/record"
)

type graphNode struct {
	ID    string `json:"id"`
	Label string `json:"label,omitempty"`
}

type graphEdge struct {
	From    string `json:"from"`
	To      string `json:"to"`
	Style   string `json:"style"`
	Pointer string `json:"jsonPointer"`
}

type graphObject struct {
	ID        string       `json:"id"`
	Type      string       `json:"type"`
	JSON      *record.Node `json:"json"`
	CreatedOn int64        `json:"createdOn"`
	CreatedBy string       `json:"createdBy"`
}

type graph struct {
	Nodes   []graphNode            `json:"nodes"`
	Edges   []graphEdge            `json:"edges"`
	Results map[string]graphObject `json:"results"`
}

func (g *graph) add(o *object, label string) {
	if _, isThere := g.Results[o.id]; !isThere {
		g.Nodes = append(g.Nodes, graphNode{o.id, label})
		g.Results[o.id] = graphObject{o.id, o.typeName, o.content, o.metadata.CreatedOn, o.metadata.CreatedBy}
	}
}

func (s *Server) serveRelationships(c *call) reply {
	centre, refusal := s.reach(c, c.rest, mayRead)
	if refusal != nil && refusal.status == http.StatusNotFound {
		return failure(errUnexpected)
	} else if refusal != nil {
		return *refusal
	}
	held, sources := s.rightsOf(c.caller), []*object{centre}
	for _, id := range slices.Sorted(maps.Keys(s.objects)) {
		if o := s.objects[id]; !c.flag("outboundOnly") && o != centre && slices.Contains(o.pointsAt, centre.id) && held.over(o) != mayNot {
			sources = append(sources, o)
		}
	}
	g := graph{Edges: []graphEdge{}, Results: map[string]graphObject{}}
	g.add(centre, centre.id)
	for _, source := range sources {
		marks, err := s.marksOf(source)
		if err != nil {
			return failure(errUnexpected)
		}
		for _, r := range s.references(marks) {
			if target := s.objects[r.id]; target != nil && r.keyword.Member("types") != nil && (source == centre || target == centre) && held.over(target) != mayNot {
				g.add(source, "")
				g.add(target, "")
				g.Edges = append(g.Edges, graphEdge{source.id, target.id, "arrow", r.pointer})
			}
		}
	}
	return ok(encode(g))
}
