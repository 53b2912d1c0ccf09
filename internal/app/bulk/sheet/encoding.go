package sheet

import (
	"errors"
	"fmt"
	"io"

	"kartotek/internal/charset"
)

// decode gives the file as UTF-8, and a note if its encoding was a guess.
func decode(file *io.SectionReader, head []byte, name, encoding string) (io.Reader, string, error) {
	decoded, detected, err := charset.Open(file, head, encoding)
	switch {
	case errors.Is(err, charset.ErrBinary):
		return nil, "", refusal(name, "a binary file")
	case err != nil:
		return nil, "", fmt.Errorf("%s: %w", name, err)
	case detected != "":
		return decoded, "read as " + detected, nil
	}
	return decoded, "", nil
}
