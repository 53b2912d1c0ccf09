package transport

import (
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

func TestNormaliseURL(t *testing.T) {
	for typed, want := range map[string]string{
		"archive.invalid":                              "https://archive.invalid",
		" Archive.invalid:8443/Cordra/ \r\n":           "https://archive.invalid:8443/Cordra",
		"HTTP://archive.invalid/cordra/?a=b#objects/x": "http://archive.invalid/cordra",
		"localhost:8080":                               "http://localhost:8080",
		"127.0.0.1:8080/":                              "http://127.0.0.1:8080",
		"[::1]:8080":                                   "http://[::1]:8080",
		"https://localhost:8443":                       "https://localhost:8443",
		"localhost.invalid":                            "https://localhost.invalid",
		"archive.invalid/a b/x%2Fy@z":                  "https://archive.invalid/a%20b/x/y@z",
		"archive.invalid/?next=http://x.invalid":       "https://archive.invalid",
	} {
		if got, err := NormaliseURL(typed); got != want {
			t.Errorf("%q gave %q, %v; want %q", typed, got, err, want)
		}
	}
}

func TestBadURLsAreRefusedWithoutEcho(t *testing.T) {
	for typed, want := range map[string]string{
		"":                                      "not a server's address",
		"https://":                              "not a server's address",
		"two words":                             "not a server's address",
		"archive.invalid:99999":                 "not a server's address",
		"https:/archive.invalid":                "not a server's address",
		"ftp://anna:hemlig@archive.invalid":     "ftp:// is not",
		"file:///srv/hemlig":                    "file:// is not",
		"https://anna:hemlig@archive.invalid":   "kartotek login",
		"anna:hemlig@archive.invalid":           "kartotek login",
		"https://anna:hemlig/#@archive.invalid": "kartotek login",
	} {
		_, err := NormaliseURL(typed)
		expectSentence(t, err, nil, want)
		if strings.Contains(errtext.Of(err), "hemlig") {
			t.Errorf("%q repeats the password", err)
		}
	}
}

func FuzzNormaliseURL(f *testing.F) {
	for _, seed := range []string{"archive.invalid/a b/", "[::1]:80", "http://a:b@c", "x/%2F//", "[fe80::1%25eth0]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		once, err := NormaliseURL(typed)
		if err != nil {
			return
		}
		if twice, err := NormaliseURL(once); twice != once || strings.ContainsAny(once, "?#") || strings.HasSuffix(once, "/") {
			t.Errorf("%q became %q, and then %q, %v", typed, once, twice, err)
		}
	})
}
