package root

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/session"
	"kartotek/internal/condition"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/schema"
)

// completing is a command line that is being completed. What cannot be read offers nothing, in silence.
type completing struct {
	env     *cli.Env
	ctx     context.Context
	command *cobra.Command
	args    []string
	opened  *session.Session
}

func (c *completing) session() (*session.Session, bool) {
	if c.opened == nil {
		c.env.Workspace.Offline = false // the copy is used in any case, and need not exist
		opened, err := c.env.Open(c.ctx)
		if err != nil {
			return nil, false
		}
		c.opened = opened
	}
	return c.opened, true
}

func (c *completing) close() {
	if c.opened != nil {
		_ = c.opened.Repository.Close() // nothing was written
	}
}

// atHand is a catalogue, or a server's offline copy.
func atHand(s *session.Session) client.Repository {
	if s.Copy != nil {
		return s.Copy
	}
	return s.Repository
}

func (c *completing) types() schema.Types {
	s, isOpen := c.session()
	if !isOpen {
		return nil
	}
	if keeper, keeps := s.Repository.(client.TypeKeeper); keeps {
		if types, found := keeper.KeptTypes(c.ctx); found {
			return types
		}
	}
	types, _ := atHand(s).Types(c.ctx)
	return types
}

// given lists the arguments so far that have a placeholder.
func (c *completing) given(placeholder string) (args []string) {
	for position, arg := range c.args {
		if PlaceholderAt(c.command, position) == placeholder {
			args = append(args, arg)
		}
	}
	return args
}

// typesMeant are those that the command line names or whose records it names, or else all.
func (c *completing) typesMeant() schema.Types {
	types, names := c.types(), c.given("TYPE")
	if flagged, err := c.command.Flags().GetStringArray("type"); err == nil {
		names = append(names, flagged...)
	}
	if s, isOpen := c.session(); isOpen && len(names) == 0 {
		for _, id := range c.given("ID") {
			names = append(names, c.typeOf(s, s.Resolve(id)))
		}
	}
	var meant schema.Types
	for _, name := range names {
		if found, isType := types.Find(name); isType {
			meant = append(meant, found)
		}
		meant = append(meant, types.InFamily(name)...)
	}
	if len(meant) > 0 {
		return meant
	}
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return t.System })
}

func (c *completing) typeOf(s *session.Session, id string) string {
	if r, err := atHand(s).Get(c.ctx, id); err == nil {
		return r.Type
	}
	recents, _ := s.Store.Recents(c.ctx, s.Scope())
	for _, recent := range recents {
		if recent.ID == id {
			return recent.Type
		}
	}
	family, _, _ := strings.Cut(id, "/") // as a Cora's ids start
	return cmp.Or(family, id)
}

func (c *completing) profiles(string) (offered []cobra.Completion) {
	profiles, _ := c.env.Workspace.Profiles()
	for _, profile := range profiles {
		offered = append(offered, described(profile.Name, string(profile.Kind)+" "+profile.URL))
	}
	return offered
}

func (c *completing) settings(string) (offered []cobra.Completion) {
	for _, key := range config.Keys() {
		offered = append(offered, key+"=")
	}
	return offered
}

func (c *completing) typeNames(string) (offered []cobra.Completion) {
	for _, t := range c.types() {
		offered = append(offered, described(t.Name, cmp.Or(t.Help, t.Label)), described(t.Family.Name, t.Family.Label))
	}
	return offered
}

func (c *completing) recentIDs(string) (offered []cobra.Completion) {
	if s, isOpen := c.session(); isOpen {
		recents, _ := s.Store.Recents(c.ctx, s.Scope())
		for _, recent := range recents {
			offered = append(offered, described(recent.ID, recent.Title))
		}
	}
	return offered
}

func (c *completing) templates(string) (offered []cobra.Completion) {
	if s, isOpen := c.session(); isOpen {
		templates, _ := s.Store.Templates(c.ctx, s.Profile.Name)
		for _, template := range templates {
			offered = append(offered, described(template.Name, template.Type))
		}
	}
	return offered
}

func (c *completing) orders(typed string) []cobra.Completion {
	return append(slices.Sorted(maps.Keys(listing.SortKeys)), c.paths(typed)...)
}

// eachField visits the fields beside the last segment of a path, with their paths as they would be typed.
func (c *completing) eachField(typed string, visit func(path string, field *schema.Field)) {
	parent := typed[:strings.LastIndex(typed, "/")+1]
	path, begun := record.ParsePath(strings.TrimSuffix(parent, "/")), typed[len(parent):]
	repeat := record.Every
	if _, isIndex := record.ParseIndex(begun); isIndex || begun == record.Every {
		repeat = begun
	} else if PlaceholderAt(c.command, 0) == "ID" && PlaceholderAt(c.command, 1) != "ID" {
		repeat = "0" // the command is about one record
	}
	for _, t := range c.typesMeant() {
		for _, entry := range t.Below(path) {
			switch {
			case entry.Path[0] != record.Every:
				visit(parent+entry.Path.String(), entry.Field)
			case begun == "" || begun == repeat:
				visit(parent+repeat, entry.Field)
			default: // the index has been left out
				for _, member := range t.Below(path.Join(record.Every)) {
					visit(parent+member.Path.String(), member.Field)
				}
			}
		}
	}
}

// valuesOf is the field that holds the values of a field or of its repeats; nil for a group.
func valuesOf(field *schema.Field) *schema.Field {
	if field.Kind == schema.List && field.Item != nil {
		field = field.Item(0)
	}
	if field.Kind == schema.Group || field.Kind == schema.List {
		return nil
	}
	return field
}

func (c *completing) paths(typed string) (offered []cobra.Completion) {
	c.eachField(typed, func(path string, field *schema.Field) {
		if valuesOf(field) == nil {
			path += "/"
		}
		offered = append(offered, described(path, field.Label))
	})
	return offered
}

func (c *completing) assignments(typed string) (offered []cobra.Completion) {
	wanted, equals, _ := record.CutAfterPath(typed, "=")
	c.eachField(wanted, func(path string, field *schema.Field) {
		switch values := valuesOf(field); {
		case field.ReadOnly || field.IsGenerated() || field.Fixed != nil:
		case values == nil:
			offered = append(offered, described(path+"/", field.Label))
		case equals == "":
			offered = append(offered, described(path+"=", field.Label))
		case values.Kind == schema.Boolean:
			offered = append(offered, described(path+"=true", ""), described(path+"=false", ""))
		case path == wanted:
			for _, option := range values.Choices {
				offered = append(offered, described(path+"="+option.Value.Text(), option.Label))
			}
		}
	})
	return offered
}

// conditions offers the names of fields and stamps, and after an operator the field's codes.
func (c *completing) conditions(typed string) (offered []cobra.Completion) {
	name, operator, value := condition.Cut(typed)
	if operator != "" {
		return prefixed(typed[:len(typed)-len(value)], c.codes(name, operator))
	}
	for _, t := range c.typesMeant() {
		for _, field := range condition.Fields(t) {
			offered = append(offered, described(field.Name, field.Field.Label))
		}
	}
	return slices.Concat(offered, c.paths(typed), condition.Stamps)
}

func (c *completing) codes(name, operator string) (offered []cobra.Completion) {
	if !slices.Contains([]string{"=", "==", "!="}, operator) {
		return nil
	}
	if condition.StampNamed(name) == "_type" {
		return c.types().Names()
	}
	for _, t := range c.typesMeant() {
		for _, path := range t.PathsCalled(name) {
			field := valuesOf(t.FieldAt(path))
			if field == nil {
				continue
			}
			if field.Kind == schema.Boolean {
				offered = append(offered, "true", "false")
			}
			for _, option := range field.Choices {
				offered = append(offered, described(option.Value.Text(), option.Label))
			}
		}
	}
	return offered
}
