package tui

import (
	"bytes"
	"time"
	"unicode/utf8"
)

// How long the rest of something is waited for. A lone ESC is most likely the key itself.
const (
	escapeWait = 40 * time.Millisecond
	restWait   = time.Second
	pasteWait  = 2 * time.Second
)

// replacementStandIn, a non-character, carries U+FFFD past Bubble Tea, which would drop it.
const replacementStandIn = '\uFDD0'

var (
	pasteStart = []byte("\x1b[200~")
	pasteEnd   = []byte("\x1b[201~")
)

// keyStream mends what a terminal sends before Bubble Tea parses it, which it does
// one read at a time: a character or a key that is split between two is lost.
type keyStream struct {
	read func([]byte) (int, error)
	// ready reports whether more arrives within a time.
	ready   func(time.Duration) bool
	pasting bool
}

// maxSequence is longer than any key's escape sequence.
const maxSequence = 24

func (s *keyStream) Read(buffer []byte) (int, error) {
	// Latin-1 doubles in size, and the buffer is never filled: Bubble Tea would wait for more.
	data := make([]byte, max((len(buffer)-len(pasteEnd)-1)/2-maxSequence, 1))
	n, err := s.read(data)
	data = data[:n]
	for extra := 0; err == nil && extra < maxSequence; extra++ {
		wait := s.waitFor(data)
		if wait == 0 || !s.ready(wait) {
			break
		}
		var next [1]byte
		n, err = s.read(next[:])
		data = append(data, next[:n]...)
	}
	if start, end := bytes.LastIndex(data, pasteStart), bytes.LastIndex(data, pasteEnd); start != end {
		s.pasting = start > end
	}
	// Without its end marker a paste would swallow every later key, ctrl+c too.
	if s.pasting && err == nil && !s.ready(pasteWait) {
		data, s.pasting = append(data, pasteEnd...), false
	}
	return copy(buffer, asUTF8(data)), err
}

// waitFor says how long to wait for the rest of what data ends in; 0 if it is whole.
func (s *keyStream) waitFor(data []byte) time.Duration {
	for start := len(data) - 1; start >= max(len(data)-utf8.UTFMax, 0); start-- {
		if utf8.RuneStart(data[start]) {
			if !utf8.FullRune(data[start:]) {
				return restWait
			}
			break
		}
	}
	at := bytes.LastIndexByte(data, '\x1b')
	if at < 0 {
		return 0
	}
	switch rest := data[at+1:]; {
	case len(rest) == 0 && !s.pasting:
		return escapeWait
	case len(rest) == 0, string(rest) == "O", string(rest) == "[[",
		rest[0] == '[' && !bytes.ContainsFunc(rest[1:], func(r rune) bool { return r < '0' || r > '?' }):
		return restWait
	}
	return 0
}

// asUTF8 reads bytes that are not UTF-8 as Latin-1, which older terminals send.
func asUTF8(data []byte) []byte {
	converted := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = rune(data[0])
		} else if r == utf8.RuneError {
			r = replacementStandIn
		}
		converted, data = utf8.AppendRune(converted, r), data[size:]
	}
	return converted
}
