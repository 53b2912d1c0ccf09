package crosswalk

import (
	"cmp"

	"kartotek/schema"
)

// How Alvin words its authority records. Each function takes the root of one.

func namePart(root *schema.Slot, partType string) string {
	return plain(first(first(root, "authority"), "name/namePart[type="+partType+"]"))
}

func after(separator, text string) string {
	if text == "" {
		return ""
	}
	return separator + text
}

func personName(root *schema.Slot) string {
	family, given := namePart(root, "family"), namePart(root, "given")
	name := family
	if family != "" && first(first(root, "authority"), "name/familyName") != nil {
		name += " (family)"
	}
	if family != "" && given != "" {
		name += ", "
	}
	name += given + after(" ", namePart(root, "numeration")) + after(", ", namePart(root, "termsOfAddress"))
	years := plain(first(root, "personInfo/birthDate/date/year")) + "-" + plain(first(root, "personInfo/deathDate/date/year"))
	if years == "-" {
		years = ""
	}
	return name + after(", ", cmp.Or(plain(first(root, "personInfo/displayDate")), years))
}

func organisationName(root *schema.Slot) string {
	return locationName(root) + after(". ", namePart(root, "subordinate"))
}

func locationName(root *schema.Slot) string { return namePart(root, "corporateName") }

func placeName(root *schema.Slot) string { return plain(first(first(root, "authority"), "geographic")) }

// authorityName is for a record that came without a definition to give it a title.
func authorityName(root *schema.Slot) string {
	return cmp.Or(personName(root), organisationName(root), placeName(root))
}
