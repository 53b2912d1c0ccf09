package match

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/record"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
	"kartotek/schema"
)

// kind says how the values of a field are compared.
type kind uint8

const (
	plainKind kind = iota
	// ignoredKind is about the cataloguing, such as the day of entry.
	ignoredKind
	// agentKind names who made the thing.
	agentKind
	// choiceKind has so few values that sharing one says little.
	choiceKind
	dateKind
	partKind
	parentKind
	fileKind
	// keyKind is a row's id, which a record that is entered twice has two of.
	keyKind
	// codeKind is a shelf mark or the like: also a key, but one that runs through a series.
	codeKind
	// standardKind is an identifier that is the same in all the world.
	standardKind
)

// field is what is known of one place in a family's records, whichever repeat it is in.
type field struct {
	// key is the same for the same path in each type of a family.
	key   digest
	label string
	kind  kind
	// identifies and scheme are what schema.Slot.Identifier, which is slow, says of any value here.
	// If it hasQualifier, a value beside it has a say, so each has to be asked about.
	identifies   string
	scheme       stdnum.Scheme
	hasQualifier bool
	// isVariant marks another form of the title, and isNamePart a given or family name.
	isVariant, isNamePart bool
	// titleRank says how well it serves as the title of a type that has none; 0 is not at all.
	titleRank int
}

// place is all that a field is made from.
type place struct {
	parent                     *field
	name, label, format, attrs string
	kind                       schema.Kind
	role                       schema.Role
	isUnique                   bool
}

// fields keeps each field that has been met, since names are slow to read and cards share them.
var fields = struct {
	sync.RWMutex
	at map[place]*field
}{at: map[place]*field{}}

// fieldOf may be given a nil parent, for the root.
func fieldOf(parent *field, slot *schema.Slot) *field {
	named := slot
	for named.IsRepeat() {
		named = named.Parent
	}
	p := place{parent, named.Field.Name, named.Field.Label, slot.Field.Format, "", slot.Field.Kind, named.Field.Role, slot.Field.Unique}
	if named.IsEntry() {
		p.name, p.label = "", ""
	}
	for _, attr := range slot.Node.Attrs() {
		if attr.Name != "lang" {
			p.attrs += " " + attr.Value
		}
	}
	fields.RLock()
	f := fields.at[p]
	fields.RUnlock()
	if f != nil {
		return f
	}
	p.name, p.label = strings.Clone(p.name), strings.Clone(p.label)
	fields.Lock()
	defer fields.Unlock()
	fields.at[p] = cmp.Or(fields.at[p], newField(p, slot))
	return fields.at[p]
}

// What fields are usually called. One that is called otherwise is judged by its values.
var (
	ignoredNames  = setOf("modified updated added entered catalogued cataloged acquired accessioned imported timestamp registrerad")
	agentNames    = setOf("agent creator creators author authors artist composer photographer sender recipient maker forfattare upphov upphovsman fotograf")
	dateNames     = setOf("date dates year month day born died birth death dob issued datum artal fodd dod jahr annee")
	partNames     = setOf("volume vol part issue edition del band tome season episode upplaga volym")
	keyNames      = setOf("id key uuid guid pk url uri")
	codeNames     = setOf("code kod accession inventory")
	variantNames  = setOf("variant variants alternative alternate alt alias aliases aka pseudonym pseudonyms namnformer")
	namePartNames = setOf("familyname givenname givennames lastname firstname surname forename forenames family given efternamn fornamn")
	titleNames    = setOf("title titel titre name namn nom caption heading rubrik")
	valueNames    = setOf("value id identifier number code text content uri url")
	camelHump     = text.Pattern(`(\p{Ll})(\p{Lu})`)
)

func newField(p place, slot *schema.Slot) *field {
	name := p.name[strings.LastIndexByte(p.name, ':')+1:]
	words := text.Words(camelHump().ReplaceAllString(name+p.attrs, "$1 $2"))
	isCalled := func(names map[string]bool) bool {
		return slices.ContainsFunc(words, func(word string) bool { return names[word] })
	}
	parent := cmp.Or(p.parent, &field{})
	f := &field{key: parent.key.with(digestOf(p.name + p.attrs)), label: cmp.Or(p.label, p.name, parent.label)}
	if parent.kind == dateKind || parent.kind == agentKind {
		f.label = parent.label
	}
	isOfTitle := variantNames[strings.ToLower(name)] || isCalled(titleNames) || strings.Contains(strings.ToLower(name), "label") || slices.Contains(words, "names") || slices.Contains(words, "titles")
	isOtherName := len(words) == 2 && words[0] == "other" && strings.HasPrefix(words[1], "name")
	f.isVariant = parent.isVariant || p.parent == nil && (isCalled(variantNames) && isOfTitle || isOtherName)
	f.isNamePart = parent.kind != agentKind && namePartNames[strings.Join(words, "")]

	if f.hasQualifier = p.parent != nil && isCalled(valueNames); !f.hasQualifier {
		f.identifies = identifierWith(slot, "1").Kind
		if scheme := slot.Scheme(); scheme != "" && identifierWith(slot, scheme.Example()).Kind != "" {
			f.scheme = scheme
		}
	}
	isAboutPlace := slices.ContainsFunc(words, func(word string) bool { return word == "place" || word == "ort" })
	switch {
	case parent.kind == ignoredKind || isCalled(ignoredNames):
		f.kind = ignoredKind
	case p.role == schema.ParentRole || schema.IsParentName(name) && slot.Field.IsLeaf():
		f.kind = parentKind
	case p.kind == schema.Link && slot.Field.Link.ToFile:
		f.kind = fileKind
	case p.kind == schema.Choice || p.kind == schema.Boolean:
		f.kind = choiceKind
	case parent.kind == agentKind || isCalled(agentNames):
		f.kind = agentKind
	case p.kind == schema.Link || isAboutPlace:
	case parent.kind == dateKind || isCalled(dateNames) || p.format == "date":
		f.kind = dateKind
	case isCalled(partNames) && !slices.Contains(words, "name") && p.kind != schema.Group:
		f.kind = partKind
	case p.role == schema.CodeRole || schema.IsCodeName(name) || p.parent == nil && len(words) > 0 && codeNames[words[0]]:
		f.kind = codeKind
	case isCalled(keyNames):
		f.kind = keyKind
	case p.isUnique:
		f.kind = codeKind
	}
	if f.kind == plainKind && p.kind == schema.Text && !f.isVariant && f.identifies == "" && f.scheme == "" {
		f.titleRank = either(isCalled(titleNames), 2, 1)
	}
	return f
}

// identifierWith is what the slot would identify with another value, since the one that comes first may be empty or wrong.
func identifierWith(slot *schema.Slot, value string) schema.Identifier {
	probe := *slot
	if probe.Node = record.NewString(value); slot.Node != nil {
		probe.Node = probe.Node.InPlaceOf(slot.Node)
	}
	found, identifies := probe.Identifier()
	return either(identifies, found, schema.Identifier{})
}

func (f *field) identifier(slot *schema.Slot, value string) (schema.Identifier, bool) {
	if f.hasQualifier {
		return slot.Identifier()
	}
	if f.scheme != "" && stdnum.MayBe(value) {
		if number, isNumber := f.scheme.Parse(value); isNumber {
			return schema.Identifier{Kind: string(f.scheme), Normal: number.Normal()}, true
		}
	}
	return schema.Identifier{Kind: f.identifies, Normal: value}, f.identifies != ""
}
