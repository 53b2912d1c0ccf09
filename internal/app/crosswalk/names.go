package crosswalk

import (
	"slices"
	"strings"

	"kartotek/internal/text"
	"kartotek/schema"
)

// names is a set of field names and labels, in the spelling that squashed gives.
type names []string

func namesOf(list string) names { return strings.Fields(text.Fold(list)) }

func squashed(s string) string { return strings.Join(text.Words(s), "") }

// bare drops a vocabulary's prefix: dc:title, dcterms.title, dc_title and http://schema.org/title are all title.
func bare(name string) string {
	name = strings.ToLower(name[strings.LastIndexAny(name, ":#")+1:])
	if strings.HasPrefix(name, "//") {
		name = name[strings.LastIndexByte(name, '/')+1:]
	}
	if at := strings.IndexAny(name, "._-"); at > 0 && slices.Contains([]string{"dc", "dct", "dcterms", "schema"}, name[:at]) {
		name = name[at+1:]
	}
	return squashed(name)
}

// has also takes an English plural.
func (n names) has(name string) bool { return n.hasBare(bare(name)) }

func (n names) hasBare(word string) bool {
	return slices.Contains(n, word) || slices.Contains(n, strings.TrimSuffix(word, "s"))
}

func (n names) hasField(field *schema.Field) bool { return n.has(field.Name) || n.has(field.Label) }

// synonyms are the names under which a field both gives and takes an element.
var synonyms = map[Element]names{
	title:       namesOf("title maintitle titleinfo entrytitle headline titel titlar huvudtitel"),
	creator:     namesOf("creator author photographer artist composer författare upphov upphovsman upphovsmän upphovsperson skapare fotograf"),
	subject:     namesOf("subject keyword tag topic about subjectheading ämne ämnen ämnesord nyckelord"),
	description: namesOf("description summary abstract beskrivning sammanfattning referat"),
	publisher:   namesOf("publisher imprint förlag utgivare"),
	contributor: namesOf("contributor medverkande bidragsgivare"),
	date: namesOf("date year issued dateissued datepublished datecreated publicationdate publicationyear origindate " +
		"datum år årtal utgivningsår utgivningsdatum"),
	kind:        namesOf("type resourcetype typeofresource genre form typ resurstyp"),
	format:      namesOf("format extent medium mediatype mimetype encodingformat physicaldescription omfång"),
	identifier:  namesOf("identifier identifikator identifierare"),
	derivedFrom: namesOf("source isbasedon källa källor"),
	language:    namesOf("language lang inlanguage språk"),
	relation:    namesOf("relation related relaterat"),
	coverage:    namesOf("coverage spatial spatialcoverage geographiccoverage contentlocation place plats platser ort täckning"),
	rights:      namesOf("rights rightslist license licence copyright rättigheter licens upphovsrätt"),
}

// narrower are names that give an element, but that not every value of it belongs under.
var narrower = map[Element]names{
	contributor: namesOf("editor translator illustrator recipient redaktör översättare illustratör mottagare"),
	format:      namesOf("dimensions mått"),
	identifier:  namesOf("isbn issn doi urn url uri handle shelfmark callnumber signum hyllsignum"),
	relation:    namesOf("ispartof haspart references isversionof relatedidentifier"),
	coverage:    namesOf("temporal temporalcoverage"),
	rights:      namesOf("accessrights rightsholder"),
}

var (
	secretNames   = namesOf("password passphrase secret apikey apptoken accesstoken privatekey lösenord")
	idNames       = namesOf("id uuid")
	headingNames  = namesOf("name label preflabel displayname namn")
	subtitleNames = namesOf("subtitle undertitel")
	familyNames   = namesOf("family familyname lastname surname efternamn")
	givenNames    = namesOf("given givenname firstname forename förnamn")
	roleNames     = namesOf("role roleterm roll")
	authorRoles   = namesOf("aut cre pht art cmp creator author photographer artist composer sender writer författare fotograf")
	// valueNames hold the value of the group that they are in.
	valueNames = namesOf("name fullname creatorname contributorname namepart value text term languageterm label preflabel person organisation organization namn värde")
	// wrapperNames are groups whose fields are still about the record itself.
	wrapperNames = namesOf("metadata dc dublincore descriptive descriptivemetadata attributes origininfo")
	// nestedElements keep their meaning inside any group that does not repeat, unlike a title or a date.
	nestedElements = []Element{creator, contributor, subject, publisher, rights}
)

// elementOf goes by a field's name, and else by its label. It gives "" for neither.
func elementOf(field *schema.Field) Element {
	for _, word := range []string{field.Name, field.Label} {
		for _, element := range elements {
			if synonyms[element].has(word) || narrower[element].has(word) {
				return element
			}
		}
		// A label says less than a name, so "Description" does not make a group of measurements one.
		if field.Kind == schema.Group {
			break
		}
	}
	return ""
}

// elementAt is elementOf for a field where it stands.
func elementAt(slot *schema.Slot) Element {
	field, element := named(slot), elementOf(named(slot))
	switch {
	case field.Preview.IsTitle:
		return title
	case strings.HasPrefix(field.Name, "@"):
		return ""
	}
	for at := slot.Parent; at != nil && at.Parent != nil; at = at.Parent {
		if at.Field.Kind == schema.Group && !wrapperNames.has(named(at).Name) && !slices.Contains(nestedElements, element) {
			return ""
		}
	}
	return element
}

// holdsValueOf reports whether a field inside an element's group is the value, and not a remark on it.
func holdsValueOf(element Element, field *schema.Field) bool {
	return field.Kind == schema.Link || valueNames.has(field.Name) || synonyms[element].has(field.Name)
}
