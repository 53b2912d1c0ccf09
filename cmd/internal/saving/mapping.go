package saving

import (
	"errors"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/fsutil"
)

// ReadMapping reads the file of a --mapping.
func ReadMapping(console *cli.Streams, path string) (*crosswalk.Mapping, error) {
	input, name, err := console.OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	source, err := fsutil.ReadText(input, name)
	if err != nil {
		return nil, err
	}
	mapping, err := crosswalk.ParseMapping(source, name)
	if err != nil {
		return nil, cli.WithCode(cli.ExitUsage, err)
	}
	return mapping, nil
}

// AsUsage gives a mapping that does not fit the types the exit code of one that does not parse.
func AsUsage(err error) error {
	if _, is := errors.AsType[*crosswalk.MappingError](err); is {
		return cli.WithCode(cli.ExitUsage, err)
	}
	return err
}
