package jsonschema

import (
	"fmt"
	"reflect"
	"sync"
	"time"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
)

// The library tries every alternative in full. Where several go down into the same member, as the levels of an
// archive's hierarchy do, each level multiplies the time. A judge has it check such a member once.

// The verdicts of $dynamicRef and $recursiveRef depend on the way taken, and so cannot be remembered.
// A check that follows more of them than this for each value is multiplying, and ends when its time is up.
const (
	dynamicFollowsPerValue = 10
	dynamicTime            = 250 * time.Millisecond
)

// judge runs the library's checks for one schema.
type judge struct {
	isDynamic, remembers, backtracks bool
	// isSettled stops a subschema that is compiled later from changing those under a running check.
	isSettled bool

	// The library hands an extension no state, so checks that need some take turns.
	turn        sync.Mutex
	verdicts    map[judged]error
	undecided   map[string]bool
	followsLeft int
	deadline    time.Time
}

// judged is a schema with one object or array, which is known by its address.
type judged struct {
	schema *library.Schema
	value  uintptr
}

// validate also gives the texts that a pattern could not be matched against in time.
func (j *judge) validate(validator *library.Schema, content *record.Node) (undecided map[string]bool, err error) {
	if j.isDynamic || j.remembers || j.backtracks {
		j.turn.Lock()
		defer j.turn.Unlock()
		undecided = map[string]bool{}
		j.verdicts, j.undecided = map[judged]error{}, undecided
		defer func() { j.verdicts, j.undecided = nil, nil }()
	}
	if j.isDynamic {
		j.followsLeft, j.deadline = dynamicFollowsPerValue*countValues(content), time.Now().Add(dynamicTime)
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return undecided, validator.Validate(plain(content))
}

func countValues(node *record.Node) int {
	count := 1
	for _, child := range node.Children() {
		count += countValues(child)
	}
	return count
}

// dynamicFollows is the extension that counts dynamic references as they are followed.
type dynamicFollows struct{ judge *judge }

func (d dynamicFollows) Compile(_ library.CompilerContext, keywords map[string]any) (library.ExtSchema, error) {
	var count library.ExtSchema
	if !d.judge.isSettled && (keywords["$dynamicRef"] != nil || keywords["$recursiveRef"] != nil) {
		d.judge.isDynamic, count = true, d
	}
	return count, nil
}

func (d dynamicFollows) Validate(library.ValidationContext, any) error {
	d.judge.followsLeft--
	if d.judge.followsLeft < 0 && time.Now().After(d.judge.deadline) {
		// The library has no other way to stop.
		panic(fmt.Sprintf("the schema's dynamic references multiply with each level, and take more than the limit of %v; use $ref in their place", dynamicTime))
	}
	return nil
}

// remembered stands in for the schema of a member or an item.
type remembered struct {
	judge  *judge
	schema *library.Schema
}

func (r remembered) Validate(context library.ValidationContext, value any) error {
	container := reflect.ValueOf(value)
	if kind := container.Kind(); kind != reflect.Map && kind != reflect.Slice || container.Len() == 0 {
		return context.Validate(r.schema, "", value, "")
	}
	key := judged{r.schema, container.Pointer()}
	verdict, isKnown := r.judge.verdicts[key]
	if !isKnown {
		verdict = context.Validate(r.schema, "", value, "")
		r.judge.verdicts[key] = verdict
	}
	return verdict
}

// remember puts a memory before each schema that has several ways down. Other schemas pay nothing.
func (j *judge) remember(subschemas []*library.Schema) {
	j.isSettled = true
	if j.isDynamic {
		return
	}
	ways := map[*library.Schema]int{}
	for _, next := range subschemas {
		replaceBelow(next, func(below *library.Schema) *library.Schema {
			if waysDown(below, ways) < 2 {
				return below
			}
			j.remembers = true
			return &library.Schema{
				Location: below.Location, Extensions: map[string]library.ExtSchema{"": remembered{j, below}},
				MinProperties: -1, MaxProperties: -1, MinItems: -1, MaxItems: -1, MinLength: -1, MaxLength: -1,
			}
		})
	}
}

// waysDown is how many schemas one member or item may meet under s: 0, 1, or 2 for more.
func waysDown(s *library.Schema, known map[*library.Schema]int) int {
	if ways, isKnown := known[s]; isKnown {
		return ways
	}
	known[s] = 0
	ways := len(s.PatternProperties)
	_, hasAdditional := s.AdditionalProperties.(*library.Schema)
	for _, goesDown := range []bool{
		len(s.Properties) > 0 || hasAdditional || s.Items != nil || s.Items2020 != nil || len(s.PrefixItems) > 0,
		s.Contains != nil, s.UnevaluatedProperties != nil || s.UnevaluatedItems != nil,
	} {
		if goesDown {
			ways++
		}
	}
	for _, applied := range appliedInPlace(s) {
		ways += waysDown(applied, known)
	}
	known[s] = min(ways, 2)
	return known[s]
}
