package cora

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

// Limits on a pool, once it is unpacked. Alvin's is about 30 MB.
const (
	MaxPoolBytes       = 256 << 20
	MaxDefinitionBytes = 8 << 20
)

// poolLine is one line of a pool file.
type poolLine struct {
	Type string `json:"type"`
	ID   string `json:"id"`
	Data Data   `json:"data"`
}

// ReadPool reads a pool file: a definition a line, plain or gzipped.
func ReadPool(input io.Reader) (*Pool, error) {
	pool := NewPool()
	if err := eachDefinition(input, func(line *poolLine) { pool.Add(line.Type, &line.Data) }); err != nil {
		return nil, err
	}
	if len(pool.ValidationTypes) == 0 {
		return nil, hint.With(errors.New("the pool has no validation types"), "%s writes a whole one", hint.Command("cora pool"))
	}
	return pool, nil
}

func eachDefinition(input io.Reader, visit func(*poolLine)) error {
	buffered := bufio.NewReader(input)
	input = buffered
	if magic, _ := buffered.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return errors.New("the pool is a damaged gzip file; get it again")
		}
		input = unpacked
	}
	limited := &io.LimitedReader{R: input, N: MaxPoolBytes}
	var fault error
	err := fsutil.EachLine(limited, "the pool", func(number int, text string) bool {
		var line poolLine
		if len(text) > MaxDefinitionBytes {
			fault = fmt.Errorf("line %d of the pool is longer than the limit of %d MB for one definition", number, MaxDefinitionBytes>>20)
			return false
		}
		if json.Unmarshal([]byte(strings.TrimPrefix(text, "\uFEFF")), &line) != nil || line.Type == "" || line.Data.Name == "" {
			fault = hint.With(fmt.Errorf(`line %d of the pool is not a definition such as {"type":…,"id":…,"data":…}`, number),
				"%s writes that format", hint.Command("cora pool"))
			return false
		}
		visit(&line)
		return true
	})
	if limited.N == 0 {
		return fmt.Errorf("the pool is larger than the limit of %d MB", MaxPoolBytes>>20)
	}
	if err != nil {
		return err
	}
	return fault
}

// SlimPool rewrites a pool file, gzipped, without who made each definition and when.
func SlimPool(input io.Reader) ([]byte, error) {
	var slim bytes.Buffer
	packer := gzip.NewWriter(&slim)
	encoder := json.NewEncoder(packer)
	var writeErr error
	err := eachDefinition(input, func(line *poolLine) {
		if info := line.Data.child(recordInfo); info != &noData {
			info.Children = slices.DeleteFunc(info.Children, func(d Data) bool {
				return d.Name != infoID && (d.Name != infoDataDivider || line.Type != "validationType")
			})
		}
		writeErr = errors.Join(writeErr, encoder.Encode(line))
	})
	if err := errors.Join(err, writeErr, packer.Close()); err != nil {
		return nil, err
	}
	return slim.Bytes(), nil
}

// A field that is added needs no new number, and an upgrade then leaves the cache usable while the server is out of reach.
const cacheHeader = "kartotek cora definitions 2\n"

// WriteCache writes the pool in a form that is quick to read.
func (p *Pool) WriteCache(output io.Writer) error {
	if _, err := io.WriteString(output, cacheHeader); err != nil {
		return err
	}
	return gob.NewEncoder(output).Encode(p.definitions)
}

// ReadCache reads what this version's WriteCache wrote.
func ReadCache(data []byte) (*Pool, error) {
	encoded, isOurs := bytes.CutPrefix(data, []byte(cacheHeader))
	if !isOurs {
		return nil, errors.New("the cached definitions are from another version")
	}
	pool := NewPool()
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&pool.definitions); err != nil {
		return nil, fmt.Errorf("the cached definitions are damaged: %w", err)
	}
	return pool, nil
}
