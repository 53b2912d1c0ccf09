package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
	"kartotek/schema"
)

var (
	isoDay     = text.Pattern(`^(\d{4})(?:-(0[1-9]|1[0-2])(?:-([0-3]\d)(T.*)?)?)?$`)
	yearToYear = text.Pattern(`^(\d{4})((?:-\d\d){0,2}) ?[-–/] ?(\d{4})((?:-\d\d){0,2})$`)
	someYear   = text.Pattern(`(?:^|\D)(\d{4})(?:\D|$)`)
)

func dateOfText(written string) biblio.Date {
	if parts := isoDay().FindStringSubmatch(written); parts != nil {
		return biblio.Date{Year: parts[1], Month: parts[2], Day: parts[3]}
	}
	if parts := yearToYear().FindStringSubmatch(written); parts != nil {
		return biblio.Date{Year: parts[1], EndYear: parts[3], Text: text.If(parts[2]+parts[4] != "", written)}
	}
	if parts := someYear().FindStringSubmatch(written); parts != nil {
		return biblio.Date{Year: parts[1], Text: written}
	}
	return biblio.Date{Text: written}
}

func (r *describer) date(slot *schema.Slot) {
	if r.Issued != (biblio.Date{}) || r.yieldsToPlainDate(slot) {
		return
	}
	start := cmp.Or(first(slot, "startDate"), slot)
	r.Issued = r.dateIn(start)
	if end := first(slot, "endDate"); end != nil {
		until := r.dateIn(end)
		if r.Issued.Year == "" || until.Year == "" || until.Month != "" {
			r.Issued.Text = r.Issued.String() + "/" + until.String()
		}
		r.Issued.EndYear = until.Year
	}
	if shown := r.take(first(slot, "displayDate")); shown != "" {
		r.Issued.Year, r.Issued.Text = cmp.Or(r.Issued.Year, dateOfText(shown).Year), shown
	}
}

// yieldsToPlainDate holds for a time among several dates, which is when a repository took the record in.
func (r *describer) yieldsToPlainDate(slot *schema.Slot) bool {
	hasTime := func(other *schema.Slot) bool {
		parts := isoDay().FindStringSubmatch(r.peek(other))
		return parts != nil && parts[4] != ""
	}
	return slot.IsRepeat() && hasTime(slot) && slices.ContainsFunc(slot.Parent.Children(), func(other *schema.Slot) bool { return !hasTime(other) })
}

// dateIn reads a text, or a group with a year.
func (r *describer) dateIn(slot *schema.Slot) biblio.Date {
	if isLeaf(slot) {
		return dateOfText(r.take(slot))
	}
	year := member(slot, names{"year"})
	if year == nil {
		for _, inner := range instances(slot) {
			if holdsValueOf(date, named(inner)) {
				return r.dateIn(inner)
			}
		}
		return biblio.Date{}
	}
	if era := member(slot, names{"era"}); plain(era) == "bc" {
		r.take(era)
		return biblio.Date{Text: r.take(year) + " BC"}
	}
	found := dateOfText(r.take(year))
	if found.Text == "" {
		found.Month = r.twoDigits(member(slot, names{"month"}))
	}
	if found.Month != "" {
		found.Day = r.twoDigits(member(slot, names{"day"}))
	}
	return found
}

func (r *describer) twoDigits(leaf *schema.Slot) string {
	digits := plain(leaf)
	if len(digits) > 2 || !isNumeral(digits) || r.take(leaf) == "" {
		return ""
	}
	return strings.Repeat("0", 2-len(digits)) + digits
}

func isNumeral(value string) bool { return value != "" && strings.Trim(value, "0123456789") == "" }

var unitInLabel = text.Pattern(`\((\pL+)\)$`)

// physical shares a field out between the extent and the dimensions.
func (r *describer) physical(slot *schema.Slot) {
	field := named(slot)
	switch {
	case !isLeaf(slot):
		r.physicalGroup(slot)
	case measureNames.hasField(field):
		r.Dimensions = joinFilled(" x ", r.Dimensions, r.measure(slot))
	case dimensionNames.hasField(field):
		r.Dimensions = joinFilled("; ", r.Dimensions, r.take(slot))
	case r.takePages(slot):
	default:
		r.Extent = joinFilled(", ", r.Extent, r.count(slot))
	}
}

func (r *describer) physicalGroup(group *schema.Slot) {
	var measures []string
	for _, inner := range instances(group) {
		switch field := named(inner); {
		case measureNames.hasField(field):
			measures = append(measures, r.measure(inner))
		case aspectOf(field) == asNote:
			r.takeAll(&r.Notes, inner, description)
		case aspectOf(field) == asCount, aspectOf(field) == format, valueNames.has(field.Name):
			r.physical(inner)
		}
	}
	if size := joinFilled(" x ", measures...); size != "" {
		r.Dimensions = joinFilled("; ", r.Dimensions, joinFilled(" ", size, r.take(member(group, names{"unit"}))))
	}
}

// measure takes its unit from a label such as "Height (cm)".
func (r *describer) measure(leaf *schema.Slot) string {
	value := r.take(leaf)
	if unit := unitInLabel().FindStringSubmatch(named(leaf).Label); unit != nil && value != "" {
		return value + " " + unit[1]
	}
	return value
}

// count says what a bare number counts.
func (r *describer) count(leaf *schema.Slot) string {
	value, field := r.take(leaf), named(leaf)
	if value == "" {
		return ""
	}
	if unit := r.takeAttribute(leaf, names{"unit"}); unit != "" {
		return value + " " + strings.ToLower(spaced(unit))
	}
	if !isNumeral(value) || !countNames.hasField(field) {
		return value
	}
	unit := strings.ToLower(field.Label)
	switch {
	case strings.Contains(bare(field.Name), "page"):
		unit = "pages"
	case field.Unlabelled, unit == "":
		unit = bare(field.Name)
	}
	if singular, isIrregular := map[string]string{"leaves": "leaf"}[unit]; value == "1" && isIrregular {
		unit = singular
	} else if value == "1" {
		unit = strings.TrimSuffix(unit, "s")
	}
	return value + " " + unit
}

// knownSchemes are what a field or a kind of identifier is called, less an "id" at the end.
var knownSchemes = namesOf("isbn issn doi url urn handle orcid isni viaf gnd libris wikidata ror lccn pmid ismn isrn scopus wos openalex cerl")

var schemeAliases = map[string]biblio.Scheme{
	"isbn10": biblio.ISBN, "isbn13": biblio.ISBN, "eissn": biblio.ISSN, "uri": biblio.URL,
	"selibr": biblio.Libris, "pubmed": biblio.PubMed, "localid": biblio.Local,
}

func schemeCalled(word string) biblio.Scheme {
	word = bare(word)
	for _, form := range []string{word, strings.TrimSuffix(word, "id"), strings.TrimSuffix(word, "s")} {
		if slices.Contains(knownSchemes, form) {
			return biblio.Scheme(form)
		}
		if scheme, is := schemeAliases[form]; is {
			return scheme
		}
	}
	return ""
}

// identifierForms find the bare value in what is written. The first that fits tells the scheme, where a field does not.
var identifierForms = []struct {
	scheme biblio.Scheme
	find   func(string) []string
}{
	{biblio.DOI, wholly(identifierPatterns["doi"])},
	{biblio.ISBN, wholly(identifierPatterns["isbn"] + `(?: ?\(.*\))?`)},
	{biblio.ISSN, wholly(identifierPatterns["issn"])},
	{biblio.ORCID, wholly(`https?://orcid\.org/([\dX-]+)`)},
	{biblio.ISNI, wholly(`https?://isni\.org/isni/([\dX]+)`)},
	{biblio.VIAF, wholly(`https?://viaf\.org/viaf/(\d+)/?`)},
	{biblio.GND, wholly(`https?://d-nb\.info/gnd/([\dX-]+)`)},
	{biblio.Wikidata, wholly(`https?://www\.wikidata\.org/(?:entity|wiki)/(Q\d+)`)},
	{biblio.ROR, wholly(`https?://ror\.org/(\w+)`)},
	{biblio.URL, wholly(identifierPatterns["url"])},
	{"urn", wholly(`((?i:urn):\S+)`)},
}

func wholly(expression string) func(string) []string {
	pattern := text.Pattern(`^(?:` + expression + `)$`)
	return func(value string) []string { return pattern().FindStringSubmatch(value) }
}

func identifierOfText(scheme biblio.Scheme, written string) biblio.Identifier {
	for _, form := range identifierForms {
		parts := form.find(biblio.BareDOI(written))
		if parts == nil || scheme != "" && scheme != form.scheme {
			continue
		}
		// Many a local number has ten digits.
		if number, _ := stdnum.ISBN.Parse(parts[1]); scheme == "" && form.scheme == biblio.ISBN && !number.IsValid() {
			continue
		}
		return biblio.Identifier{Scheme: form.scheme, Value: parts[1]}
	}
	return biblio.Identifier{Scheme: cmp.Or(scheme, biblio.Local), Value: written}
}

func (r *describer) identifiers(into *[]biblio.Identifier, slot *schema.Slot) {
	stated := r.takeAttribute(slot, schemeNames)
	values := []*schema.Slot{slot}
	if !isLeaf(slot) {
		if kindField := member(slot, schemeNames); r.take(kindField) != "" {
			stated = plain(kindField)
		}
		values = slices.DeleteFunc(instances(slot), func(inner *schema.Slot) bool {
			return !(names{"value"}).has(named(inner).Name) && !identifierValueNames.has(named(inner).Name) && aspectOf(named(inner)) != identifier ||
				schemeNames.has(named(inner).Name) || bare(named(inner).Name) == "urllabel"
		})
	}
	for _, leaf := range values {
		if value := r.take(leaf); value != "" {
			scheme := cmp.Or(schemeCalled(named(leaf).Name), schemeCalled(stated), biblio.Scheme(strings.ToLower(stated)), schemeCalled(named(leaf).Label))
			addNew(into, identifierOfText(scheme, value))
		}
	}
}
