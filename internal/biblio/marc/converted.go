package marc

import "kartotek/internal/biblio"

// Bare is a value that was converted from MARC, without its closing punctuation and the marks for sorting.
func Bare(text string) string {
	return withoutStop(withoutSeparator(withoutSortingMarks(plain(text))))
}

// ImprintName is a place or a publisher without the cataloguer's brackets. "[s.n.]" and the like are not known.
func ImprintName(text string) (name string, isKnown bool) {
	name = unbracketed(text)
	return name, !isUnknown(name)
}

// AuthorityIdentifier reads "(DE-588)118626523" or an address. For other text it is empty.
func AuthorityIdentifier(text string) biblio.Identifier { return authorityIdentifier(text) }
