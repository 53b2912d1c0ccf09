package biblio

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"kartotek/internal/text"
)

// Author is the role of an agent of whom no more is said than that the work is theirs.
const Author = "aut"

// roles has, for each relator code, its English term and then other words for it.
var roles = [][]string{
	{Author, "author", "writer", "författare", "verfasser", "verfasserin", "joint author"},
	{"cre", "creator", "upphov", "skapare"},
	{"edt", "editor", "ed", "eds", "redaktör", "herausgeber", "herausgeberin", "hrsg"},
	{"trl", "translator", "tr", "trans", "översättare", "übersetzer", "übersetzerin", "übers"},
	{"ill", "illustrator", "illus", "illustratör"},
	{"pht", "photographer", "fotograf"},
	{"art", "artist", "konstnär"},
	{"cmp", "composer", "kompositör", "tonsättare", "komponist"},
	{"com", "compiler", "comp"},
	{"ctb", "contributor", "medverkande", "medarbetare", "mitwirkender"},
	{"ctg", "cartographer", "kartograf"},
	{"drt", "director", "regissör"},
	{"egr", "engraver", "gravör"},
	{"ivr", "interviewer"},
	{"pbl", "publisher", "utgivare", "förläggare"},
	{"prf", "performer"},
	{"prt", "printer", "tryckare"},
	{"rcp", "recipient", "addressee", "mottagare"},
	{"ths", "thesis advisor", "supervisor", "handledare"},
}

// RoleCode gives the MARC relator code of a code or term, or else the term as it is.
func RoleCode(term string) string {
	word := strings.ToLower(strings.Trim(term, " .,;[]()"))
	if at := slices.IndexFunc(roles, func(role []string) bool { return slices.Contains(role, word) }); at >= 0 {
		return roles[at][0]
	}
	return strings.TrimSpace(term)
}

// RoleTerm gives the English term of a relator code, or else the code as it is.
func RoleTerm(code string) string {
	if at := slices.IndexFunc(roles, func(role []string) bool { return role[0] == code }); at >= 0 {
		return roles[at][1]
	}
	return code
}

// bibliographic has the twenty languages whose code in libraries differs from ISO 639-3.
var bibliographic = map[string]string{
	"sqi": "alb", "hye": "arm", "eus": "baq", "mya": "bur", "zho": "chi", "ces": "cze", "nld": "dut", "fra": "fre", "kat": "geo", "deu": "ger",
	"ell": "gre", "isl": "ice", "mkd": "mac", "mri": "mao", "msa": "may", "fas": "per", "ron": "rum", "slk": "slo", "bod": "tib", "cym": "wel",
}

// languagesByName knows a language by its English name and by its own.
var languagesByName = sync.OnceValue(func() map[string]language.Base {
	found := map[string]language.Base{}
	for _, base := range display.Values.BaseLanguages() {
		if len(base.String()) == 2 {
			found[text.Fold(display.English.Languages().Name(base))] = base
			found[text.Fold(display.Self.Name(base))] = base
		}
	}
	delete(found, "")
	return found
})

// LanguageCode gives the ISO 639-2/B code for "de", "deu", "de-AT" or "German", and "" for what is no language.
func LanguageCode(written string) string {
	written = strings.TrimSpace(written)
	tag, err := (language.Deprecated | language.Legacy).Parse(written)
	base, confidence := tag.Base()
	if err != nil || confidence != language.Exact {
		var isKnown bool
		if base, isKnown = languagesByName()[text.Fold(written)]; !isKnown {
			return ""
		}
	}
	return cmp.Or(bibliographic[base.ISO3()], base.ISO3())
}

// LanguageTag gives the BCP 47 tag of a code: "de" for "ger".
func LanguageTag(code string) string {
	tag, err := (language.Deprecated | language.Legacy).Parse(code)
	if err != nil {
		return code
	}
	return tag.String()
}
