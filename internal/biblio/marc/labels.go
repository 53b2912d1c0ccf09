package marc

import "cmp"

// labels are of the common fields, for when one or a part of one has no place in a description.
var labels = map[string]string{
	"010": "LC control number", "015": "National bibliography number", "016": "National library's number", "017": "Legal deposit number",
	"020": "ISBN details", "022": "ISSN details", "024": "Other identifier", "028": "Publisher's number", "030": "CODEN",
	"034": "Coordinates and scale", "035": "Number in another system", "037": "Source of acquisition",
	"040": "Cataloguing source", "041": "Other language", "042": "Authentication code", "043": "Area code", "044": "Country of publication",
	"050": "LC call number", "055": "Canadian call number", "060": "NLM call number", "072": "Subject category",
	"080": "UDC number", "082": "Dewey number", "084": "Classification", "085": "Parts of a class number", "086": "Government document number",
	"100": "Name details", "110": "Name details", "111": "Name details", "130": "Uniform title",
	"210": "Abbreviated title", "222": "Key title", "240": "Uniform title", "245": "Title details", "246": "Variant title", "247": "Former title",
	"250": "Edition", "255": "Scale", "260": "Imprint", "263": "Expected date", "264": "Production, distribution or copyright",
	"300": "Physical description", "306": "Playing time", "310": "Frequency", "321": "Former frequency",
	"336": "Content type", "337": "Media type", "338": "Carrier type", "340": "Physical medium", "351": "Arrangement",
	"362": "Numbering", "363": "Numbering", "365": "Price", "440": "Series details", "490": "Series details",
	"506": "Access", "508": "Credits", "510": "Cited in", "511": "Performers", "515": "Note on numbering", "518": "Date and place of event",
	"520": "Summary details", "521": "Audience", "530": "Other form", "533": "Reproduction", "534": "Original version", "538": "System details",
	"540": "Terms of use", "541": "Acquisition", "545": "Biography or history", "550": "Issuing body", "555": "Indexes and finding aids",
	"561": "Provenance", "563": "Binding", "586": "Awards", "588": "Source of description", "689": "Subject chain",
	"700": "Related name or work", "710": "Related name or work", "711": "Related name or work", "730": "Related title", "752": "Place",
	"770": "Supplement", "772": "Supplement to", "773": "Host details", "775": "Other edition", "776": "Other form",
	"780": "Preceded by", "785": "Succeeded by", "787": "Related work",
	"800": "Series under a name", "810": "Series under a name", "811": "Series under a name", "830": "Series details",
	"852": "Location", "856": "Link", "880": "In another script", "886": "Field of another format",
}

var subfieldLabels = map[string]string{
	"020c": "Price", "020q": "Binding or volume", "020z": "Wrong or cancelled ISBN", "022y": "Wrong ISSN", "022z": "Cancelled ISSN",
	"041h": "Original language", "100q": "Fuller name", "700q": "Fuller name", "100d": "Dates of a person", "700d": "Dates of a person",
	"245h": "Medium", "300b": "Illustrations and other details", "300e": "Accompanying material",
	"440x": "ISSN of the series", "490x": "ISSN of the series", "773g": "Place in the host",
}

func label(tag string) string {
	switch known := labels[tag]; {
	case known != "" || len(tag) != 3:
		return known
	case tag[0] == '9' || tag[1] == '9':
		return "Local field"
	case tag[0] == '5':
		return "Note"
	case tag[0] == '6':
		return "Subject details"
	}
	return ""
}

func subfieldLabel(tag string, code byte) string {
	if code == '0' || code == '1' {
		return "Authority number"
	}
	return cmp.Or(subfieldLabels[tag+string(rune(code))], label(tag))
}
