package recipe

import (
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

const fileFormat = 1

type file struct {
	Format int        `toml:"format"`
	Where  any        `toml:"where,omitempty"`
	Steps  []fileStep `toml:"step"`
}

// fileStep takes a number or a boolean for a text, and a lone text for a list, as people write them.
type fileStep struct {
	Do       string  `toml:"do"`
	Path     string  `toml:"path,omitempty"`
	Value    scalar  `toml:"value,omitempty"`
	Find     scalar  `toml:"find,omitempty"`
	Regex    bool    `toml:"regex,omitempty"`
	Variants any     `toml:"variants,omitempty"`
	With     *scalar `toml:"with"`
	From     string  `toml:"from,omitempty"`
	To       string  `toml:"to,omitempty"`
	If       any     `toml:"if,omitempty"`
}

// scalar keeps a value as it was spelt, so that 1.10 stays 1.10.
type scalar string

func (s *scalar) UnmarshalText(written []byte) error {
	*s = scalar(written)
	return nil
}

// texts reads a key that takes a text or a list of them.
func texts(written any) (all []string, isValid bool) {
	switch written := written.(type) {
	case nil:
		return nil, true
	case string:
		return []string{written}, true
	case []any:
		all = make([]string, len(written))
		for i, item := range written {
			if all[i], isValid = item.(string); !isValid {
				return nil, false
			}
		}
		return all, true
	}
	return nil, false
}

// Read reads a recipe file, and checks it. The name is for messages.
func Read(input io.Reader, name string) (Recipe, error) {
	source, err := fsutil.ReadText(input, name)
	if err != nil {
		return Recipe{}, err
	}
	return decoder{strings.TrimPrefix(source, "\uFEFF"), name}.decode()
}

type decoder struct{ source, name string }

func (d decoder) decode() (read Recipe, err error) {
	var f file
	err = toml.NewDecoder(strings.NewReader(d.source)).DisallowUnknownFields().Decode(&f)
	if f.Format > fileFormat {
		newer := fmt.Errorf("the recipe is in format %d, and this kartotek reads up to format %d", f.Format, fileFormat)
		return Recipe{}, d.atKey(hint.With(newer, "upgrade kartotek"), 0, "format")
	}
	if err != nil {
		return Recipe{}, d.explain(err)
	}
	var isValid bool
	if read.Where, isValid = texts(f.Where); !isValid {
		return Recipe{}, d.atKey(wrongValue("where"), 0, "where")
	}
	if _, err := parseConditions(read.Where); err != nil {
		return Recipe{}, d.atKey(err, 0, "where")
	}
	for i, written := range f.Steps {
		s, err := d.step(written, i+1)
		if err != nil {
			return Recipe{}, err
		}
		read.Steps = append(read.Steps, s)
	}
	if _, err := read.Compile(); err != nil {
		return Recipe{}, hint.With(fmt.Errorf("%s is not a recipe: %w", d.name, err), "start each step with a line [[step]]")
	}
	return read, nil
}

func (d decoder) step(s fileStep, number int) (Step, error) {
	do := Verb(strings.Replace(strings.ToLower(s.Do), "normalize", string(Normalise), 1))
	decoded := Step{Do: do, Path: s.Path, Value: string(s.Value), Find: string(s.Find), IsRegex: s.Regex, With: (*string)(s.With), From: s.From, To: s.To}
	var isValid bool
	if decoded.Variants, isValid = texts(s.Variants); !isValid {
		return Step{}, d.atKey(wrongValue("variants"), number, "variants")
	}
	if decoded.If, isValid = texts(s.If); !isValid {
		return Step{}, d.atKey(wrongValue("if"), number, "if")
	}
	if _, err := decoded.compile(); err != nil {
		return Step{}, d.atKey(fmt.Errorf("step %d: %w", number, err), number, "")
	}
	return decoded, nil
}

// TOML is the recipe as a file.
func (r Recipe) TOML() []byte {
	orNothing := func(list []string) any {
		if len(list) == 0 {
			return nil
		}
		return list
	}
	f := file{Format: fileFormat, Where: orNothing(r.Where)}
	for _, s := range r.Steps {
		f.Steps = append(f.Steps, fileStep{
			Do: string(s.Do), Path: s.Path, Value: scalar(s.Value), Find: scalar(s.Find), Regex: s.IsRegex,
			Variants: orNothing(s.Variants), With: (*scalar)(s.With), From: s.From, To: s.To, If: orNothing(s.If),
		})
	}
	encoded, err := toml.Marshal(f)
	if err != nil {
		panic(err) // only a type that TOML cannot hold fails, and these are fixed
	}
	return encoded
}
