package cora

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The structs here keep only what forms and validation need. Their fields are
// exported for the cache; change cacheHeader when they change.

// RecordType is a family of validation types.
type RecordType struct {
	ID string
	// Search is its default search, if it names one.
	Search                            string
	Public, UserSuppliedID            bool
	HasUnits, HasVisibility, HasTrash bool
	// System is set for Cora's own machinery, as opposed to what is catalogued in it.
	System bool

	Text, ListPresentation string
}

// systemTypes are the record types that every Cora has for its own use.
var systemTypes = strings.Fields(`recordType validationType metadata presentation text search searchTerm collectTerm guiElement
	system user permissionRole permissionRule permissionUnit appToken systemSecret login loginUnit sequence binary
	workOrder validationOrder validationResult indexBatchJob`)

func readRecordType(id string, d *Data) RecordType {
	return RecordType{
		ID: id, Search: d.link("search"), Public: d.flag("public"),
		UserSuppliedID: d.value("idSource") == "userSupplied" || d.flag("userSuppliedId"),
		HasUnits:       d.flag("usePermissionUnit"), HasVisibility: d.flag("useVisibility"), HasTrash: d.flag("useTrashBin"),
		System: slices.Contains(systemTypes, id),
		Text:   d.link("textId"), ListPresentation: cmp.Or(d.link("listPresentationViewId"), d.link("menuPresentationViewId")),
	}
}

type validationType struct {
	RecordType, Text, Help       string
	Metadata, Presentation       string
	NewMetadata, NewPresentation string
	// DataDivider is that of the definition itself, and so the likeliest for its records.
	DataDivider string
}

func readValidationType(d *Data) validationType {
	return validationType{
		RecordType: d.link("validatesRecordType"), Text: d.link("textId"), Help: d.link("defTextId"),
		Metadata: d.link("metadataId"), Presentation: d.link("presentationFormId"),
		NewMetadata: d.link("newMetadataId"), NewPresentation: d.link("newPresentationFormId"),
		DataDivider: d.child(recordInfo).link(infoDataDivider),
	}
}

// Search is one of a server's searches.
type Search struct {
	ID string
	// Group is publicSearch or autocomplete.
	Group       string
	RecordTypes []string

	Text, Help, Metadata, Presentation string
}

func readSearch(id string, d *Data) Search {
	return Search{
		ID: id, Group: d.value("searchGroup"), RecordTypes: d.links("recordTypeToSearchIn"),
		Text: d.link("textId"), Help: d.link("defTextId"), Metadata: d.link("metadataId"), Presentation: d.link("presentationId"),
	}
}

type metadataKind uint8

const (
	unknownKind metadataKind = iota
	groupKind
	textKind
	numberKind
	choiceKind
	collectionKind
	itemKind
	linkKind
	anyLinkKind
	resourceLinkKind
)

var metadataKinds = map[string]metadataKind{
	"group": groupKind, "textVariable": textKind, "numberVariable": numberKind, "collectionVariable": choiceKind,
	"itemCollection": collectionKind, "collectionItem": itemKind, "recordLink": linkKind,
	"anyTypeRecordLink": anyLinkKind, "resourceLink": resourceLinkKind,
}

type metadata struct {
	ID         string
	Kind       metadataKind
	Name       string
	Text, Help string
	Final      string
	Pattern    string
	// Target is a choice's collection, or a link's record type.
	Target        string
	HasLinkedPath bool
	Number        *numberLimits
	Attributes    []string
	Items         []string
	Children      []reference
	// Indexed gives, by index term, the children of a group that are indexed under it.
	Indexed map[string][]string
}

type numberLimits struct {
	Min, Max, WarningMin, WarningMax string
	Decimals                         int
}

// reference places a definition in a group.
type reference struct {
	Metadata string
	Min, Max int
	// Constraint is "write" or "readWrite" for a part that needs a permission.
	Constraint string
}

const unbounded = math.MaxInt32

func readMetadata(id string, d *Data) *metadata {
	m := &metadata{
		ID: id, Kind: metadataKinds[d.Attributes["type"]], Name: d.value("nameInData"),
		Text: d.link("textId"), Help: d.link("defTextId"), Final: d.value("finalValue"), Pattern: d.value("regEx"),
		Target: cmp.Or(d.link("refCollection"), d.link(linkedType)), HasLinkedPath: d.child("linkedPath").Name != "",
		Attributes: d.child("attributeReferences").links("ref"), Items: d.child("collectionItemReferences").links("ref"),
	}
	if m.Kind == numberKind {
		m.Number = &numberLimits{Min: d.value("min"), Max: d.value("max"), WarningMin: d.value("warningMin"), WarningMax: d.value("warningMax")}
		m.Number.Decimals, _ = strconv.Atoi(d.value("numberOfDecimals"))
	}
	for _, child := range d.child("childReferences").all("childReference") {
		ref := reference{Metadata: child.link("ref"), Max: unbounded, Constraint: child.value("recordPartConstraint")}
		ref.Min, _ = strconv.Atoi(child.value("repeatMin"))
		if limit, err := strconv.Atoi(child.value("repeatMax")); err == nil {
			ref.Max = limit
		}
		m.Children = append(m.Children, ref)
		for _, term := range child.links("childRefCollectTerm") {
			if m.Indexed == nil {
				m.Indexed = map[string][]string{}
			}
			m.Indexed[term] = append(m.Indexed[term], ref.Metadata)
		}
	}
	return m
}

type presentation struct {
	// Of is the metadata that it was written for. A container has none, and adds no level to the data.
	Of                       string
	IsOutput                 bool
	IsTextarea, IsPassword   bool
	Label, Placeholder, Find string
	Children                 []presented
}

// presented is one entry of a layout: a presentation, perhaps with an alternative, or a text.
type presented struct {
	Alternatives []string
	Text         string
	IsHeading    bool
	Title, Add   string
	Size         string
}

func readPresentation(d *Data) *presentation {
	p := &presentation{
		IsOutput: d.value("mode") == "output", IsTextarea: d.value("inputType") == "textarea", IsPassword: d.value("inputFormat") == "password",
		Label:       cmp.Or(d.link("specifiedLabelText"), d.link("specifiedHeadlineText")),
		Placeholder: d.link("emptyTextId"), Find: d.link("search"),
	}
	if d.Attributes["type"] != "container" {
		p.Of = d.link("presentationOf")
	}
	for _, child := range d.child("childReferences").all("childReference") {
		entry := presented{Title: child.link("title"), Add: child.link("addText"), Size: child.value("presentationSize")}
		for _, group := range child.all("refGroup") {
			switch ref := group.child("ref"); cmp.Or(ref.Attributes["type"], ref.value(linkedType)) {
			case "text":
				entry.Text, entry.IsHeading = ref.value(linkedID), strings.HasPrefix(child.value("textStyle"), "h")
			case "guiElement":
			default:
				entry.Alternatives = append(entry.Alternatives, ref.value(linkedID))
			}
		}
		p.Children = append(p.Children, entry)
	}
	return p
}

// Languages are those that labels can be shown in. The first is the default.
var Languages = []string{"en", "sv"}

type translations struct{ English, Swedish string }

func readText(d *Data) translations {
	var t translations
	for _, part := range d.all("textPart") {
		switch text := strings.TrimSpace(part.value("text")); part.Attributes["lang"] {
		case "en":
			t.English = text
		case "sv":
			t.Swedish = text
		}
	}
	return t
}
