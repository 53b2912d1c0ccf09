package sheet

import "io"

func openXLSX(_ *io.SectionReader, name string, _ Options) (Reader, error) {
	return nil, refusal(name, "a zip archive")
}
