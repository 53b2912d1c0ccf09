package bulk

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"kartotek/internal/hint"
	"kartotek/internal/order"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Value is one spelling of a field's value.
type Value struct {
	Text string
	// Label is what a code stands for, or "".
	Label string
	// Count is how many records have it.
	Count int
	// key is the same for near-duplicates.
	key    string
	isLink bool
	// isFreeText is set for what people type, and so can misspell.
	isFreeText bool
}

// Shown is the value for people. Among variants it shows the differences that the eye would miss.
func (v Value) Shown(group Variants, titles schema.Titles) string {
	if v.isLink && titles != nil {
		return text.Visible(schema.NameLink(titles(v.Text), v.Text))
	}
	shown := text.Visible(text.RevealedIfStray(v.Text))
	if len(group) > 1 {
		shown = text.Revealed(v.Text)
	}
	if len(group) > 1 && !norm.NFC.IsNormalString(v.Text) {
		shown += "  (accents stored apart)"
	}
	if v.Label != "" {
		return text.Visible(v.Label) + " (" + shown + ")"
	}
	return shown
}

// Variants are values that differ only in case, accents, spacing and punctuation, the commonest first, and of those the best spelt.
type Variants []Value

// Count adds up their counts.
func (v Variants) Count() (count int) {
	for _, value := range v {
		count += value.Count
	}
	return count
}

// Commonest is the best spelt of those that most records have.
func (v Variants) Commonest() Value { return slices.MinFunc(v, commonestFirst) }

func commonestFirst(a, b Value) int { return cmp.Or(b.Count-a.Count, compareSpellings(a.Text, b.Text)) }

// Census is the values of one field over a selection.
type Census struct {
	// Groups has the commonest first.
	Groups []Variants
	// Records counts those that were read, and Empty those of them that have no value.
	Records, Empty int
}

func (c Census) String() string {
	values, varied := 0, 0
	for _, group := range c.Groups {
		values += len(group)
		if len(group) > 1 {
			varied++
		}
	}
	words := fmt.Sprintf("%s in %s", text.Count(values, "value"), text.Count(c.Records, "record"))
	if c.Empty > 0 {
		words += fmt.Sprintf(", %d without", c.Empty)
	}
	if varied > 0 {
		words += fmt.Sprintf("; %s of near-duplicates", text.Count(varied, "group"))
	}
	return words
}

// BySpelling is the Groups in the order of the user's language, which brings many a slip of the hand next to what was meant.
func (c Census) BySpelling() []Variants {
	collation := order.OfUser()
	keys := make(map[string]string, len(c.Groups))
	for _, group := range c.Groups {
		keys[group[0].key] = collation.Value(cmp.Or(group[0].Label, group[0].Text))
	}
	return slices.SortedFunc(slices.Values(c.Groups), func(a, b Variants) int {
		return cmp.Or(strings.Compare(keys[a[0].key], keys[b[0].key]), strings.Compare(a[0].key, b[0].key))
	})
}

// LeaveOut gives each of the values a group of its own, and keeps it from all suggestions.
func (c Census) LeaveOut(texts []string) (Census, error) {
	if len(texts) == 0 {
		return c, nil
	}
	counted := map[string]*Value{}
	for _, group := range c.Groups {
		for _, value := range group {
			counted[value.Text] = &value
		}
	}
	for _, left := range texts {
		value := counted[left]
		if value == nil {
			return c, hint.With(fmt.Errorf("no selected record has the value %q", left), "give it exactly as it is stored, with its capitals and spaces")
		}
		value.key, value.isFreeText = "\x00"+left, false
	}
	c.Groups = grouped(counted)
	return c, nil
}

// Values counts the values at a path.
func (e *Engine) Values(ctx context.Context, selection Selection, path record.Path) (Census, error) {
	var census Census
	fields, counted := WatchFields([]record.Path{path}), map[string]*Value{}
	err := Each(ctx, e, selection, "Counting", func(_ context.Context, r Selected) ([]Value, error) {
		fields.Meet(r)
		return valuesAt(r, path), r.Err
	}, func(values []Value) error {
		census.Records++
		if len(values) == 0 {
			census.Empty++
		}
		for _, value := range values {
			if counted[value.Text] == nil {
				// The text is part of a whole page's, which it would keep in memory.
				value.Text = strings.Clone(value.Text)
				value.key = cmp.Or(value.key, Likeness(value.Text))
				counted[value.Text] = &value
			}
			counted[value.Text].Count++
		}
		return nil
	})
	census.Groups = grouped(counted)
	if err == nil {
		err = e.nameLinks(ctx, census.Groups)
	}
	return census, cmp.Or(err, fields.Err())
}

// nameLinks labels the commonest links with their titles.
func (e *Engine) nameLinks(ctx context.Context, groups []Variants) error {
	const maxNamed = 200
	naming, ctx := errgroup.WithContext(ctx)
	naming.SetLimit(e.Parallel)
	for _, group := range groups[:min(len(groups), maxNamed)] {
		if link := &group[0]; link.isLink {
			naming.Go(func() error {
				found, err := e.targetOf(ctx, link.Text)
				link.Label = found.title
				return err
			})
		}
	}
	return naming.Wait()
}

func valuesAt(r Selected, path record.Path) (values []Value) {
	for _, named := range r.Type.Bind(r.Content).Matching(path) {
		slots := []*schema.Slot{named}
		if named.Field.Kind == schema.List {
			slots = named.Children()
		}
		for _, slot := range slots {
			value := valueOf(slot)
			if value.Text != "" && !slices.ContainsFunc(values, func(other Value) bool { return other.Text == value.Text }) {
				values = append(values, value)
			}
		}
	}
	return values
}

func valueOf(slot *schema.Slot) Value {
	if !slot.Field.IsLeaf() || slot.Field.IsConfidential() {
		return Value{Text: slot.Display(nil)}
	}
	value := Value{Text: slot.EditText(), isFreeText: slot.Field.Kind == schema.Text}
	if shown := slot.Display(nil); slot.Field.Kind == schema.Choice && shown != value.Text {
		value.Label = shown
	}
	if kind := slot.Field.Kind; kind == schema.Number || kind == schema.Link {
		value.isLink = kind == schema.Link
		value.key = "\x00" + value.Text // a sign or a point makes another value
	}
	return value
}

// Likeness is the same for texts that differ only in case, accents, spacing and punctuation. It keeps digits apart, so that 1-23 is not taken for 12-3.
func Likeness(value string) string {
	var key strings.Builder
	endsInDigit := false
	for _, word := range text.Words(value) {
		if endsInDigit && unicode.IsDigit(rune(word[0])) {
			key.WriteByte(' ')
		}
		key.WriteString(word)
		endsInDigit = unicode.IsDigit(rune(word[len(word)-1]))
	}
	return cmp.Or(key.String(), strings.TrimSpace(value))
}

// IsBetterSpelt chooses between two spellings of one value.
func IsBetterSpelt(value, other string) bool { return compareSpellings(value, other) < 0 }

func compareSpellings(a, b string) int {
	return cmp.Or(qualityOf(a).compare(qualityOf(b)), strings.Compare(a, b))
}

// quality settles which of equally common spellings to offer for them all.
type quality struct{ faults, accents, storedApart int }

func qualityOf(value string) quality {
	composed := norm.NFC.String(value)
	q := quality{faults: untidiness(value), accents: accentsIn(composed)}
	if composed != value {
		q.storedApart = 1
	}
	return q
}

// compare puts the better first.
func (q quality) compare(other quality) int {
	return cmp.Or(q.faults-other.faults, other.accents-q.accents, q.storedApart-other.storedApart)
}

// accentsIn counts the letters beyond ASCII. People leave those out far more often than they add them.
func accentsIn(value string) (count int) {
	for _, r := range value {
		if r > unicode.MaxASCII && unicode.IsLetter(r) {
			count++
		}
	}
	return count
}

func untidiness(value string) (faults int) {
	for _, isFault := range []bool{
		value != strings.Join(strings.Fields(value), " "), value == strings.ToUpper(value), value == strings.ToLower(value),
	} {
		if isFault {
			faults++
		}
	}
	return faults
}

func grouped(counted map[string]*Value) (groups []Variants) {
	byKey := map[string]Variants{}
	for _, value := range counted {
		byKey[value.key] = append(byKey[value.key], *value)
	}
	for _, group := range byKey {
		slices.SortFunc(group, commonestFirst)
		groups = append(groups, group)
	}
	slices.SortFunc(groups, func(a, b Variants) int { return cmp.Or(b.Count()-a.Count(), strings.Compare(a[0].key, b[0].key)) })
	return groups
}
