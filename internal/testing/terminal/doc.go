// Package terminal runs a program on a pseudo-terminal, types into it and reads
// its screen as a person would see it. It works on Unix only.
package terminal
