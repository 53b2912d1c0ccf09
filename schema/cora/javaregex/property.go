package javaregex

import (
	"strings"
	"sync"
	"unicode"
)

var (
	everything        = between(0, unicode.MaxRune)
	surrogates        = between(0xD800, 0xDFFF)
	asciiDigit        = between('0', '9')
	asciiLetter       = union(between('A', 'Z'), between('a', 'z'))
	asciiAlphanumeric = union(asciiLetter, asciiDigit)
	asciiWord         = union(asciiAlphanumeric, setOf("_"))
	asciiSpace        = setOf(" \t\n\v\f\r")
	lineTerminators   = setOf("\n\r\u0085\u2028\u2029")
	verticalSpace     = union(lineTerminators, setOf("\v\f"))
	horizontalSpace   = union(setOf(" \t\u00A0\u1680\u180E\u202F\u205F\u3000"), between(0x2000, 0x200A))
	joinControls      = between(0x200C, 0x200D)
)

// Large sets are built when a pattern first asks for them.
var (
	digits     = lazily(unicode.Nd)
	whiteSpace = lazily(unicode.White_Space)
	alphabetic = lazily(unicode.L, unicode.Nl, unicode.Other_Alphabetic, unicode.Other_Lowercase, unicode.Other_Uppercase)
	lowerCase  = lazily(unicode.Ll, unicode.Other_Lowercase)
	upperCase  = lazily(unicode.Lu, unicode.Other_Uppercase)
	anyCase    = lazily(unicode.LC, unicode.Other_Lowercase, unicode.Other_Uppercase)

	wordCharacters = sync.OnceValue(func() runeSet {
		return union(alphabetic(), fromTables(unicode.M, unicode.Nd, unicode.Pc), joinControls)
	})
)

func lazily(tables ...*unicode.RangeTable) func() runeSet {
	return sync.OnceValue(func() runeSet { return fromTables(tables...) })
}

// property gives the set that \p{name} stands for.
func property(name string, f flags) (runeSet, bool) {
	if key, value, isPair := strings.Cut(name, "="); isPair {
		switch strings.ToLower(key) {
		case "sc", "script":
			return script(value)
		case "blk", "block":
			return block(value)
		case "gc", "general_category":
			return found(plainProperty(value, f))
		}
		return nil, false
	}
	if rest, isBlock := strings.CutPrefix(name, "In"); isBlock {
		return block(rest)
	}
	if rest, isUnicode := strings.CutPrefix(name, "Is"); isUnicode {
		if set, known := found(binaryProperty(strings.ToUpper(rest), f), plainProperty(rest, f)); known {
			return set, true
		}
		return script(rest)
	}
	if f.has(unicodeClasses) {
		return found(widePOSIX(strings.ToUpper(name), f), plainProperty(name, f))
	}
	return found(plainProperty(name, f))
}

// found picks the first look-up that knew the name.
func found(candidates ...runeSet) (runeSet, bool) {
	for _, set := range candidates {
		if set != nil {
			return set, true
		}
	}
	return nil, false
}

// inCase widens a set of one case to all cases under (?i).
func inCase(set runeSet, f flags) runeSet {
	if f.has(ignoreCase) {
		return anyCase()
	}
	return set
}

// plainProperty knows the names whose case matters: categories, POSIX classes and java… ones.
func plainProperty(name string, f flags) runeSet {
	if method, isJava := strings.CutPrefix(name, "java"); isJava {
		return javaProperty(method, f)
	}
	switch name {
	case "Lu", "Ll", "Lt":
		if f.has(ignoreCase) {
			return fromTables(unicode.LC)
		}
	case "LD":
		return fromTables(unicode.L, unicode.Nd)
	case "L1":
		return between(0, 0xFF)
	case "all":
		return everything
	case "Lower":
		return rangeVariants('a', 'z', f&ignoreCase)
	case "Upper":
		return rangeVariants('A', 'Z', f&ignoreCase)
	}
	if category := unicode.Categories[name]; category != nil {
		return fromTables(category)
	}
	return asciiPOSIX[name]
}

var asciiPOSIX = map[string]runeSet{
	"ASCII":  between(0, 0x7F),
	"Alnum":  asciiAlphanumeric,
	"Alpha":  asciiLetter,
	"Blank":  setOf(" \t"),
	"Cntrl":  union(between(0, 0x1F), setOf("\x7F")),
	"Digit":  asciiDigit,
	"Graph":  between('!', '~'),
	"Print":  between(' ', '~'),
	"Punct":  between('!', '~').without(asciiAlphanumeric),
	"Space":  asciiSpace,
	"XDigit": setOf("0123456789abcdefABCDEF"),
}

// widePOSIX knows the POSIX classes as the flag U and the prefix Is define them.
func widePOSIX(name string, f flags) runeSet {
	switch name {
	case "ALPHA":
		return alphabetic()
	case "ALNUM":
		return union(alphabetic(), digits())
	case "BLANK":
		return union(fromTables(unicode.Zs), setOf("\t"))
	case "CNTRL":
		return fromTables(unicode.Cc)
	case "DIGIT":
		return digits()
	case "GRAPH":
		return fromTables(unicode.Z, unicode.Cc, unicode.Cs, unicode.Cn).complement()
	case "PRINT":
		return fromTables(unicode.Zl, unicode.Zp, unicode.Cc, unicode.Cs, unicode.Cn).complement()
	case "LOWER":
		return inCase(lowerCase(), f)
	case "UPPER":
		return inCase(upperCase(), f)
	case "PUNCT":
		return fromTables(unicode.P)
	case "SPACE":
		return whiteSpace()
	case "XDIGIT":
		return fromTables(unicode.Nd, unicode.Hex_Digit)
	}
	return nil
}

var posixSynonyms = map[string]string{
	"ALPHABETIC": "ALPHA", "CONTROL": "CNTRL", "HEXDIGIT": "XDIGIT", "HEX_DIGIT": "XDIGIT", "LOWERCASE": "LOWER",
	"PUNCTUATION": "PUNCT", "UPPERCASE": "UPPER", "WHITESPACE": "SPACE", "WHITE_SPACE": "SPACE",
}

// binaryProperty knows the Unicode properties that follow Is.
func binaryProperty(name string, f flags) runeSet {
	switch name {
	case "ASSIGNED":
		return fromTables(unicode.Cn).complement()
	case "IDEOGRAPHIC":
		return fromTables(unicode.Ideographic)
	case "JOINCONTROL", "JOIN_CONTROL":
		return joinControls
	case "LETTER":
		return fromTables(unicode.L)
	case "NONCHARACTERCODEPOINT", "NONCHARACTER_CODE_POINT":
		return fromTables(unicode.Noncharacter_Code_Point)
	case "TITLECASE":
		return inCase(fromTables(unicode.Lt), f)
	case "WORD":
		return wordCharacters()
	}
	if synonym, isPOSIX := posixSynonyms[name]; isPOSIX {
		name = synonym
	}
	if set := widePOSIX(name, f); set != nil {
		return set
	}
	return tables()[tableKey{"emoji", name}].set
}

// javaProperty knows the tests of java.lang.Character, named without their "is".
func javaProperty(method string, f flags) runeSet {
	switch method {
	case "Alphabetic", "Digit", "Ideographic", "Letter", "LowerCase", "TitleCase", "UpperCase":
		return binaryProperty(strings.ToUpper(method), f)
	case "Defined":
		return binaryProperty("ASSIGNED", f)
	case "LetterOrDigit":
		return fromTables(unicode.L, unicode.Nd)
	case "ISOControl":
		return fromTables(unicode.Cc)
	case "SpaceChar":
		return fromTables(unicode.Z)
	case "Whitespace":
		return union(whiteSpace(), between(0x1C, 0x1F)).without(setOf("\u0085\u00A0\u2007\u202F"))
	case "Mirrored":
		return tables()[tableKey{"bidi", "MIRRORED"}].set
	case "IdentifierIgnorable":
		return fromTables(unicode.Cc, unicode.Cf).without(javaProperty("Whitespace", f))
	case "JavaIdentifierStart":
		return fromTables(unicode.L, unicode.Nl, unicode.Sc, unicode.Pc)
	case "JavaIdentifierPart":
		return union(javaProperty("JavaIdentifierStart", f), identifierTail())
	case "UnicodeIdentifierStart":
		return fromTables(unicode.L, unicode.Nl, unicode.Other_ID_Start)
	case "UnicodeIdentifierPart":
		return union(javaProperty("UnicodeIdentifierStart", f), identifierTail(), fromTables(unicode.Other_ID_Continue))
	}
	return nil
}

func identifierTail() runeSet {
	return union(fromTables(unicode.Nd, unicode.Mc, unicode.Mn, unicode.Pc), javaProperty("IdentifierIgnorable", 0))
}
