package javaregex

import (
	"fmt"
	"strings"
)

// backtrackingSource translates for regexp2, and says whether that can mean the same.
func backtrackingSource(tree *node) (source string, exact bool) {
	w := backtrackingWriter{groups: map[int]bool{}, referenced: map[int]bool{}}
	w.survey(tree)
	w.write(tree)
	return w.finish()
}

type backtrackingWriter struct {
	writer
	groups, referenced map[int]bool // by number
	marks              int
}

func (w *backtrackingWriter) survey(n *node) {
	switch n.kind {
	case group:
		w.groups[n.number] = true
	case backReference:
		w.referenced[n.number] = true
	}
	for _, child := range n.children {
		w.survey(child)
	}
}

const never = `(?!)`

func (w *backtrackingWriter) write(n *node) {
	switch n.kind {
	case character:
		w.writeSet(n.set)
	case lineBreak:
		w.WriteString(lineBreakSource())
	case assertion:
		if w.Len() <= maxSource {
			w.WriteString(anchorSource(n.anchor))
		}
	case backReference:
		w.writeReference(n)
	case sequence, choice:
		for i, child := range n.children {
			if i > 0 && n.kind == choice {
				w.WriteByte('|')
			}
			w.write(child)
		}
	case repeat:
		w.writeRepeat(n)
	case group:
		if w.referenced[n.number] {
			w.enclose(fmt.Sprintf("(?<g%d>", n.number), n.body(), ")")
		} else {
			w.enclose("(?:", n.body(), ")")
		}
	case atomicGroup:
		w.enclose("(?>", n.body(), ")")
	case lookAhead:
		w.enclose("(?"+lookSign(n), n.body(), ")")
	case lookBehind:
		w.writeLookBehind(n)
	default:
		w.inexact = true
	}
}

func (w *backtrackingWriter) enclose(opening string, n *node, closing string) {
	w.WriteString(opening)
	w.write(n)
	w.WriteString(closing)
}

func lookSign(n *node) string {
	if n.negated {
		return "!"
	}
	return "="
}

func (w *backtrackingWriter) writeReference(n *node) {
	switch {
	case !w.groups[n.number]:
		w.WriteString(never)
	case n.caseless:
		fmt.Fprintf(w, `(?i:\k<g%d>)`, n.number)
	default:
		fmt.Fprintf(w, `\k<g%d>`, n.number)
	}
}

// mark remembers a position, by capturing all that follows it.
type mark struct {
	name    string
	set, at string // at matches the rest of the value, and only from that position
}

func (w *backtrackingWriter) newMark() mark {
	w.marks++
	name := fmt.Sprintf("m%d", w.marks)
	return mark{name: name, set: `(?=(?<` + name + `>[\s\S]*))`, at: `\k<` + name + `>\z`}
}

func (w *backtrackingWriter) writeRepeat(n *node) {
	count := countSource(n.min, n.max)
	if n.greed == lazy {
		count += "?"
	}
	// A capture around an atomic round keeps regexp2 from wrongly merging (?>a{1,2}){2} into one loop.
	switch {
	case n.greed == possessive && n.body().kind == character:
		w.enclose("(?>", n.body(), count+")")
	case n.greed == possessive:
		w.enclose("(?>((?>", n.body(), "))"+count+")")
	case n.stopsAtEmptyRound():
		// A round that would start where the one before it started does nothing.
		start := w.newMark()
		forget := "(?<-" + start.name + ">)"
		w.enclose("(?:(?="+start.at+")|(?!"+start.at+")(?("+start.name+")"+forget+")"+start.set, n.body(), ")"+count+forget)
	case !n.revisitsRounds() && n.body().holdsKind(lineBreak):
		w.enclose("((?>", n.body(), "))"+count)
	case n.body().holds((*node).isAtomic):
		w.enclose("(", n.body(), ")"+count)
	default:
		w.enclose("(?:", n.body(), ")"+count)
	}
}

// writeLookBehind minds that regexp2 reads a look-behind backwards. Where that could show, it
// does as Java does: step back, then read forwards to where it stood.
func (w *backtrackingWriter) writeLookBehind(n *node) {
	opening := "(?<" + lookSign(n)
	closing := ")"
	if n.earliest > n.min {
		closing = fmt.Sprintf(`(?<=[\s\S]{%d}))`, n.earliest)
	}
	directionShows := n.body().holds(func(part *node) bool {
		return part.isAtomic() || part.kind == lineBreak ||
			part.kind == group && w.referenced[part.number] ||
			part.kind == repeat && part.max == unbounded && n.max != unbounded
	})
	if !directionShows {
		w.enclose(opening+"(?:", n.body(), ")"+closing)
		return
	}
	here := w.newMark()
	stepBack := `[\s\S]` + countSource(n.min, n.max) + "?"
	w.enclose("(?="+here.set+opening+"(?=(?:", n.body(), ")"+here.at+")"+stepBack+closing+")")
}

const (
	terminator     = `[\n\r\u0085\u2028\u2029]`
	notInsideCRLF  = `(?!(?<=\r)\n)`
	beyondBMP      = "[\U00010000-\U0010FFFF]"
	letterAndMarks = `[\p{L}\p{Nd}-` + beyondBMP + `][\p{Mn}-` + beyondBMP + `]`
)

func anchorSource(at anchor) string {
	switch at {
	case textStart:
		return `\A`
	case lineStart:
		return `(?!\z)(?<=\A|` + terminator + `)` + notInsideCRLF
	case unixLineStart:
		return `(?!\z)(?<=\A|\n)`
	case lineEnd:
		return `(?=\z|` + terminator + `)` + notInsideCRLF
	case unixLineEnd:
		return `(?=\z|\n)`
	case lastLineEnd:
		return `(?=(?:\r\n|` + terminator + `)?\z)` + notInsideCRLF
	case unixLastLineEnd:
		return `(?=\n?\z)`
	case wordEdge, noWordEdge:
		return edgeSource(asciiWord, at == wordEdge)
	case unicodeWordEdge, noUnicodeWordEdge:
		return edgeSource(wordCharacters(), at == unicodeWordEdge)
	}
	return `\z`
}

// edgeSource writes \b or \B. An accent on a letter or digit of any script counts as part of a word.
func edgeSource(word runeSet, wanted bool) string {
	source := `(?:(?<=BEFORE)(?=AFTER)|(?<!BEFORE)(?!AFTER))`
	if wanted {
		source = `(?:(?<=BEFORE)(?!AFTER)|(?<!BEFORE)(?=AFTER))`
	}
	class := classSource(word)
	return strings.NewReplacer(
		"BEFORE", class+"|"+letterAndMarks+"+",
		"AFTER", class+`|(?=\p{Mn})(?<=`+letterAndMarks+"*)",
	).Replace(source)
}
