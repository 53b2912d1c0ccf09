package match

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/condition"
	"kartotek/internal/text"
)

// Evidence is in log odds: a pair is a finding if its sum is above 0.
const (
	// leastLikeness is that of two titles which nothing but an identifier can make up for.
	leastLikeness = 0.45
	nearlySame    = 0.8
	// agreementCap bounds what the other fields add, since they seldom vary apart from each other.
	agreementCap = 5.5
	// contradiction counts only beside a shared identifier. Without one it settles the matter.
	contradiction  = -8.5
	sameIdentifier = 9.0
	// unseen is how many more records are supposed to exist, so that nothing is common among two or three.
	unseen = 100
)

var placeholders = setOf("untitled notitle unknown unnamed anonymous utantitel okand ohnetitel sanstitre")

// judge compares cards. It is for one goroutine.
type judge struct {
	*index
	a, b []word
	// explains asks for the reasons.
	explains bool
	verdict
}

// verdict is the outcome of one comparison.
type verdict struct {
	// likeness is that of the titles, and title the evidence that they give.
	likeness, title float64
	// agreement is from the fields that agree, identity from identifiers, and against from all that speaks against.
	agreement, identity, against float64
	// namesakes counts the cards with the title, and lookalikes those that also have the rarest value that the two share.
	namesakes, lookalikes                int
	titleKey                             digest
	isOtherPart, isContradicted, differs bool
	// compared has the fields whose weight is learnt.
	compared []comparedField
	// same and other are the labels of fields; said and objections are the other reasons, for and against.
	same, other, said, objections []string
}

type comparedField struct {
	counts             *fieldCounts
	likeness, evidence float64
}

func (j *judge) say(reason string) {
	if j.explains {
		j.said = append(j.said, reason)
	}
}

// hopeless is the score of a pair that is not worth a second look.
const hopeless = -20.0

// compare gives the evidence that two cards are of one thing.
func (j *judge) compare(a, b *Card) float64 {
	j.verdict = verdict{compared: j.compared[:0]}
	if a.Family != b.Family || a.ID == b.ID && a.ID != "" {
		return hopeless
	}
	// The cheap tests come first, since most pairs fail one.
	j.compareIdentifiers(a, b)
	j.compareFacts(a, b, true)
	j.isContradicted = j.isContradicted || isParent(a, b) || isParent(b, a)
	if j.identity <= 0 && j.isContradicted {
		return hopeless
	}
	j.compareTitles(a, b)
	if j.identity > 0 && j.isOtherPart {
		return hopeless // the volumes of a set may share an ISBN
	}
	if j.identity <= 0 && j.likeness < leastLikeness {
		return hopeless
	}
	j.compareFacts(a, b, false)
	if j.isHopeless() {
		return hopeless
	}
	title := j.title - j.commonness()
	if j.identity > 0 {
		title = max(title, -6)
	}
	return title + min(j.agreement, agreementCap) + j.identity + j.against
}

// commonness is what a title loses by the others that could as well be the twin.
func (v *verdict) commonness() float64 {
	rivals := either(v.differs, v.namesakes, v.lookalikes)
	return math.Log(float64(max(rivals-1, 1))) + 0.2*math.Log(float64(max(v.namesakes-1, 1)))
}

// isHopeless is true once no agreement in the other fields can help. The titles must have been compared.
func (v *verdict) isHopeless() bool {
	return v.identity <= 0 && (v.isContradicted || v.title+agreementCap <= 0 || v.differs && v.title+agreementCap <= v.commonness())
}

func isParent(parent, child *Card) bool {
	return parent.ID != "" && slices.ContainsFunc(child.facts, func(f fact) bool { return f.kind == parentKind && f.digest == digestOf(parent.ID) })
}

func (j *judge) weighed(words []word, name string) []word {
	for w := range strings.SplitSeq(name, " ") {
		words = append(words, word{text: w, weight: j.weightOf(w)})
	}
	return words
}

// nameLikeness gives some credit to a name that is all in the other, as a title is without its subtitle.
func (j *judge) nameLikeness(a, b string) float64 {
	if a == b {
		return 1
	}
	j.a, j.b = j.weighed(j.a[:0], a), j.weighed(j.b[:0], b)
	align(j.a, j.b)
	ofBoth, ofOne := shares(j.a, j.b)
	credit := either(min(len(j.a), len(j.b)) > 1, 0.45, 0.15)
	return ofBoth + credit*(ofOne-ofBoth)
}

func (j *judge) compareTitles(a, b *Card) {
	var mine, theirs string
	for _, x := range a.names {
		for _, y := range b.names {
			if likeness := j.nameLikeness(x, y); likeness > j.likeness {
				j.likeness, mine, theirs = likeness, x, y
			}
		}
	}
	j.title = 11 * (j.likeness - 1)
	if j.likeness < leastLikeness {
		j.title = either(len(a.names) == 0 || len(b.names) == 0, 0, j.title)
		return
	}
	length := min(strings.Count(mine, " "), strings.Count(theirs, " ")) + 1
	j.title += [...]float64{1.2, 1.35, 1.7, 2.2}[min(length, 4)-1]
	j.titleKey = titleKey(mine)
	j.namesakes = max(j.counts.of(j.titleKey), j.counts.of(titleKey(theirs)))
	j.lookalikes = j.namesakes
	if length <= 2 && placeholders[strings.ReplaceAll(mine, " ", "")] {
		j.title -= 4
	}
	switch {
	case mine != a.names[0] || theirs != b.names[0]:
		j.say("a variant of the name matches")
	case mine == theirs:
		j.say("the same title")
	case j.titleKey == titleKey(theirs):
		j.say("the same title in another order")
	case j.likeness >= nearlySame:
		j.say("nearly the same title")
	default:
		j.say("a similar title")
	}
	if mine == theirs {
		return
	}
	j.nameLikeness(mine, theirs)
	// Where each has a word that the other lacks, it is less often a fuller form than another thing.
	isAlone := func(w word) bool { return w.found == 0 && !smallWords[w.text] }
	if slices.ContainsFunc(j.a, isAlone) && slices.ContainsFunc(j.b, isAlone) {
		j.title -= either(length <= shortName, 3.0, 1.5)
	}
	if numberingOf(mine).contradicts(numberingOf(theirs)) || numberingOf(a.names[0]).contradicts(numberingOf(b.names[0])) {
		j.isContradicted, j.isOtherPart = true, true
	}
}

func (j *judge) compareIdentifiers(a, b *Card) {
	hasOther := false
	for at, mine := range a.facts {
		if mine.kind != standardKind {
			continue
		}
		scheme, _, _ := strings.Cut(a.value(at), " ")
		for at, theirs := range b.facts {
			switch {
			case theirs.kind != standardKind || !strings.HasPrefix(b.value(at), scheme+" "):
			case theirs.digest == mine.digest:
				// One that many have is a dummy, or that of the book which they are chapters of.
				j.identity = sameIdentifier - 2*math.Log(float64(max(j.counts.of(mine.key())-2, 1)))
				j.say("the same " + scheme)
				return
			default:
				hasOther = true
			}
		}
	}
	if hasOther {
		j.isContradicted = true
	}
}

// compareFacts takes either the dates, parts and parents that differ, or all the other facts.
func (j *judge) compareFacts(a, b *Card, decisive bool) {
	for at, mine := range a.facts {
		if mine.kind == standardKind || decisive && !mine.isDated && !mine.kind.isDecisive() {
			continue
		}
		isInField := func(f fact) bool { return f.field.key == mine.field.key && f.kind == mine.kind }
		other := slices.IndexFunc(b.facts, func(f fact) bool { return isInField(f) && f.digest == mine.digest })
		if other < 0 {
			other = slices.IndexFunc(b.facts, isInField)
		}
		if other < 0 {
			continue
		} else if !decisive && j.isHopeless() {
			return
		}
		theirs, kind := b.facts[other], mine.kind
		if counts := j.fields[mine.field.key]; mine.isDated && theirs.isDated && 10*counts.dated >= 8*counts.filled {
			kind = dateKind
		}
		if decisive == (kind.isDecisive() && mine.digest != theirs.digest) {
			j.compareFact(kind, mine, theirs, a.value(at), b.value(other))
		}
	}
}

func (k kind) isDecisive() bool { return k == dateKind || k == partKind || k == parentKind }

func (j *judge) compareFact(kind kind, mine, theirs fact, a, b string) {
	isNumbered := func() bool {
		return !numberingOf(folded(a, len(a))).isEmpty() && !numberingOf(folded(b, len(b))).isEmpty()
	}
	switch {
	case mine.digest == theirs.digest:
		j.weigh(mine, theirs, 1, a)
	case kind == keyKind:
	case kind == codeKind:
		if areInOneSeries(a, b, j.namesakes) {
			j.contradict(mine, a, b)
		}
	case kind == parentKind:
		j.contradict(mine, "", "")
	case kind == dateKind && mine.isDated && theirs.isDated && len(a) == len(b) && a[:4] != b[:4] && !strings.ContainsAny(a+b, "?~/"):
		j.contradict(mine, a, b)
	case (kind == dateKind || kind == partKind) && isNumbered():
		if kind == dateKind && datesDiffer(a, b) || kind == partKind && numbersDiffer(a, b) {
			j.isOtherPart = j.isOtherPart || kind == partKind
			j.contradict(mine, a, b)
		} else {
			j.weigh(mine, theirs, 0.8, a)
		}
	default:
		j.weigh(mine, theirs, j.valueLikeness(a, b), a)
	}
}

func (j *judge) contradict(f fact, a, b string) {
	j.against, j.differs, j.isContradicted = j.against+contradiction, true, true
	if j.explains {
		j.objections = append(j.objections, "but "+f.field.label+" differs"+text.If(a != "", " ("+a+" and "+b+")"))
	}
}

func numbersDiffer(a, b string) bool {
	return numberingOf(folded(a, len(a))).contradicts(numberingOf(folded(b, len(b))))
}

// datesDiffer is false for a year and a day in it, and for a guess and a year near it.
func datesDiffer(a, b string) bool {
	const guessedYears = 5
	fromA, untilA := condition.PeriodOf(a)
	fromB, untilB := condition.PeriodOf(b)
	yearsA, yearsB := numberingOf(folded(a, len(a))).large, numberingOf(folded(b, len(b))).large
	if fromA.IsZero() || fromB.IsZero() || len(yearsA) > 1 || len(yearsB) > 1 {
		return numbersDiffer(a, b)
	}
	isGuess := func(date string) bool {
		return strings.ContainsAny(date, "?~") || hasLetter(date[:strings.IndexFunc(date, isDigit)])
	}
	slack := either(isGuess(a) || isGuess(b), guessedYears, 0)
	return !fromA.Before(untilB.AddDate(slack, 0, 0)) || !fromB.Before(untilA.AddDate(slack, 0, 0))
}

// areInOneSeries is true of F1:7 and F1:8, and of F1:7 and F1:30 if there are enough with the title to lie between.
func areInOneSeries(a, b string, namesakes int) bool {
	split := func(code string) (series string, number int) {
		code = strings.TrimRightFunc(folded(code, len(code)), func(r rune) bool { return !isDigit(r) })
		series = strings.TrimRightFunc(code, isDigit)
		number, _ = strconv.Atoi(code[len(series):]) // a code without a number has no series either
		return series, number
	}
	seriesA, numberA := split(a)
	seriesB, numberB := split(b)
	return seriesA == seriesB && seriesA != "" && max(numberA-numberB, numberB-numberA) <= either(namesakes > 2, 10*namesakes, 3)
}

func (j *judge) valueLikeness(a, b string) float64 {
	if x, isNumber := condition.NumberIn(strings.Replace(a, " ", ".", 1)); isNumber {
		if y, isNumber := condition.NumberIn(strings.Replace(b, " ", ".", 1)); isNumber {
			return either(x == y, 1.0, 0)
		}
	}
	plain := func(words []word, value string) []word {
		for w := range strings.FieldsSeq(value) {
			words = append(words, word{text: w, weight: float64(min(len(w), 5))})
		}
		return words
	}
	j.a, j.b = plain(j.a[:0], a), plain(j.b[:0], b)
	align(j.a, j.b)
	ofBoth, ofOne := shares(j.a, j.b)
	return (ofBoth + ofOne) / 2
}

// agreeing is the likeness from which two values are more the same than not.
const agreeing = 0.6

// weigh counts an agreement by how rare the value is, and a difference by how seldom twins differ in the field.
func (j *judge) weigh(mine, theirs fact, likeness float64, value string) {
	counts, isEqual := j.fields[mine.field.key], mine.digest == theirs.digest
	reliability := (counts.agreed + 4*usualReliability(mine, value)) / (counts.compared + 4)
	var evidence float64
	if likeness >= agreeing {
		holders := max(j.counts.of(mine.key()), j.counts.of(theirs.key()))
		rarity := 0.55 * math.Log(float64(counts.filled+unseen/4)/float64(holders))
		evidence = min(max(rarity, 0), either(mine.kind == choiceKind, 0.3, 3.5)) * min(1, 2*reliability) * min(1, (likeness-agreeing)/0.3)
		j.agreement += evidence
		if isEqual && j.namesakes >= commonTitle {
			j.lookalikes = min(j.lookalikes, j.counts.of(j.titleKey.with(mine.key())))
		}
	} else {
		evidence = max(math.Log(1-reliability), -4.5)
		if mine.kind == agentKind || mine.kind == fileKind {
			evidence = min(evidence, -4.5)
		}
		evidence *= min(1, (agreeing-likeness)/0.35)
		j.against += evidence
		j.differs = j.differs || reliability > 0.2 || j.namesakes > 10
	}
	j.compared = append(j.compared, comparedField{counts, likeness, evidence})
	switch {
	case !j.explains:
	case evidence > 0.3:
		j.same = append(j.same, mine.field.label)
	case evidence < -0.3:
		j.other = append(j.other, mine.field.label)
	}
}

// usualReliability is how often twins agree in a field, until the cards show otherwise.
func usualReliability(f fact, value string) float64 {
	const prose = 8
	switch spaces := strings.Count(value, " "); {
	case f.kind == agentKind || f.kind == dateKind || f.isDated:
		return 0.9
	case spaces >= prose, spaces == 0 && hasDigit(value):
		return 0.4
	}
	return 0.7
}

// mostCertainty is less for a title that recurs, as a column's does, or that is only similar: other fields cannot settle those.
func (v *verdict) mostCertainty() float64 {
	return either(v.identity <= 0 && (v.namesakes > commonTitle || v.likeness < nearlySame), 0.9, 0.99)
}

// reasons words the verdict: what speaks for it, and then what speaks against.
func (v *verdict) reasons() []string {
	const maxLabels = 4
	reasons := slices.Clone(v.said)
	if same := slices.Compact(v.same); len(same) > 0 {
		reasons = append(reasons, text.List(same, maxLabels)+either(len(same) == 1, " agrees", " agree"))
	}
	reasons = append(reasons, v.objections...)
	if other := slices.Compact(v.other); len(other) > 0 {
		reasons = append(reasons, "but "+text.List(other, maxLabels)+either(len(other) == 1, " differs", " differ"))
	}
	return reasons
}
