package offline

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/schema"
)

// typeHeader is enough of a type to search by, and to show its records if there is no definition.
type typeHeader struct {
	Name        string `json:"name"`
	Label       string `json:"label"`
	Family      string `json:"family,omitempty"`
	FamilyLabel string `json:"family_label,omitempty"`
	System      bool   `json:"system,omitempty"`
}

func headerOf(t *schema.Type) typeHeader {
	return typeHeader{strings.Clone(t.Name), strings.Clone(t.Label), strings.Clone(t.Family.Name), strings.Clone(t.Family.Label), t.System}
}

func (h typeHeader) untyped() *schema.Type {
	t := schema.Untyped(h.Name)
	t.Label, t.Family, t.System = h.Label, schema.Family{Name: h.Family, Label: h.FamilyLabel}, h.System
	return t
}

func (a about) header(name string) int {
	return slices.IndexFunc(a.Types, func(h typeHeader) bool { return h.Name == name })
}

// searched are the names of the types that a query is about.
func (a about) searched(query client.Query) map[string]bool {
	names := map[string]bool{}
	for _, h := range index.Searched(query, a.Types, func(h typeHeader) index.Type { return index.Type{Name: h.Name, Family: h.Family, System: h.System} }) {
		names[h.Name] = true
	}
	return names
}

// compiledTypes keeps the types until a pull brings new definitions.
type compiledTypes struct {
	mutex   sync.Mutex
	defined time.Time
	types   schema.Types
	digest  string
}

// Types implements client.Repository.
func (c *Copy) Types(ctx context.Context) (schema.Types, error) {
	return read(ctx, c, func(v *view) (schema.Types, error) { return c.typesIn(ctx, v) })
}

func (c *Copy) typesIn(ctx context.Context, v *view) (schema.Types, error) {
	types, _, err := c.digestedTypes(ctx, v)
	return types, err
}

// digestedTypes also gives a digest of the definitions, which a pull that brings the same ones does not change.
func (c *Copy) digestedTypes(ctx context.Context, v *view) (_ schema.Types, digest string, _ error) {
	kept := &c.compiled
	kept.mutex.Lock()
	defer kept.mutex.Unlock()
	if kept.types != nil && kept.defined.Equal(v.Defined) {
		return kept.types, kept.digest, nil
	}
	definitions, err := v.state(ctx, "definitions")
	if err != nil {
		return nil, "", err
	}
	var types schema.Types
	if definer, defines := c.Server.(client.Definer); defines && len(definitions) > 0 {
		if types, err = definer.TypesFrom(definitions); err != nil {
			return nil, "", fmt.Errorf("the offline copy's definitions cannot be read (%w); pull again", err)
		}
	} else {
		types = c.shippedTypes(ctx, v.Types)
	}
	kept.defined, kept.types = v.Defined, types
	kept.digest = fmt.Sprintf("%08x", crc32.ChecksumIEEE(definitions))
	return types, kept.digest, nil
}

// shippedTypes are for a server that has no definitions to give, so that its client brings its own.
func (c *Copy) shippedTypes(ctx context.Context, headers []typeHeader) schema.Types {
	var shipped schema.Types
	if keeper, keeps := c.Server.(client.TypeKeeper); keeps {
		shipped, _ = keeper.KeptTypes(ctx)
	}
	types := make(schema.Types, len(headers))
	for i, h := range headers {
		types[i], _ = shipped.Find(h.Name)
		if types[i] == nil {
			types[i] = h.untyped()
		}
	}
	slices.SortFunc(types, func(a, b *schema.Type) int { return strings.Compare(a.Name, b.Name) })
	return types
}

// typeNamed also knows the family of a type that has lost its definition.
func (a about) typeNamed(types schema.Types, name string) *schema.Type {
	if found, isDefined := types.Find(name); isDefined {
		return found
	}
	if at := a.header(name); at >= 0 {
		return a.Types[at].untyped()
	}
	return schema.Untyped(name)
}

// SetLanguage implements client.Translator, as far as the server's client does.
func (c *Copy) SetLanguage(language string) {
	if translator, translates := c.Server.(client.Translator); translates {
		c.compiled.mutex.Lock()
		defer c.compiled.mutex.Unlock()
		translator.SetLanguage(language)
		c.compiled.types = nil
	}
}
