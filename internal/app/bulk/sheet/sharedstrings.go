package sheet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"sort"
)

const (
	blockSize      = 4 << 10
	blocksInMemory = 1024
	cachedBlocks   = 256
)

// sharedStrings is a workbook's string table, which holds nearly all the text of a file that Excel saved.
// Strings are kept in blocks, each after its length. The first blocks stay in memory and the rest go to a temporary file.
type sharedStrings struct {
	blocks []stringBlock
	open   bool // the last block can take more
	count  int
	spill  *os.File
	size   int64
	held   int
	cache  [cachedBlocks]stringBlock
}

type stringBlock struct {
	first  int // the index of its first string
	data   []byte
	offset int64
	length int
}

func (s *sharedStrings) add(text []byte) error {
	if !s.open {
		s.blocks, s.open = append(s.blocks, stringBlock{first: s.count, data: make([]byte, 0, blockSize+256)}), true
	}
	block := &s.blocks[len(s.blocks)-1]
	block.data = append(binary.AppendUvarint(block.data, uint64(len(text))), text...)
	s.count++
	// Strings are found by stepping through their block, so it must not hold very many.
	if len(block.data) < blockSize && s.count-block.first < 256 {
		return nil
	}
	s.open = false
	s.held += cap(block.data)
	if s.held <= blocksInMemory*blockSize {
		return nil
	}
	if err := s.putAway(block); err != nil {
		return tooLargeError(fmt.Sprintf("its text needs a temporary file (%v); make room there, or save the sheet as CSV", err))
	}
	return nil
}

func (s *sharedStrings) putAway(block *stringBlock) (err error) {
	if s.spill == nil {
		if s.spill, err = os.CreateTemp("", "kartotek-sheet-*"); err != nil {
			return err
		}
		// Where an open file can be removed, a kill then leaves nothing behind.
		_ = os.Remove(s.spill.Name())
	}
	if _, err := s.spill.Write(block.data); err != nil {
		return err
	}
	block.offset, block.length, block.data = s.size, len(block.data), nil
	s.size += int64(block.length)
	return nil
}

func (s *sharedStrings) get(index int) (string, error) {
	if index < 0 || index >= s.count {
		return "", fmt.Errorf("there is no shared string %d", index)
	}
	n := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].first > index }) - 1
	data, err := s.load(n)
	if err != nil {
		return "", err
	}
	for i := s.blocks[n].first; ; i++ {
		length, start := binary.Uvarint(data)
		data = data[start:]
		if i == index {
			return string(data[:length]), nil
		}
		data = data[length:]
	}
}

func (s *sharedStrings) load(n int) ([]byte, error) {
	block, cached := s.blocks[n], &s.cache[n%cachedBlocks]
	if block.data != nil {
		return block.data, nil
	}
	if cached.data != nil && cached.first == block.first {
		return cached.data, nil
	}
	block.data = make([]byte, block.length)
	if _, err := s.spill.ReadAt(block.data, block.offset); err != nil {
		return nil, err
	}
	if block.length <= 4*blockSize {
		*cached = block
	}
	return block.data, nil
}

func (s *sharedStrings) close() error {
	spill := s.spill
	s.spill = nil
	if spill == nil {
		return nil
	}
	err := spill.Close()
	if failed := os.Remove(spill.Name()); !errors.Is(failed, os.ErrNotExist) {
		err = errors.Join(err, failed)
	}
	return err
}
