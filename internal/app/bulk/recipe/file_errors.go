package recipe

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/internal/tomlscan"
)

var (
	topKeys  = []string{"format", "where", "step"}
	stepKeys = []string{"do", "path", "value", "find", "regex", "variants", "with", "from", "to", "if"}
)

func (d decoder) atLine(err error, line int) error {
	return fmt.Errorf("%s, line %d: %w", d.name, line, err)
}

// atKey names the line of a key in a step, or of the step's heading for the key "". Step 0 is the top of the file.
func (d decoder) atKey(err error, step int, key string) error {
	statements, _ := tomlscan.Scan(d.source)
	headings := 0
	for _, s := range statements {
		if s.Key == nil {
			headings++
		}
		if headings == step && strings.EqualFold(strings.Join(s.Key, "."), key) {
			return d.atLine(err, s.Line)
		}
	}
	return fmt.Errorf("%s: %w", d.name, err) // the steps are written as inline tables
}

// explain words go-toml's errors, which speak of Go's types.
func (d decoder) explain(err error) error {
	if slip := tomlscan.Check(d.source); slip != nil {
		return d.atLine(slip, slip.Line)
	}
	located, isLocated := errors.AsType[*toml.DecodeError](err)
	if !isLocated || len(located.Key()) == 0 {
		return hint.With(fmt.Errorf("%s is not a recipe", d.name), "start each step with a line [[step]]")
	}
	path := located.Key()
	key, line := strings.ToLower(path[len(path)-1]), tomlscan.ErrorLine(located)
	if _, isUnknown := errors.AsType[*toml.StrictMissingError](err); isUnknown {
		return d.atLine(misplaced(key), line)
	}
	return d.atLine(wrongValue(key), line)
}

func misplaced(key string) error {
	err := fmt.Errorf("%s has no place there", text.Visible(key))
	switch {
	case slices.Contains(stepKeys, key):
		return hint.With(err, "it belongs to a step, so put it below a line [[step]]")
	case slices.Contains(topKeys, key):
		return hint.With(err, "move it above the first [[step]]")
	}
	if nearest := text.Nearest(key, slices.Concat(topKeys, stepKeys)); text.IsNear(key, nearest) {
		return hint.With(err, "did you mean %s?", nearest)
	}
	return hint.With(err, "a recipe has format, where and [[step]], and a step has %s", text.Either(stepKeys))
}

func wrongValue(key string) error {
	switch key {
	case "format":
		return hint.With(errors.New("format must be a whole number"), "write format = %d, without quotes", fileFormat)
	case "step":
		return hint.With(errors.New("this is not a step"), "start each one with a line [[step]]")
	case "regex":
		return hint.With(errors.New("regex must be true or false"), "write it without quotes, and give the pattern as find")
	case "where", "if", "variants":
		return hint.With(fmt.Errorf("%s must be a text or a list of texts", key), `put each in quotes, as in %s = ["one", "two"]`, key)
	}
	if !slices.Contains(stepKeys, key) {
		return misplaced(key)
	}
	return hint.With(fmt.Errorf("%s must be one text", key), `write it like %s = "text", and use a step for each`, key)
}
