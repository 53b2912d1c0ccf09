package coradata

import (
	"encoding/xml"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/record"
)

// declaration is what Cora demands at the start, byte for byte.
const declaration = `<?xml version="1.0" encoding="UTF-8"?>`

// A reader of XML turns a raw CR into LF, and raw white space in an attribute into spaces.
var (
	escapeText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	escapeAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;",
		`"`, "&quot;", "\n", "&#10;", "\t", "&#9;")
)

// ToXML writes a tree as indented Cora XML that ends in a line break. A repeat id on the root is
// left out: Cora ignores it in JSON and refuses it in XML. An error is a *ShapeError.
func ToXML(root *record.Node) (string, error) {
	var w xmlWriter
	w.out.WriteString(declaration + "\n")
	w.element(root, "")
	if err := w.within(root); err != nil {
		return "", err
	}
	return w.out.String(), nil
}

type xmlWriter struct {
	faults
	out strings.Builder
}

func (w *xmlWriter) element(node *record.Node, indent string) {
	if !isXMLName(node.Name()) {
		w.refuse("has a name that XML does not allow; use JSON instead")
	}
	w.out.WriteString(indent + "<" + node.Name())
	for _, attribute := range node.Attrs() {
		if !isXMLName(attribute.Name) || attribute.Name == "repeatId" {
			w.refuse("has an attribute named %q, which Cora XML does not allow; use JSON instead", attribute.Name)
		}
		w.attribute(attribute.Name, attribute.Value)
	}
	if node.RepeatID() != "" && len(w.trail) > 0 {
		w.attribute("repeatId", node.RepeatID())
	}
	switch {
	case node.Len() > 0:
		w.out.WriteString(">\n")
		for i, child := range node.Children() {
			w.enter(i)
			w.element(child, indent+"  ")
			w.leave()
		}
		w.out.WriteString(indent + "</" + node.Name() + ">\n")
	case node.Text() != "":
		w.checkCharacters(node.Text())
		w.out.WriteString(">" + escapeText.Replace(node.Text()) + "</" + node.Name() + ">\n")
	default:
		w.out.WriteString("/>\n")
	}
}

func (w *xmlWriter) attribute(name, value string) {
	w.checkCharacters(value)
	w.out.WriteString(" " + name + `="` + escapeAttribute.Replace(value) + `"`)
}

func (w *xmlWriter) checkCharacters(value string) {
	if !utf8.ValidString(value) {
		w.refuse("holds bytes that are not UTF-8; type it again")
	}
	if at := strings.IndexFunc(value, outsideXML); at >= 0 {
		found, _ := utf8.DecodeRuneInString(value[at:])
		w.refuse("holds %s", describeOutsider(found))
	}
}

func outsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

func describeOutsider(r rune) string {
	kind := "character"
	if unicode.IsControl(r) {
		kind = "control character"
	}
	return fmt.Sprintf("the %s %U, which XML cannot hold; remove it", kind, r)
}

func isXMLName(name string) bool {
	if name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
		return true
	}
	token, err := xml.NewDecoder(strings.NewReader("<" + name + "/>")).RawToken()
	start, isStart := token.(xml.StartElement)
	return err == nil && isStart && fullName(start.Name) == name
}
