package recipe

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/fsutil"
	"kartotek/internal/text"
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

func texts(written any) ([]string, error) {
	switch written := written.(type) {
	case nil:
		return nil, nil
	case string:
		return []string{written}, nil
	case []any:
		all := make([]string, len(written))
		for i, item := range written {
			var isText bool
			all[i], isText = item.(string)
			if !isText {
				return nil, fmt.Errorf("%v needs quotes around it", item)
			}
		}
		return all, nil
	}
	return nil, fmt.Errorf("%v needs quotes around it", written)
}

// Read reads a recipe file, and checks it. The name is for messages.
func Read(input io.Reader, name string) (Recipe, error) {
	source, err := fsutil.ReadText(input, name)
	if err != nil {
		return Recipe{}, err
	}
	read, err := decode(strings.TrimPrefix(source, "\uFEFF"))
	if err == nil {
		_, err = read.Compile()
	}
	if err != nil {
		return Recipe{}, fmt.Errorf("%s is not a recipe: %w", name, err)
	}
	return read, nil
}

func decode(source string) (read Recipe, err error) {
	var f file
	err = toml.NewDecoder(strings.NewReader(source)).DisallowUnknownFields().Decode(&f)
	if f.Format > fileFormat {
		return read, fmt.Errorf("it is in format %d, and this kartotek reads up to format %d; upgrade kartotek", f.Format, fileFormat)
	}
	if err != nil {
		return read, explain(err)
	}
	if read.Where, err = texts(f.Where); err != nil {
		return read, err
	}
	for _, s := range f.Steps {
		do := Verb(strings.Replace(strings.ToLower(s.Do), "normalize", string(Normalise), 1))
		decoded := Step{Do: do, Path: s.Path, Value: string(s.Value), Find: string(s.Find), IsRegex: s.Regex, With: (*string)(s.With), From: s.From, To: s.To}
		var variantsErr error
		decoded.Variants, variantsErr = texts(s.Variants)
		if decoded.If, err = texts(s.If); cmp.Or(err, variantsErr) != nil {
			return read, cmp.Or(err, variantsErr)
		}
		read.Steps = append(read.Steps, decoded)
	}
	return read, nil
}

func explain(err error) error {
	if strict, is := errors.AsType[*toml.StrictMissingError](err); is {
		line, _ := strict.Errors[0].Position()
		key := strict.Errors[0].Key()
		known := []string{"format", "where", "step", "do", "path", "value", "find", "regex", "variants", "with", "from", "to", "if"}
		return fmt.Errorf("line %d: %s has no place there; did you mean %s?", line, key[len(key)-1], text.Nearest(key[len(key)-1], known))
	}
	if syntax, is := errors.AsType[*toml.DecodeError](err); is {
		line, _ := syntax.Position()
		// DecodeError gives its message only as text, after the library's name.
		return fmt.Errorf("line %d: %s", line, strings.TrimPrefix(err.Error(), "toml: "))
	}
	return err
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
