package characters

// blocks are the ranges that can be found by name, the likeliest first.
var blocks = [...]struct{ first, last rune }{
	{0x00A0, 0x024F}, // Latin-1, Latin Extended-A and B
	{0x1E00, 0x1EFF}, // Latin Extended Additional
	{0x2000, 0x2064}, // spaces and punctuation
	{0x02B0, 0x036F}, // modifier letters, combining marks
	{0x0370, 0x052F}, // Greek, Cyrillic
	{0x20A0, 0x20CF}, // currency
	{0x0250, 0x02AF}, // IPA
	{0x1F00, 0x1FFF}, // polytonic Greek
	{0x2070, 0x209F}, // superscripts and subscripts
	{0x2100, 0x21FF}, // letter-like symbols, fractions, numerals, arrows
	{0x2200, 0x22FF}, // mathematics
	{0x2C60, 0x2C7F}, // Latin Extended-C
	{0xA720, 0xA7FF}, // Latin Extended-D, with the medieval letters
	{0xAB30, 0xAB6F}, // Latin Extended-E
	{0x1D00, 0x1DFF}, // phonetic letters, more combining marks
	{0x1AB0, 0x1AFF}, // combining marks, extended
	{0xFE20, 0xFE2F}, // the halves of ligatures and double tildes
	{0xA640, 0xA69F}, // Cyrillic Extended-B
	{0xFB00, 0xFB06}, // Latin ligatures
	{0x2E00, 0x2E5D}, // more punctuation
	{0x27E6, 0x27EB}, // editors' brackets
	{0x25A0, 0x26B9}, // shapes, music, genealogy
	{0x2713, 0x2720}, // ticks and crosses
	{0xFEFF, 0xFEFF}, // zero width no-break space
	{0x0098, 0x0098},
	{0x009C, 0x009C},
	{0x10780, 0x107BF}, // Latin Extended-F
	{0x1DF00, 0x1DFFF}, // Latin Extended-G
}

// favourites are offered before anything is typed.
const favourites = "–—’‘”“„»«…·§©°×½†" + "åäöéüæøßþðçñłőčšž" + "ʻʼʹʺʾʿ" + "€£℗♭♯" + "\u00A0\u0098\u009C"

// common are the likeliest matches after the favourites: the letters of European
// languages, then those of romanisation. Each brings its capital.
const common = "áàâãèêëíìîïóòôõúùûýÿœ" + "āăąćċďđēėęěğġģħīįıķĺļľńņňŋōǫŕřśşșťţțŧūŭůűųŵŷźż" + "ḍḥḫḳḷṃṁṅṇṛṣṭẓḏṯẖĭŏĕǎǐǒǔəơư"

// controlNames stand in for Unicode's, which says only that these are controls.
var controlNames = [...]struct{ text, name string }{
	{"\u0098", "non-sorting begin (start of string)"},
	{"\u009C", "non-sorting end (string terminator)"},
}

// synonyms give more words to every character whose name has the phrase.
var synonyms = [...]struct{ phrase, words string }{
	{"diaeresis", "umlaut dieresis trema"},
	{"double acute", "hungarian"},
	{"caron", "hacek wedge"},
	{"stroke", "slash slashed bar barred crossed"},
	{"ogonek", "right hook tail"},
	{"circumflex", "hat"},
	{"macron", "long"},
	{"ring above", "circle angstrom"},
	{"ring below", "circle"},
	{"dot below", "underdot"},
	{"dot above", "superior overdot"},
	{"line below", "underscore macron"},
	{"comma below", "left hook"},
	{"hook above", "pseudo question mark"},
	{"acute", "accent"},
	{"grave", "accent"},
	{"quotation", "quote quotes"},
	{"small letter", "lowercase lower case"},
	{"capital letter", "uppercase upper case"},
	{"no break", "non breaking nonbreaking"},
	{"lamda", "lambda"},
}

// aliases are everyday and ALA-LC names, parted by commas. A small letter shares them with its capital.
var aliases = [...]struct{ text, names string }{
	{"ʻ", "okina, ayn, ain"},
	{"ʿ", "ayn, ain, ayin"},
	{"ʼ", "alif, hamza, apostrophe"},
	{"ʾ", "alif, aleph, hamza"},
	{"ʹ", "soft sign, miagkii znak"},
	{"ʺ", "hard sign, tverdyi znak"},
	{"’", "apostrophe"},
	{"æ", "ash, ligature ae, digraph ae"},
	{"œ", "ethel, digraph oe"},
	{"ß", "eszett, sz, double s"},
	{"þ", "icelandic thorn"},
	{"ð", "edh"},
	{"đ", "d with crossbar"},
	{"ł", "polish l"},
	{"ø", "scandinavian o"},
	{"ı", "turkish i"},
	{"ơ", "o hook"},
	{"ư", "u hook"},
	{"ℓ", "script l, litre"},
	{"\u0313", "high comma centred, smooth breathing"},
	{"\u0315", "high comma off centre"},
	{"\u031C", "right cedilla"},
	{"\u0324", "double dot below"},
	{"\u032E", "upadhmaniya"},
	{"\u0332", "underscore"},
	{"\u0333", "double underscore"},
	{"\u0361", "ligature, tie"},
	{"\uFE20", "ligature first half, tie"},
	{"\uFE21", "ligature second half, tie"},
	{"\uFE22", "double tilde first half"},
	{"\uFE23", "double tilde second half"},
	{"\u0098", "nsb, nonsorting begin, non filing begin"},
	{"\u009C", "nse, nonsorting end, non filing end"},
	{"\u00A0", "nbsp, hard space"},
	{"\u00AD", "shy, optional hyphen"},
	{"\u200B", "zwsp"},
	{"\u200C", "zwnj"},
	{"\u200D", "zwj"},
	{"\u200E", "lrm"},
	{"\u200F", "rlm"},
	{"–", "ndash, endash, range"},
	{"—", "mdash, emdash, long dash"},
	{"…", "ellipsis, three dots"},
	{"«", "guillemet, guillemets, chevron"},
	{"»", "guillemet, guillemets, chevron"},
	{"·", "interpunct"},
	{"§", "paragraph"},
	{"¶", "paragraph"},
	{"†", "died, obelus, cross"},
	{"×", "times, by, dimensions"},
	{"℗", "phonogram"},
	{"®", "patent mark"},
	{"™", "trademark, tm"},
	{"£", "sterling, british pound"},
	{"±", "plus or minus"},
	{"♭", "flat"},
	{"♯", "sharp"},
	{"⁊", "tironian et"},
}

// lookalikes are found by the key that is typed for want of them.
var lookalikes = [...]struct{ key, texts string }{
	{"-", "–—‐‑‒−\u00AD"},
	{"'", "’‘ʻʼʹʾʿ‚′"},
	{`"`, "”“„»«ʺ″"},
	{".", "…·•"},
	{"<", "«‹⟨≤"},
	{">", "»›⟩≥"},
	{"[", "⟦"},
	{"]", "⟧"},
	{"?", "¿"},
	{"!", "¡"},
	{"+", "†‡±"},
	{"*", "×⁂•"},
	{"=", "≠≈≡"},
	{"/", "⁄÷"},
	{"$", "€£¥¢"},
	{"&", "⁊"},
	{"#", "♯№"},
	{"%", "‰"},
}
