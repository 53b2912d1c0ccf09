package hierarchy

import (
	"context"

	"kartotek/client"
)

// AllLevels is the depth of a walk without a bound.
const AllLevels = -1

// Walk visits some records, which are at depth 0, and all that is below them down to a depth, each before its parts.
// It holds only the siblings of the records on the way down, and goes round a cycle once.
func (h *Reader) Walk(ctx context.Context, tops []*Node, maxDepth int, visit func(n *Node, depth int) error) error {
	isAbove := map[string]bool{}
	progress := client.Progress{Doing: "Reading the tree", Unit: "records"}
	quiet := client.WithProgress(ctx, func(client.Progress) {})
	var walk func(nodes []*Node, depth int) error
	walk = func(nodes []*Node, depth int) error {
		for _, n := range nodes {
			if isAbove[n.ID] {
				continue
			}
			progress.Done++
			client.Report(ctx, progress)
			if err := visit(n, depth); err != nil {
				return err
			}
			if depth == maxDepth {
				continue
			}
			children, err := h.Children(quiet, n.ID)
			if err != nil {
				return err
			}
			isAbove[n.ID] = true
			if err := walk(children, depth+1); err != nil {
				return err
			}
			delete(isAbove, n.ID)
		}
		return nil
	}
	return walk(tops, 0)
}
