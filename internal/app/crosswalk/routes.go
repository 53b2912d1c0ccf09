package crosswalk

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// alvinRoutes is Alvin's mapping in reverse, where that is sure. Agents and holders
// are links, and rights and digital origin are about files, so they have none.
func alvinRoutes() map[Element][]route {
	at := record.ParsePath
	start, end := at("originDate/startDate/date"), at("originDate/endDate/date")
	return map[Element][]route{
		title:       {split(" : ", at("title/mainTitle"), at("title/subtitle")), into(at("title/mainTitle"))},
		subject:     {into(at("subject/*/topic"))},
		coverage:    {matching(`(\D+)`, at("subject/*/geographicCoverage"))},
		description: {into(at("summary"))},
		publisher:   {into(at("publication"))},
		date: {
			matching(`(\d{4})-(\d{4})`, start.Join("year"), end.Join("year")),
			matching(`(\d{4})(?:-(0[1-9]|1[0-2])(?:-([0-3]\d))?)?`, start.Join("year"), start.Join("month"), start.Join("day")),
			func(text string) []assignment {
				// A further plain date is of something else, and a time is when a repository took the record in.
				if machineDate().MatchString(strings.TrimSpace(text)) {
					return nil
				}
				return []assignment{{at("originDate/displayDate"), text}}
			},
		},
		kind:     {matching(`(.+) \((manuscript)\)`, at("typeOfResource"), at("productionMethod")), into(at("typeOfResource"))},
		language: {into(at("language"))},
		format:   {matching(`(\d+ [^x×\d].*)`, at("extent"))},
	}
}

// identifierPatterns say which identifiers belong in a field for one scheme.
var identifierPatterns = map[string]string{
	"isbn": `(?i:urn:isbn:|isbn:? ?)?((?:97[89]-?)?(?:\d-?){9}[\dXx])`,
	"issn": `(?i:urn:issn:|issn:? ?)(\d{4}-\d{3}[\dXx])`,
	"doi":  `(?i:doi: ?|info:doi/|https?://(?:dx\.)?doi\.org/)?(10\.\d{4,}/\S+)`,
	"url":  `(https?://\S+)`,
}

// maxRouteDepth ends the search in a definition that contains itself.
const maxRouteDepth = 4

// guessRoutes finds the target's fields for each element by their names and labels, the shallowest first.
func guessRoutes(target *schema.Type) map[Element][]route {
	routes := map[Element][]route{}
	root := target.Bind(nil)
	groups := []*schema.Slot{root}
	for depth := 0; depth < maxRouteDepth && len(groups) < schema.MaxOutlineEntries; depth++ {
		var deeper []*schema.Slot
		for _, group := range groups {
			for _, slot := range openFields(group) {
				field, element := named(slot), elementAt(slot)
				switch pattern := identifierPatterns[bare(field.Name)]; {
				case element == identifier && pattern != "":
					routes[element] = slices.Insert(routes[element], 0, matching(pattern, pathOf(slot)))
				case element == title, synonyms[element].hasField(field):
					routes[element] = append(routes[element], routesInto(element, slot, maxRouteDepth)...)
				case element == "" && slot.Field.Kind == schema.Group && !slot.IsRepeat():
					deeper = append(deeper, slot)
				}
			}
		}
		groups = deeper
	}
	if heading := sibling(root, headingNames); heading != nil && len(routes[title]) == 0 {
		routes[title] = routesInto(title, heading, maxRouteDepth)
	}
	if path := target.TitlePath(); len(routes[title]) == 0 && target.Conventions != nil && path != nil {
		if slot := root.Nearest(path); !isControl(slot) {
			routes[title] = append(routesInto(title, slot.Parent, 1), into(path))
		}
	}
	return routes
}

// openFields lists the members of a group that can be filled in, each list as its first repeat.
func openFields(group *schema.Slot) []*schema.Slot {
	var open []*schema.Slot
	for _, slot := range group.Children() {
		if slot.Field.Kind == schema.List {
			slot = slot.Repeat(0)
		}
		if !slot.IsAttribute() && isPublic(slot) && !slot.IsGenerated() && slot.Field.Kind != schema.Boolean && slot.Field.Kind != schema.List {
			open = append(open, slot)
		}
	}
	return open
}

// pathOf has * for each repeat.
func pathOf(slot *schema.Slot) record.Path {
	if slot.Parent == nil {
		return nil
	}
	if slot.IsRepeat() {
		return pathOf(slot.Parent).Join(record.Every)
	}
	own := slot.Path()
	return pathOf(slot.Parent).Join(own[len(own)-1])
}

func sibling(group *schema.Slot, wanted names) *schema.Slot {
	for _, slot := range openFields(group) {
		isPart := slices.ContainsFunc(slot.Field.Attrs, func(attr *schema.Field) bool { return attr.Fixed != nil && wanted.has(attr.Fixed.Text()) })
		if slot.Field.Kind == schema.Text && (wanted.hasField(named(slot)) || isPart) {
			return slot
		}
	}
	return nil
}

// routesInto is for a field that is known to take an element.
func routesInto(element Element, slot *schema.Slot, depth int) []route {
	var routes []route
	if slot.Field.IsLeaf() {
		if subtitle := sibling(slot.Parent, subtitleNames); element == title && !slot.IsRepeat() && subtitle != nil {
			routes = append(routes, split(" : ", pathOf(slot), pathOf(subtitle)))
		}
		return append(routes, into(pathOf(slot)))
	}
	if family, given := sibling(slot, familyNames), sibling(slot, givenNames); family != nil && given != nil {
		routes = append(routes, split(", ", pathOf(family), pathOf(given)))
	}
	for _, inner := range openFields(slot) {
		if depth > 1 && holdsValueOf(element, named(inner)) && !slices.ContainsFunc(inner.Field.Attrs, func(attr *schema.Field) bool { return attr.Fixed != nil }) {
			routes = append(routes, routesInto(element, inner, depth-1)...)
		}
	}
	return routes
}
