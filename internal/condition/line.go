package condition

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Line is what has been typed on the search line, taken apart.
type Line struct {
	Words string
	// Where are conditions, and Without the words after a minus.
	Where, Without []string
}

// maxLine is how many bytes of a line are looked through for conditions. More than that is a paste of text.
const maxLine = 2000

// ReadLine takes for a condition only what names a field of one of the types. All else is plain words.
func ReadLine(typed string, types schema.Types) (line Line) {
	if len(typed) > maxLine || !strings.ContainsAny(typed, "=<>-") {
		return Line{Words: typed}
	}
	var words []string
	isPlain := true
	for _, token := range joinSpaced(tokensOf(typed), types) {
		name, operator, value := Cut(token)
		isField := operator != "" && name != everywhere && slices.ContainsFunc(types, (&Condition{Name: name}).IsDefinedIn)
		switch {
		case isField && value == "" && operator != "=" && operator != "!=":
			// It is still being typed.
		case isField:
			line.Where = append(line.Where, token[:len(token)-len(value)]+unquoted(value))
		case len(token) > 1 && token[0] == '-' && strings.ContainsFunc(token, isInWord) && token[1] != '-':
			line.Without = append(line.Without, unquoted(token[1:]))
		default:
			words = append(words, token)
			continue
		}
		isPlain = false
	}
	if isPlain {
		return Line{Words: typed}
	}
	line.Words = strings.Join(words, " ")
	return line
}

// joinSpaced makes one token of year < 1850.
func joinSpaced(tokens []string, types schema.Types) []string {
	for i := 1; i < len(tokens); i++ {
		name, operator, _ := Cut(tokens[i-1])
		if operator == "" && slices.Contains(operators, tokens[i]) && slices.ContainsFunc(types, (&Condition{Name: name}).IsDefinedIn) {
			end := min(i+2, len(tokens))
			tokens = slices.Replace(tokens, i-1, end, strings.Join(tokens[i-1:end], ""))
		}
	}
	return tokens
}

// Respelt is a line with the nearest field in the place of a name that is none, as in yeer<1900. It is "" if there is no such slip.
func Respelt(typed string, types schema.Types) string {
	if len(typed) > maxLine {
		return ""
	}
	for _, token := range tokensOf(typed) {
		name, operator, _ := Cut(token)
		if operator == "" || name == "" || slices.ContainsFunc(types, (&Condition{Name: name}).IsDefinedIn) {
			continue
		}
		if nearest := text.Nearest(name, namesIn(types)); text.Distance([]rune(text.Fold(name)), []rune(text.Fold(nearest))) <= len(name)/3 {
			return strings.Replace(typed, token, strings.Replace(token, name, nearest, 1), 1)
		}
	}
	return ""
}

func isInWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// tokensOf splits at the spaces that are not inside the quotes of a name or a value. Two quotes in a row stand for one.
func tokensOf(typed string) (tokens []string) {
	start, isQuoted := -1, false
	for at, r := range typed + " " {
		switch {
		case unicode.IsSpace(r) && (!isQuoted || at == len(typed)):
			if start >= 0 {
				tokens = append(tokens, typed[start:at])
			}
			start = -1
			continue
		case start < 0:
			start, isQuoted = at, r == '"' && strings.Contains(typed[at+1:], `"`)
		case r == '"':
			isQuoted = !isQuoted && strings.ContainsAny(typed[at-1:at], `=<>-"`)
		}
	}
	return tokens
}

// unquoted allows for a closing quote that has not been typed yet.
func unquoted(value string) string {
	if inside, isQuoted := strings.CutPrefix(value, `"`); isQuoted {
		return strings.ReplaceAll(strings.TrimSuffix(inside, `"`), `""`, `"`)
	}
	return value
}

// OnLine writes a condition so that ReadLine reads it back.
func OnLine(name, operator, value string) string {
	if read, _, _ := record.CutAfterPath(name, operators...); read != name || strings.ContainsFunc(name, unicode.IsSpace) || strings.HasPrefix(name, `"`) {
		name = strconv.Quote(name)
	}
	if strings.ContainsFunc(value, unicode.IsSpace) || strings.Contains(value, `"`) {
		value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	if operator == "=" && strings.HasPrefix(strings.TrimPrefix(value, `"`), "=") {
		operator = "=="
	}
	return name + operator + value
}

// Unfinished is the last token of a line, or "" if the line ends in a space.
func Unfinished(typed string) string {
	if tokens := tokensOf(typed); len(typed) <= maxLine && len(tokens) > 0 && strings.HasSuffix(typed, tokens[len(tokens)-1]) {
		return tokens[len(tokens)-1]
	}
	return ""
}
