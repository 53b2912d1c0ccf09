package biblio

import (
	"net/url"
	"strings"

	"kartotek/internal/text"
)

var doiLabel = text.Pattern(`(?i)^(?:doi:?\s*)??((?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\..*)$`)

// BareDOI takes "doi:" or the address of doi.org off a DOI. Other text stays as it is.
func BareDOI(written string) string {
	parts := doiLabel().FindStringSubmatch(written)
	if parts == nil {
		return written
	}
	if parts[1] == "" {
		return parts[2]
	}
	path, _, _ := strings.Cut(parts[2], "?")
	if unescaped, err := url.PathUnescape(path); err == nil {
		return unescaped
	}
	return path
}
