package csl

import (
	"html"
	"strings"

	"kartotek/internal/text"
)

var (
	// markup is an entity, or a tag of CSL, HTML, JATS or MathML. Other angle brackets are text: "a<b and c>d".
	markup = text.Pattern(`(?i)</?(?:(?:jats|mml):[\w-]+|i|b|u|em|strong|su[bp]|scp?|span|tt|p|br|div|a|italic|bold|sec|title|ul|ol|li)` +
		`(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'))*\s*/?>|&(?:#\d+|#x[\da-f]+|[a-z][a-z\d]+);`)
	block   = text.Pattern(`(?i)^</?(?:jats:)?(?:p|br|div|sec|title|li|list-item)[\s/>]`)
	heading = text.Pattern(`(?i)^\s*<(?:jats:)?title>\s*(?:abstract|summary)\W?\s*</(?:jats:)?title>`)
	// NUL stands for the end of a paragraph until the spaces around it are gone.
	blockEnds = text.Pattern(`[\s\x00]*\x00[\s\x00]*`)
	anySpace  = text.Pattern(`\s+`)
)

// plain takes the markup out of a text. Paragraphs become lines.
func plain(marked string) string {
	if !strings.ContainsAny(marked, "<&") {
		return marked
	}
	hasBlocks := false
	bare := markup().ReplaceAllStringFunc(heading().ReplaceAllString(marked, ""), func(found string) string {
		switch {
		case found[0] == '&':
			return html.UnescapeString(found)
		case block().MatchString(found):
			hasBlocks = true
			return "\x00"
		}
		return ""
	})
	if !hasBlocks {
		return bare
	}
	return blockEnds().ReplaceAllString(anySpace().ReplaceAllString(bare, " "), "\n")
}

// literal keeps a text that looks like markup from being read as such. CSL has no escape, but a span breaks up the tag.
func literal(written string) string {
	return markup().ReplaceAllStringFunc(written, func(found string) string {
		return `<span class="nocase">` + found[:1] + `</span>` + literal(found[1:])
	})
}
