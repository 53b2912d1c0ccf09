package config

import (
	"strings"
	"testing"
)

func TestAFingerprintIsTakenAsToolsPrintIt(t *testing.T) {
	want := strings.Repeat("0A:", 31) + "FF"
	for _, typed := range []string{want, strings.Repeat("0a", 31) + "ff", "sha256 Fingerprint=" + want, "SHA256: " + want} {
		var p Profile
		if err := p.Set("fingerprint", typed); err != nil || p.Fingerprint != want {
			t.Errorf("%q became %q, %v", typed, p.Fingerprint, err)
		}
	}
	for _, typed := range []string{want[3:], want + ":00", "any", strings.Repeat("0A:", 19) + "FF"} {
		if err := new(Profile).Set("fingerprint", typed); err == nil {
			t.Errorf("%q was taken", typed)
		}
	}
}
