package fsutil

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestJSONIsReadInTheEncodingsThatEditorsSave(t *testing.T) {
	const source = `{"title":"Röda rummet"}`
	saved := map[string]string{"UTF-8": source, "UTF-8 with BOM": "\uFEFF" + source + "\r\n"}
	saved["UTF-16LE with BOM"], _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(source)
	saved["UTF-16BE"], _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(source)
	for name, data := range saved {
		root, err := DecodeJSON(strings.NewReader(data), name)
		if err != nil || root.Member("title").Text() != "Röda rummet" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestReplaceFollowsLinksAndKeepsPermissions(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "real.json"), filepath.Join(t.TempDir(), "link.json")
	if err := os.WriteFile(target, []byte("old"), 0o640); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(target, link); err != nil {
		t.Skipf("no symbolic links here: %v", err)
	}
	before, _ := os.Stat(target)
	if err := Replace(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(target)
	after, _ := os.Stat(target)
	left, _ := os.ReadDir(filepath.Dir(target))
	if string(content) != "new" || after.Mode() != before.Mode() || len(left) != 1 {
		t.Errorf("content %q, mode %v, %d files", content, after.Mode(), len(left))
	}
}

func TestLinesEndAsAnySystemEndsThem(t *testing.T) {
	var got []string
	err := EachLine(strings.NewReader("a\rb\r\n\nc\r"), "x", func(number int, line string) bool {
		got = append(got, fmt.Sprint(number, line))
		return true
	})
	if err != nil || strings.Join(got, " ") != "1a 2b 4c" {
		t.Errorf("got %q, %v", got, err)
	}
	if err := EachLine(strings.NewReader("[\n{}\n]"), "x", func(int, string) bool { return true }); err == nil {
		t.Error("an array passed for lines")
	}
}
