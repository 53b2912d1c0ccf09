package style

import (
	"net/url"
	"strings"
	"sync/atomic"

	"github.com/charmbracelet/x/ansi"

	"kartotek/internal/text"
)

var showsLinks atomic.Bool

// SetLinks says whether the terminal is given hyperlinks (OSC 8).
func SetLinks(shown bool) { showsLinks.Store(shown) }

// maxAddress is what every terminal takes.
const maxAddress = 2000

var (
	// addresses finds web addresses, DOIs and handles. A bare handle counts only with the prefix of a registered one.
	addresses = text.Pattern(`(?i)\b(?:https?://|(?:doi:)?10\.\d{4,9}/|hdl:\d[\d.]*/|20\.500\.\d+/|21\.T?\d{5}/)\S+`)
	// plainHost has no user before it, and no letter that could pass for another.
	plainHost = text.Pattern(`^[A-Za-z0-9.-]+(?::\d+)?$`)
)

// Linked makes hyperlinks in the lines that a value was wrapped into. A link always leads where its own text says.
func Linked(lines []string, value string) []string {
	if !showsLinks.Load() || !strings.Contains(value, "/") {
		return lines
	}
	whole := map[string]bool{}
	for _, found := range addresses().FindAllString(value, -1) {
		whole[found] = true
	}
	for i, line := range lines {
		if whole[value] {
			lines[i] = link(line, value)
			continue
		}
		lines[i] = addresses().ReplaceAllStringFunc(line, func(found string) string {
			if !whole[found] {
				return found // it goes on in the next line
			}
			address := strings.TrimRight(found, `.,;:!?)]"'`)
			return link(address, address) + found[len(address):]
		})
	}
	return lines
}

func link(shown, written string) string {
	if target := targetOf(written); target != "" && shown != "" {
		return ansi.SetHyperlink(target) + shown + ansi.ResetHyperlink()
	}
	return shown
}

// targetOf gives "" for an address that is not safe to link.
func targetOf(written string) string {
	target, err := url.Parse(written)
	switch lower := strings.ToLower(written); {
	case text.Visible(written) != written:
		return ""
	case strings.HasPrefix(lower, "http"):
		if err != nil || target.User != nil || !plainHost().MatchString(target.Host) {
			return ""
		}
	case strings.HasPrefix(lower, "doi:") || strings.HasPrefix(lower, "10."):
		target = &url.URL{Scheme: "https", Host: "doi.org", Path: "/" + strings.TrimLeft(written, "doiDOI: ")}
	default:
		target = &url.URL{Scheme: "https", Host: "hdl.handle.net", Path: "/" + strings.TrimLeft(written, "hdlHDL:")}
	}
	address := target.String()
	if len(address) > maxAddress || strings.ContainsFunc(address, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return ""
	}
	return address
}
