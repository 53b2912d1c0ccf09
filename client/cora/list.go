package cora

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"

	"kartotek/schema/cora"
)

const (
	fetchingDefinitions = "Fetching the definitions"
	// maxParallel is how many requests are made at a time.
	maxParallel = 6
)

// decodeFunc reads a list's next entry into a value, as encoding/json does.
type decodeFunc func(entry any) error

// eachDefinition streams the list of a type. Forms can do without some types, and those need not be readable.
func (c *Client) eachDefinition(ctx context.Context, recordType string, progress io.Writer, visit func(decodeFunc) error) error {
	list := fetching(typePath(recordType), listJSON)
	list.streamed, list.Limit = true, cora.MaxPoolBytes
	got, err := c.call(ctx, list)
	if err != nil {
		return err
	}
	if !got.OK() {
		isVital := slices.Contains([]string{"recordType", "validationType", "metadata"}, recordType)
		needsSignIn := got.Status == http.StatusUnauthorized && slices.Contains(missedTypes, recordType)
		if !isVital && !needsSignIn && (got.isMissing() || got.isDenied()) {
			return nil
		}
		return c.failure(got, "read the definitions of the type "+recordType)
	}
	defer got.stream.Close()
	err = eachEntry(io.TeeReader(got.stream, progress), visit)
	if errors.Is(err, errNotList) {
		return c.http.Unexpected(got.Reply, "")
	}
	return err
}

var errNotList = errors.New("not a list of records")

// entryReader keeps a decoder from taking in more than a definition's limit for one entry.
type entryReader struct {
	input       io.Reader
	start, read int64
}

func (r *entryReader) Read(buffer []byte) (int, error) {
	room := r.start + cora.MaxDefinitionBytes - r.read
	if room <= 0 {
		return 0, fmt.Errorf("the server has a definition larger than the limit of %d MB; tell its administrator", cora.MaxDefinitionBytes>>20)
	}
	n, err := r.input.Read(buffer[:min(int64(len(buffer)), room)])
	r.read += int64(n)
	return n, err
}

// eachEntry holds one entry of a dataList at a time. The errors of input and visit come back as they are.
func eachEntry(input io.Reader, visit func(decodeFunc) error) error {
	entry := &entryReader{input: input}
	decoder := json.NewDecoder(entry)
	err := enter(decoder, "dataList")
	if err == nil {
		err = enter(decoder, "data")
	}
	if err == nil {
		err = expect(decoder, '[')
	}
	for err == nil && decoder.More() {
		entry.start = decoder.InputOffset()
		err = visit(decoder.Decode)
	}
	if err == nil {
		err = expect(decoder, ']')
	}
	_, isSyntax := errors.AsType[*json.SyntaxError](err)
	_, isShape := errors.AsType[*json.UnmarshalTypeError](err)
	if isSyntax || isShape || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errNotList
	}
	if err == nil {
		// Read to its end, the connection can be used again.
		_, err = io.Copy(io.Discard, input)
	}
	return err
}

// enter moves into an object, and on to the value of one of its members.
func enter(decoder *json.Decoder, member string) error {
	if err := expect(decoder, '{'); err != nil {
		return err
	}
	for {
		name, err := decoder.Token()
		switch {
		case err != nil || name == member:
			return err
		case name == json.Delim('}'):
			return errNotList
		}
		if err := decoder.Decode(&json.RawMessage{}); err != nil {
			return err
		}
	}
}

func expect(decoder *json.Decoder, delimiter json.Delim) error {
	token, err := decoder.Token()
	if err == nil && token != delimiter {
		return errNotList
	}
	return err
}
