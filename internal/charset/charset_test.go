package charset

import (
	"io"
	"strings"
	"testing"
)

func TestAFileIsReadInTheEncodingThatIsNamed(t *testing.T) {
	for _, c := range []struct{ name, source, want string }{
		{"Shift_JIS", "\x96\x7b", "本"},
		{"gb2312", "\xca\xe9", "书"},
		{"latin2", "\xa3", "Ł"},
		{"x-mac-roman", "\x9a", "ö"},
		{"ISO-8859-1", "\x98A\x9c", "\u0098A\u009c"},
		{"iso88591", "\x98", "\u0098"},
		{"cp932", "\x96\x7b", "本"},
		{"ShiftJIS", "\x96\x7b", "本"},
		{"CP936", "\xca\xe9", "书"},
		{"cp949", "\xc3\xa5", "책"},
		{"euckr", "\xc3\xa5", "책"},
		{"windows-950", "\xae\xd1", "書"},
		{"latin-2", "\xa3", "Ł"},
		{"MacCyrillic", "\x8c", "М"},
		{"utf-8-sig", "\ufeffö", "ö"},
		{"65001", "ö", "ö"},
		{"1252", "\x80", "€"},
		{"cp858", "\xd5", "€"},
		{"US-ASCII", "\xf6", "\xf6"},
		{"utf-16", "a\x00", "a"},
		{"utf16", "\x00a", "a"},
		{"UTF-16LE", "\xff\xfea\x00", "a"},
		{"UTF-16LE", "\xfe\xff\x00a", "a"},
	} {
		file := io.NewSectionReader(strings.NewReader(c.source), 0, int64(len(c.source)))
		decoded, _, err := Open(file, []byte(c.source), c.name)
		if err != nil {
			t.Error(err)
			continue
		}
		if got, _ := io.ReadAll(decoded); string(got) != c.want {
			t.Errorf("%q in %s is read as %q, want %q", c.source, c.name, got, c.want)
		}
	}
}

func TestANameWithoutADecoderIsRefused(t *testing.T) {
	for _, name := range []string{"klingon", "ISO-2022-KR", "UTF-7", "cp"} {
		if found, err := Lookup(name); err == nil {
			t.Errorf("%s is taken for %v", name, found)
		}
	}
}

func TestGuessDropsHalfACharacterOnlyAtACut(t *testing.T) {
	for _, c := range []struct {
		source string
		isCut  bool
		want   string
	}{
		{"Caf\xe9", false, "Café"},
		{"5 \xe2\x82", true, "5 "},
		{"\uFEFF5 €", true, "5 €"},
		{"\xff\xfe\xf6\x00", false, "ö"},
	} {
		if got := Guess([]byte(c.source), c.isCut); got != c.want {
			t.Errorf("%q is read as %q, want %q", c.source, got, c.want)
		}
	}
}
