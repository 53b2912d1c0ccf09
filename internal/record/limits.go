package record

import "fmt"

// Limits on one JSON document.
const (
	MaxBytes = 64 << 20
	MaxDepth = 500
	// MaxValues bounds memory, as MaxBytes does not: a value of two bytes takes a hundred times that as a Node.
	MaxValues = 2_000_000
)

// MaxRecordValues is lower than MaxValues, which a whole page of records must fit in. A save holds
// several versions of a record, and a description of each value that changes.
const MaxRecordValues = 500_000

// MaxPathSteps is the depths of a record's values added up. Each change has its path, so this bounds a record that is both deep and wide.
// A name counts one step more for each bytesInStep of its length.
const MaxPathSteps = 2_000_000

const bytesInStep = 32

// Excess says which limit a record passes once it is written as JSON, or gives "".
// A Group counts as Cora's JSON has it. The words continue a sentence about the record.
func Excess(n *Node) string {
	if n == nil {
		return ""
	}
	var e extent
	e.add(n, 0, 0, n.kind == Group)
	switch {
	case e.depth > MaxDepth:
		return fmt.Sprintf("is nested deeper than the limit of %d levels", MaxDepth)
	case e.values > MaxRecordValues:
		return fmt.Sprintf("has more than the limit of %d values; split it", MaxRecordValues)
	case e.steps > MaxPathSteps:
		return fmt.Sprintf("has too many values too deep down: their depths add up to more than the limit of %d", MaxPathSteps)
	// Escapes can make a text six times as long.
	case e.bytes > MaxBytes, e.bytes > MaxBytes/8 && max(len(n.JSON()), e.bytes) > MaxBytes:
		return fmt.Sprintf("is larger than the limit of %d MB; split it", MaxBytes>>20)
	}
	return ""
}

// extent has the least bytes that the JSON can take.
type extent struct{ bytes, values, depth, steps int }

func (e *extent) add(n *Node, depth, steps int, isElement bool) {
	e.bytes, e.values, e.steps = e.bytes+len(n.name)+len(n.text), e.values+1, e.steps+steps
	if isElement {
		e.bytes, e.values, depth = e.bytes+len(`{"name":"","value":""}`), e.values+2+len(n.attrs), depth+1
		if n.repeatID != "" {
			e.bytes, e.values = e.bytes+len(`,"repeatId":""`)+len(n.repeatID), e.values+1
		}
		if len(n.attrs) > 0 {
			e.values, e.depth = e.values+1, max(e.depth, depth+1)
		}
	}
	if n.IsContainer() {
		depth++
	}
	e.depth = max(e.depth, depth)
	for _, child := range n.children {
		e.add(child, depth, steps+1+len(child.name)/bytesInStep, n.kind == Group)
	}
}
