// Package reading is what the readers of MODS, RIS and CSL-JSON have in common.
package reading

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"kartotek/internal/charset"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// MaxRecord is the most bytes of one record. A file may have any number of records.
const MaxRecord = 8 << 20

// ErrTooLarge is a record past MaxRecord.
var ErrTooLarge = hint.With(fmt.Errorf("a record is over the limit of %d MiB", MaxRecord>>20), "take it out of the file, or shorten it")

// Open gives the input without its byte order mark, and how it starts.
func Open(input io.Reader) (rest *bufio.Reader, head string, err error) {
	const mark = "\uFEFF"
	rest = bufio.NewReader(charset.NewReader(input))
	start, err := rest.Peek(rest.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, "", err
	}
	head = strings.TrimLeft(string(start), mark)
	_, err = rest.Discard(len(start) - len(head))
	return rest, strings.TrimSpace(head), err
}

// Limited fails with ErrTooLarge once more than a record has been read since Renew.
type Limited struct {
	Source io.Reader
	taken  int
}

// Renew starts the count for the next record.
func (l *Limited) Renew() { l.taken = 0 }

func (l *Limited) Read(buffer []byte) (int, error) {
	if l.taken > MaxRecord {
		return 0, ErrTooLarge
	}
	// Short reads keep a decoder from taking much of the next record on this one's count.
	n, err := l.Source.Read(buffer[:min(len(buffer), 4096)])
	l.taken += n
	return n, err
}

var (
	bibTeX  = text.Pattern(`(?m)^\s*@[A-Za-z]+\s*[{(]`)
	ris     = text.Pattern(`(?m)^TY +-`)
	marc    = text.Pattern(`^\d{5}[a-z]{2}|MARC21/slim|<(\w+:)?leader>`)
	mods    = text.Pattern(`<(\w+:)?mods(Collection)?[\s>]`)
	webPage = text.Pattern(`(?i)^<(!doctype html|html)`)
	tagged  = text.Pattern(`(?m)^(PMID- |%0 |PT [A-Z]\s)|<xml>\s*<records>`)
)

// NotFormat is the error for a file that is not in the format wanted. It says what the file is, going by its head.
func NotFormat(wanted, head string) error {
	const export = "export the references again as RIS, CSL-JSON or MODS"
	found, advice := "", export
	switch {
	case head == "":
		return hint.With(errors.New("the file is empty"), export)
	case webPage().MatchString(head):
		found = "a web page"
	case bibTeX().MatchString(head):
		found, advice = "BibTeX", "convert it with `pandoc -f biblatex -t csljson FILE -o references.json`, or export it again as RIS"
	case tagged().MatchString(head):
		found = "an export in the format of EndNote, PubMed or Web of Science"
	case ris().MatchString(head):
		found, advice = "RIS", "import it as RIS"
	case mods().MatchString(head):
		found, advice = "MODS", "import it as MODS"
	case marc().MatchString(head):
		found, advice = "MARC", "import it as MARC"
	case head[0] == '[', head[0] == '{':
		found, advice = "JSON", "import it as CSL-JSON, if that is what it holds"
	}
	if found == "" || found == wanted {
		return hint.With(fmt.Errorf("the file has no record in %s", wanted), export)
	}
	return hint.With(fmt.Errorf("the file is %s, not %s", found, wanted), "%s", advice)
}
