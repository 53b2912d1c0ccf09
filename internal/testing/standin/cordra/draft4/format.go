package draft4

import (
	"net/mail"
	"net/netip"
	"regexp"
	"strings"
	"time"
	"unicode"
)

// formats are those that the server checks; any other passes.
var formats = map[string]struct {
	holds     func(string) bool
	complaint string
}{
	"date-time": {isDateTime, "is invalid against requested date format(s) [yyyy-MM-dd'T'HH:mm:ssZ, yyyy-MM-dd'T'HH:mm:ss.SSSZ]"},
	"email":     {isEmail, "is not a valid email address"},
	"hostname":  {isHostname, "is not a valid hostname"},
	"ipv4":      {isIPv4, "is not a valid IPv4 address"},
	"ipv6":      {isIPv6, "is not a valid IPv6 address"},
	"regex":     {func(text string) bool { return compilePattern(text) != nil }, "is not a valid ECMA 262 regular expression"},
	"uri":       {isURI, "is not a valid URI"},
}

func checkFormat(at place) error {
	if format, isChecked := formats[at.schema.Member("format").Text()]; isChecked && !format.holds(at.value.Text()) {
		return at.invalid(`string "%s" %s`, at.value.Text(), format.complaint)
	}
	return nil
}

var (
	dateTime  = regexp.MustCompile(`^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d{1,3})?(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)$`)
	hostname  = regexp.MustCompile(`^([\pL\d]([\pL\d_-]{0,61}[\pL\d])?\.)*\pL([\pL\d_-]{0,61}[\pL\d])?\.?$`)
	uriParts  = regexp.MustCompile(`^([^/?#]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#[^#]*)?$`)
	uriScheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:`)
	uriEscape = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
)

func isDateTime(text string) bool {
	parts := dateTime.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return false
	}
	_, err := time.Parse("2006-01-02T15:04:05", parts[1])
	return err == nil
}

func isEmail(text string) bool {
	address, err := mail.ParseAddress(text)
	return err == nil && !strings.ContainsFunc(address.Address, func(r rune) bool { return r > unicode.MaxASCII })
}

func isHostname(text string) bool { return len(text) <= 253 && hostname.MatchString(text) }

func isIPv4(text string) bool {
	address, err := netip.ParseAddr(text)
	return err == nil && address.Is4()
}

func isIPv6(text string) bool {
	address, err := netip.ParseAddr(text)
	return err == nil && address.Is6() && !address.Is4In6() && address.Zone() == ""
}

// isURI follows java.net.URI, which takes relative references and letters beyond ASCII.
func isURI(text string) bool {
	parts := uriParts.FindStringSubmatch(text)
	if parts == nil || strings.ContainsFunc(uriEscape.ReplaceAllString(text, ""), isIllegalInURI) {
		return false
	}
	rest := text
	if parts[1] != "" {
		scheme := uriScheme.FindString(text)
		if rest = text[len(scheme):]; scheme == "" || rest == "" || rest[0] == '#' {
			return false
		}
		if rest[0] != '/' {
			return true // opaque, as in mailto: and urn:
		}
	}
	return rest != "//" && !strings.ContainsAny(parts[3], "[]")
}

func isIllegalInURI(r rune) bool {
	return unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune("\"<>\\^`{|}%", r)
}
