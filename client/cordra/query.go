package cordra

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kartotek/client"
	"kartotek/internal/record"
)

const (
	everything = "*:*"
	nothing    = `type:"no such type"`
)

// Limits that keep typed text within what Lucene and a form's body can take.
const (
	maxTypedRunes  = 200
	maxPrefixBytes = 800
	maxWordSplits  = 8
)

// luceneQuery writes a query in Lucene's syntax, and says whether it has anything to rank by.
func luceneQuery(query client.Query) (lucene string, ranked bool) {
	wanted := strings.TrimSpace(query.Text)
	switch {
	case !query.Raw:
		wanted = unicodeWords.plainQuery(wanted)
	case wanted == "" || wanted == "*":
		wanted = everything
	}
	clauses := []string{"+(" + wanted + ")"}
	for _, filter := range filterQueries(query.Filters) {
		clauses = append(clauses, "+("+filter+")")
	}
	excluded := query.Excluded
	if len(query.Types) > 0 {
		clauses = append(clauses, "+("+terms("type:", query.Types)+")")
	} else {
		excluded = slices.Concat(excluded, systemTypes)
	}
	if len(excluded) > 0 {
		clauses = append(clauses, terms("-type:", excluded))
	}
	return strings.Join(clauses, " "), wanted != everything
}

var loneNegation = lazily(`^(?:-|NOT )(?:"[^"]*"|\([^)]*\)|\[[^\]]*\]|\\.|\S)+$`)

// pathAndValue is how other repositories spell a filter.
var pathAndValue = lazily(`(?s)^([\pL\pN_@/][\pL\pN_@/*.-]*)?=(.+)$`)

// filterQueries mends a lone negation, for which Lucene finds nothing, and translates PATH=VALUE.
func filterQueries(filters []string) []string {
	mended := make([]string, len(filters))
	for i, filter := range filters {
		mended[i] = cmp.Or(strings.TrimSpace(filter), everything)
		if loneNegation().MatchString(mended[i]) {
			mended[i] = everything + " " + mended[i]
		} else if match := pathAndValue().FindStringSubmatch(filter); match != nil && match[1] == "" {
			mended[i] = "type:" + quote(match[2])
		} else if match != nil {
			path := record.ParsePath(match[1])
			mended[i] = queryField(path) + ":" + quote(match[2]) + " " + queryField(path.Join(record.Every)) + ":" + quote(match[2])
		}
	}
	return mended
}

func terms(field string, values []string) string {
	each := make([]string, len(values))
	for i, value := range values {
		each[i] = field + quote(value)
	}
	return strings.Join(each, " ")
}

// wordRule is how an index splits text.
type wordRule uint8

const (
	unicodeWords wordRule = iota
	// legacyWords, those of 1.0.7, end at a combining accent too.
	legacyWords
)

func (w wordRule) endsWord(r rune) bool {
	return isPunctuation(r) || w == legacyWords && unicode.IsMark(r)
}

// plainQuery asks for all the words, of which the last may be unfinished, or for the record with that id.
func (w wordRule) plainQuery(typed string) string {
	runes := []rune(typed)
	typed = string(runes[:min(len(runes), maxTypedRunes)])
	words := splitWords(typed)
	switch {
	case len(words) == 0:
		return everything
	case isSearchableID(typed):
		return "id:" + quote(typed) + " (" + w.allWords(words, true) + ")"
	}
	return w.allWords(words, true)
}

func (w wordRule) allWords(words []string, lastIsUnfinished bool) string {
	clauses := make([]string, len(words))
	for i, word := range words {
		var ways []string
		for _, spelling := range spellings(word) {
			ways = append(ways, quote(spelling))
			if lastIsUnfinished && i == len(words)-1 {
				ways = append(ways, w.unfinished(spelling)...)
			}
		}
		clauses[i] = "+(" + strings.Join(ways, " ") + ")"
	}
	return strings.Join(clauses, " ")
}

// splitWords also splits at a backslash: escaped, it would hide a following slash
// from the server's own escaping.
func splitWords(typed string) []string {
	var words []string
	for field := range strings.FieldsFuncSeq(typed, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r == '*' || r == '\\'
	}) {
		if word := strings.TrimFunc(field, isPunctuation); word != "" {
			words = append(words, word)
		}
	}
	return words
}

func isWordRune(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) }

// spellings has the word with composed and with decomposed accents, which the index keeps apart.
func spellings(word string) []string {
	all := []string{word}
	for _, form := range []norm.Form{norm.NFC, norm.NFD} {
		if spelling := form.String(word); !slices.Contains(all, spelling) {
			all = append(all, spelling)
		}
	}
	return all
}

// unfinished lists the ways in which a word may be the start of something. Lucene does not
// split a prefix, so "del-tv" must also be asked for as "del" and a word that starts with "tv".
func (w wordRule) unfinished(word string) []string {
	if len(word) > maxPrefixBytes {
		return nil
	}
	var splits []string
	afterPunctuation := false
	for at, r := range word {
		if afterPunctuation && (isWordRune(r) || r == '_') {
			splits = append(splits, "(+"+quote(strings.TrimRightFunc(word[:at], isPunctuation))+" +"+escape(word[at:])+"*)")
		}
		afterPunctuation = w.endsWord(r)
	}
	return append([]string{escape(word) + "*"}, splits[max(0, len(splits)-maxWordSplits):]...)
}

func isPunctuation(r rune) bool { return !isWordRune(r) }

var quoteEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func quote(value string) string { return `"` + quoteEscaper.Replace(value) + `"` }

// escape leaves a slash alone, because the server escapes it.
func escape(word string) string {
	var escaped strings.Builder
	for _, r := range word {
		if strings.ContainsRune(`+-!():^[]"{}~?|&`, r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}
