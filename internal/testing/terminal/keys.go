//go:build unix

package terminal

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The bits of xterm's modifier parameter.
const (
	shift = 1 << iota
	alt
	ctrl
)

// controllable is the characters that ctrl turns into a control character.
const controllable = `@abcdefghijklmnopqrstuvwxyz[\]^_`

var (
	modifierNames = map[string]int{"shift": shift, "alt": alt, "ctrl": ctrl}
	characterKeys = map[string]string{"enter": "\r", "tab": "\t", "esc": "\x1b", "backspace": "\x7f", "space": " "}
	// letterKeys end in a letter, and numberKeys in a number and a tilde.
	letterKeys = map[string]string{
		"up": "[A", "down": "[B", "right": "[C", "left": "[D", "home": "[H", "end": "[F",
		"f1": "OP", "f2": "OQ", "f3": "OR", "f4": "OS",
	}
	numberKeys = map[string]int{
		"insert": 2, "delete": 3, "pgup": 5, "pgdown": 6,
		"f5": 15, "f6": 17, "f7": 18, "f8": 19, "f9": 20, "f10": 21, "f11": 23, "f12": 24,
	}
)

// encode returns what xterm sends for a key.
func encode(key string) (sequence string, known bool) {
	modifiers := 0
	for {
		name, rest, found := strings.Cut(key, "+")
		if !found || modifierNames[name] == 0 {
			break
		}
		modifiers, key = modifiers|modifierNames[name], rest
	}
	letter, number := letterKeys[key], numberKeys[key]
	switch {
	case letter != "" && modifiers == 0:
		return "\x1b" + letter, true
	case letter != "":
		return fmt.Sprintf("\x1b[1;%d%s", modifiers+1, letter[1:]), true
	case number != 0 && modifiers == 0:
		return fmt.Sprintf("\x1b[%d~", number), true
	case number != 0:
		return fmt.Sprintf("\x1b[%d;%d~", number, modifiers+1), true
	}
	sequence, known = encodeCharacter(key, modifiers&^alt)
	if modifiers&alt != 0 {
		sequence = "\x1b" + sequence
	}
	return sequence, known
}

func encodeCharacter(key string, modifiers int) (sequence string, known bool) {
	switch {
	case modifiers == shift && key == "tab":
		return "\x1b[Z", true
	case modifiers == ctrl && key == "space":
		return "\x00", true
	case modifiers == ctrl && len(key) == 1 && strings.Contains(controllable, key):
		return string(rune(key[0] & 0x1f)), true
	case modifiers != 0:
		return "", false
	case characterKeys[key] != "":
		return characterKeys[key], true
	}
	return key, utf8.RuneCountInString(key) == 1
}
