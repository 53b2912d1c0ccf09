package terminal

import (
	"bytes"
	"slices"
	"sync"
	"time"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
)

// How long the rest of something is waited for. A lone ESC is most likely the key itself.
const (
	escapeWait = 40 * time.Millisecond
	restWait   = time.Second
	pasteWait  = 2 * time.Second
	// burstWait is less than the gap between two keys, and more than that between two parts of a paste without brackets.
	burstWait = 5 * time.Millisecond
)

// ReplacementStandIn is a non-character that carries U+FFFD past Bubble Tea, which would drop it.
const ReplacementStandIn = '\uFDD0'

// heldStandIn, another, keeps the place of text that goes round Bubble Tea.
const heldStandIn = '\uFDD1'

// maxBurst bounds the keys that one message is taken apart into.
const maxBurst = 1 << 20

var (
	PasteStart = []byte("\x1b[200~")
	PasteEnd   = []byte("\x1b[201~")
)

// KeyStream mends what a terminal sends before Bubble Tea parses it, which it does
// one read at a time: a character or a key that is split between two is lost.
type KeyStream struct {
	Source func([]byte) (int, error)
	// Ready reports whether more arrives within a time.
	Ready   func(time.Duration) bool
	pasting bool
	Held    *HeldText
}

// maxSequence is longer than any key's escape sequence.
const maxSequence = 24

// Read holds back the bulk of a long text. Bubble Tea would copy all of a paste at each
// read, and make a message, and so a frame and a draft, of each word that has no brackets.
func (s *KeyStream) Read(buffer []byte) (int, error) {
	// Latin-1 doubles in size, and the buffer is never filled: Bubble Tea would wait for more.
	size := max((len(buffer)-len(PasteEnd)-utf8.RuneLen(heldStandIn)-1)/2-maxSequence, 1)
	var bulk, data []byte
	var err error
	for {
		wasPasting := s.pasting
		data, err = s.readWhole(size)
		isInPaste := wasPasting && !bytes.Contains(data, PasteEnd)
		isInBurst := !wasPasting && (bulk != nil || len(data) >= size) && !slices.ContainsFunc(data, isCommand)
		if err != nil || !isInPaste && !isInBurst {
			break
		}
		bulk, data = append(bulk, asUTF8(data)...), nil
		if isInBurst && (len(bulk) > maxBurst || !s.Ready(burstWait)) {
			break
		}
	}
	n := 0
	if bulk != nil {
		s.Held.add(string(bulk))
		n = copy(buffer, string(heldStandIn))
	}
	return n + copy(buffer[n:], asUTF8(data)), err
}

// isCommand reports whether a byte is of a key that is no part of text.
func isCommand(b byte) bool { return b < ' ' && b != '\r' && b != '\n' && b != '\t' || b == 0x7F }

// readWhole reads up to size bytes, and then the rest of the character or key that they end in.
func (s *KeyStream) readWhole(size int) ([]byte, error) {
	data := make([]byte, size)
	n, err := s.Source(data)
	data = data[:n]
	for extra := 0; err == nil && extra < maxSequence; extra++ {
		wait := s.waitFor(data)
		if wait == 0 || !s.Ready(wait) {
			break
		}
		var next [1]byte
		n, err = s.Source(next[:])
		data = append(data, next[:n]...)
	}
	if start, end := bytes.LastIndex(data, PasteStart), bytes.LastIndex(data, PasteEnd); start != end {
		s.pasting = start > end
	}
	// Without its end marker a paste would swallow every later key, ctrl+c too.
	if s.pasting && err == nil && !s.Ready(pasteWait) {
		data, s.pasting = append(data, PasteEnd...), false
	}
	return data, err
}

// waitFor says how long to wait for the rest of what data ends in; 0 if it is whole.
func (s *KeyStream) waitFor(data []byte) time.Duration {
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
		} else if r == utf8.RuneError || r == heldStandIn {
			r = ReplacementStandIn
		}
		converted, data = utf8.AppendRune(converted, r), data[size:]
	}
	return converted
}

// HeldText is what a keyStream has held back, in order, for the model's goroutine.
type HeldText struct {
	mutex sync.Mutex
	texts []string
}

func (h *HeldText) add(text string) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.texts = append(h.texts, text)
}

// Restore is a filter for Bubble Tea that puts each text back in its key.
func (h *HeldText) Restore(_ tea.Model, message tea.Msg) tea.Msg {
	key, _ := message.(tea.KeyMsg)
	at := slices.Index(key.Runes, heldStandIn)
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if at < 0 || len(h.texts) == 0 {
		return message
	}
	key.Runes = slices.Concat(key.Runes[:at], []rune(h.texts[0]), key.Runes[at+1:])
	h.texts = slices.Delete(h.texts, 0, 1)
	return key
}
