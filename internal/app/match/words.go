package match

import (
	"html"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/text"
)

// latinFolds is text.Words for each Latin letter, which is too slow to ask for every field. A space parts words.
var latinFolds = sync.OnceValue(func() (folds *[0x250]string) {
	folds = new([0x250]string)
	for r := range rune(len(folds)) {
		folds[r] = strings.Join(text.Words(string(r)), " ")
		if folds[r] == "" && text.Fold(string(r)) != "" {
			folds[r] = " "
		}
	}
	return folds
})

// folded is the words in the first bytes of a text, without case and accents, and with one space between them.
func folded(s string, limit int) string {
	if len(s) > limit {
		s = strings.ToValidUTF8(s[:limit], "")
	}
	if strings.Contains(s, "&") {
		s = html.UnescapeString(s)
	}
	folds, words := latinFolds(), make([]byte, 0, maxTitleBytes)
	for _, r := range s {
		switch {
		case int(r) >= len(folds):
			return strings.Join(text.Words(s), " ")
		case folds[r] != " ":
			words = append(words, folds[r]...)
		case len(words) > 0 && words[len(words)-1] != ' ':
			words = append(words, ' ')
		}
	}
	return strings.TrimSuffix(string(words), " ")
}

// digest stands for a text. Two texts that share one are only compared in vain.
type digest uint32

func digestOf(s string) digest {
	d := digest(2166136261)
	for i := range len(s) {
		d = (d ^ digest(s[i])) * 16777619
	}
	return d.with(0)
}

func (d digest) with(other digest) digest {
	mixed := (uint64(d)<<32 | uint64(other)) * 0x9E3779B97F4A7C15
	mixed = (mixed ^ mixed>>32) * 0xD6E8FEB86659FD93
	return digest(mixed >> 32)
}

// digestOfWords is the same for the words in any order.
func digestOfWords(words string) (sum digest) {
	for word := range strings.SplitSeq(words, " ") {
		sum += digestOf(word)
	}
	return sum
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var smallWords = setOf("a an the of and in on for to with at by from och av en ett der die das und von le la les de du des et el")

func isDigit(r rune) bool     { return '0' <= r && r <= '9' }
func hasDigit(s string) bool  { return strings.ContainsFunc(s, isDigit) }
func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }

// nearness is 1 for the same word, less for an initial, a short form or a slip, and 0 for another word.
func nearness(a, b string) float64 {
	if len(a) > len(b) {
		a, b = b, a
	}
	switch {
	case a == b:
		return 1
	case a[0] != b[0] && (len(a) < 4 || a[len(a)-2:] != b[len(b)-2:]), isDigit(rune(a[0])), isDigit(rune(b[len(b)-1])):
		return 0
	case strings.HasPrefix(b, a) && (len(a) >= 3 || utf8.RuneCountInString(a) == 1):
		return 0.8
	case len(b) < 4 || len(b)-len(a) > 2:
		return 0
	}
	x, y := []rune(a), []rune(b)
	length := max(len(x), len(y))
	switch distance := text.Distance(x, y); {
	case distance == 1 && length >= 5:
		return 0.9
	case distance == 1 && length == 4, distance == 2 && length >= 8:
		return 0.75
	}
	return 0
}

// word is one of a text's, with how much it tells and how well the other text has it.
type word struct {
	text          string
	weight, found float64
}

// align pairs the words of two texts: first the same ones, then those written together, and then near ones.
func align(a, b []word) {
	pair := func(near func(x, y string) float64) {
		for i := range a {
			best, at := 0.0, -1
			for j := 0; j < len(b) && a[i].found == 0 && best < 1; j++ {
				if b[j].found > 0 {
					continue
				}
				if n := near(a[i].text, b[j].text); n > best {
					best, at = n, j
				}
			}
			if at >= 0 {
				a[i].found, b[at].found = best, best
			}
		}
	}
	pair(func(x, y string) float64 { return either(x == y, 1.0, 0) })
	alignJoined(a, b)
	alignJoined(b, a)
	pair(nearness)
}

// alignJoined finds "data base" for "database", and "KX TG 10" for "KXTG10".
func alignJoined(whole, parts []word) {
	for i := range whole {
		for start := 0; start < len(parts) && whole[i].found == 0; start++ {
			rest, end := whole[i].text, start
			for end < len(parts) && parts[end].found == 0 && strings.HasPrefix(rest, parts[end].text) {
				rest, end = rest[len(parts[end].text):], end+1
			}
			if rest != "" || !hasLetter(whole[i].text) {
				continue
			}
			whole[i].found = 1
			for j := start; j < end; j++ {
				parts[j].found = 1
			}
		}
	}
}

// shares gives how much of the two texts the other has: of both together, and of the one that is best covered.
func shares(a, b []word) (ofBoth, ofOne float64) {
	var found, all [2]float64
	for side, words := range [2][]word{a, b} {
		for _, w := range words {
			found[side] += w.found * w.weight
			all[side] += w.weight
		}
	}
	if all[0] == 0 || all[1] == 0 {
		return 0, 0
	}
	return (found[0] + found[1]) / (all[0] + all[1]), max(found[0]/all[0], found[1]/all[1])
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// numbered gives each word of a list the number of its place. Commas part the places.
func numbered(lists ...string) map[string]int {
	numbers := map[string]int{}
	for _, list := range lists {
		for at, words := range strings.Split(list, ",") {
			for word := range strings.FieldsSeq(words) {
				numbers[word] = at + 1
			}
		}
	}
	return numbers
}

var (
	ordinals = numbered("first forsta erster erste premier premiere, second andra zweiter zweite deuxieme, third tredje dritter dritte troisieme, fourth fjarde, fifth femte, sixth sjatte",
		",ii,iii,iv,,vi,vii,viii,ix,,xi,xii,xiii,xiv,xv,xvi,xvii,xviii,xix,xx")
	// partNumbers are numbers only after a word such as "part", or at the end.
	partNumbers = numbered("i one,two,three,four,v five,six,seven,eight,nine,x ten")
	partWords   = setOf("volume vol part pt del band bd tome teil issue edition ed upplaga book bok season episode chapter supplement hafte argang")
	months      = numbered("january januari januar janvier, february februari februar fevrier feb, march mars marz, april avril apr, may maj mai, june juni juin," +
		"july juli juillet, august augusti aout aug, september septembre sept sep, october oktober octobre oct okt, november novembre nov, december dezember decembre dec")
	generations = numbered("pere sr senior elder aldre altere, fils jr junior younger yngre jungere")
)

// numbering is what tells the parts of a series apart, and a father from his son.
type numbering struct {
	// small numbers count in their order, as a day and a month do.
	small, large, months, generations []int
}

func numberingOf(words string) (n numbering) {
	previous := ""
	for rest := words; rest != ""; {
		var w string
		w, rest, _ = strings.Cut(rest, " ")
		switch {
		case hasDigit(w):
			n.addDigits(w)
		case ordinals[w] > 0:
			n.small = append(n.small, ordinals[w])
		case partNumbers[w] > 0 && (partWords[previous] || rest == ""):
			n.small = append(n.small, partNumbers[w])
		case len(w) == 1 && partWords[previous]:
			n.small = append(n.small, int(w[0]-'a')+1)
		case months[w] > 0:
			n.months = append(n.months, months[w])
		case generations[w] > 0:
			n.generations = append(n.generations, generations[w])
		case previous == "d" && (w == "a" || w == "y") && rest == "": // the Swedish d.ä. and d.y.
			n.generations = append(n.generations, either(w == "a", 1, 2))
		}
		previous = w
	}
	return n
}

func (n *numbering) addDigits(w string) {
	for digits := range strings.FieldsFuncSeq(w, func(r rune) bool { return !isDigit(r) }) {
		number, _ := strconv.Atoi(digits) // too many digits give the largest number
		if number < 100 {
			n.small = append(n.small, number)
		} else {
			n.large = append(n.large, number)
		}
	}
}

func (n numbering) isEmpty() bool { return len(n.small)+len(n.large)+len(n.months) == 0 }

// contradicts is false where one only says more than the other.
func (n numbering) contradicts(other numbering) bool {
	slices.Sort(n.large)
	slices.Sort(other.large)
	differ := func(a, b []int) bool { return !isWithin(a, b) && !isWithin(b, a) }
	return differ(n.small, other.small) || differ(n.large, other.large) || differ(n.months, other.months) || differ(n.generations, other.generations)
}

func isWithin(few, many []int) bool {
	for _, number := range many {
		if len(few) > 0 && few[0] == number {
			few = few[1:]
		}
	}
	return len(few) == 0
}
