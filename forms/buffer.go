package forms

import (
	"strings"
	"unicode"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/rivo/uniseg"
)

// Buffer is text being edited, by grapheme. It holds any text unchanged, which
// the widgets of bubbles do not, and a copy of it shares nothing.
type Buffer struct {
	text   string
	cursor int // in bytes
	// Multiline keeps pasted line breaks; otherwise they become spaces.
	Multiline bool
	Masked    bool
}

// NewBuffer puts the cursor at the end of the text.
func NewBuffer(text string) Buffer { return Buffer{text: text, cursor: len(text)} }

// Text is the buffer's content.
func (b *Buffer) Text() string { return b.text }

// EditingKey is a key that works wherever text is typed.
type EditingKey struct {
	Keys  []string
	Label string
	move  func(*Buffer) int
	// deletes is set when the text between the cursor and where it would move is removed.
	deletes bool
	kills   bool
}

// EditingKeys lists them all.
var EditingKeys = []EditingKey{
	{[]string{"left", "ctrl+b"}, "One character back", (*Buffer).previous, false, false},
	{[]string{"right", "ctrl+f"}, "One character on", (*Buffer).next, false, false},
	{[]string{"ctrl+left", "alt+left", "alt+b"}, "One word back", (*Buffer).previousWord, false, false},
	{[]string{"ctrl+right", "alt+right", "alt+f"}, "One word on", (*Buffer).nextWord, false, false},
	{[]string{"home", "ctrl+a"}, "To the start of the line", (*Buffer).lineStart, false, false},
	{[]string{"end", "ctrl+e"}, "To the end of the line", (*Buffer).lineEnd, false, false},
	{[]string{"backspace", "ctrl+h"}, "Delete the character before", (*Buffer).previous, true, false},
	{[]string{"delete", "ctrl+d"}, "Delete the character after", (*Buffer).next, true, false},
	{[]string{"ctrl+w", "alt+backspace"}, "Delete the word before", (*Buffer).previousWord, true, true},
	{[]string{"alt+d"}, "Delete the word after", (*Buffer).nextWord, true, true},
	{[]string{"ctrl+u"}, "Delete to the start of the line", (*Buffer).lineStart, true, true},
	{[]string{"ctrl+k"}, "Delete to the end of the line", (*Buffer).lineEnd, true, true},
	// The screen keeps that text, and hands it to the buffer as a paste.
	{[]string{"ctrl+y"}, "Put back the words or line last deleted", func(b *Buffer) int { return b.cursor }, false, false},
}

// Kills gives the text before or after the cursor that a key would delete, if that is to be kept for a yank. A password never is.
func (b *Buffer) Kills(key tea.KeyMsg) (before, after string) {
	command := editingKey(key)
	if b == nil || b.Masked || command == nil || !command.kills {
		return "", ""
	}
	target := command.move(b)
	return b.text[min(target, b.cursor):b.cursor], b.text[b.cursor:max(target, b.cursor)]
}

// Typed is the text that a key inserts, or "". Its name plays no part, so the
// letters of "end" never act as that key.
func Typed(key tea.KeyMsg) string {
	switch {
	case key.Alt:
		return ""
	case key.Type == tea.KeySpace:
		return " "
	case key.Type == tea.KeyRunes:
		return string(key.Runes)
	}
	return ""
}

func editingKey(key tea.KeyMsg) *EditingKey {
	if Typed(key) != "" {
		return nil
	}
	pressed := key.String()
	for i := range EditingKeys {
		for _, name := range EditingKeys[i].Keys {
			if name == pressed {
				return &EditingKeys[i]
			}
		}
	}
	return nil
}

// IsEditingKey reports whether a Buffer takes the key as a command.
func IsEditingKey(key tea.KeyMsg) bool { return editingKey(key) != nil }

// Key applies a key, and reports whether it was one for the buffer.
func (b *Buffer) Key(key tea.KeyMsg) bool {
	if typed := Typed(key); typed != "" {
		b.insert(b.adaptLineBreaks(typed))
		return true
	}
	command := editingKey(key)
	if command == nil {
		return false
	}
	target := command.move(b)
	if command.deletes {
		from, to := min(b.cursor, target), max(b.cursor, target)
		b.text, target = b.text[:from]+b.text[to:], from
	}
	b.cursor = target
	return true
}

func (b *Buffer) insert(text string) {
	b.text, b.cursor = b.text[:b.cursor]+text+b.text[b.cursor:], b.cursor+len(text)
}

// adaptLineBreaks makes pasted line breaks, which terminals send as CR, like the buffer's own.
func (b *Buffer) adaptLineBreaks(typed string) string {
	if !strings.ContainsAny(typed, "\r\n") {
		return typed
	}
	typed = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(typed)
	if b.Multiline {
		return strings.ReplaceAll(typed, "\n", b.lineBreak())
	}
	return strings.ReplaceAll(strings.Trim(typed, "\n"), "\n", " ")
}

func (b *Buffer) lineBreak() string {
	if strings.Contains(b.text, "\r\n") {
		return "\r\n"
	}
	return "\n"
}

// graphemeReach is how far back a grapheme is looked for, so that a key costs the same in any text.
const graphemeReach = 512

func (b *Buffer) previous() int {
	at := runeStart(b.text, max(b.cursor-graphemeReach, 0))
	for state := -1; at < b.cursor; {
		var cluster string
		cluster, _, _, state = uniseg.FirstGraphemeClusterInString(b.text[at:b.cursor], state)
		if at+len(cluster) == b.cursor {
			break
		}
		at += len(cluster)
	}
	return at
}

func runeStart(text string, at int) int {
	for at > 0 && at < len(text) && !utf8.RuneStart(text[at]) {
		at--
	}
	return at
}

func (b *Buffer) next() int {
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(b.text[b.cursor:], -1)
	return b.cursor + len(cluster)
}

func inWord(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.M) }

func notInWord(r rune) bool { return !inWord(r) }

func (b *Buffer) previousWord() int {
	return len(strings.TrimRightFunc(strings.TrimRightFunc(b.text[:b.cursor], notInWord), inWord))
}

func (b *Buffer) nextWord() int {
	return len(b.text) - len(strings.TrimLeftFunc(strings.TrimLeftFunc(b.text[b.cursor:], notInWord), inWord))
}

func (b *Buffer) lineStart() int { return strings.LastIndexByte(b.text[:b.cursor], '\n') + 1 }

func (b *Buffer) lineEnd() int {
	rest, _, found := strings.Cut(b.text[b.cursor:], "\n")
	if found {
		rest = strings.TrimSuffix(rest, "\r")
	}
	return b.cursor + len(rest)
}

// moveTo counts from 1 as a record.SyntaxError does, and like Field.Parse from the first character that is not a space.
func (b *Buffer) moveTo(line, column int) {
	b.cursor = len(b.text) - len(strings.TrimLeftFunc(b.text, unicode.IsSpace))
	for range line - 1 {
		b.cursor += strings.IndexByte(b.text[b.cursor:], '\n') + 1
	}
	for range column - 1 {
		_, size := utf8.DecodeRuneInString(b.text[b.cursor:])
		b.cursor += size
	}
}

// IsAtEnd reports whether the cursor is after the text.
func (b *Buffer) IsAtEnd() bool { return b.cursor == len(b.text) }
