package cora

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

const (
	recordInfo = "recordInfo"
	// overwrite switches the lock off.
	overwrite = "ignoreOverwriteProtection"
)

// write is a record on its way to the server.
type write struct {
	known *definitions
	// base is nil for a new record.
	base                       *client.Record
	recordType, validationType string
	content                    *record.Node
}

func (w write) deed() string {
	if w.base == nil {
		return "create a record of the type " + w.validationType
	}
	return "change " + w.base.ID
}

// Create implements client.Creator. The type is a validation type.
func (c *Client) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	known, err := c.definitions(ctx)
	if err != nil {
		return client.Record{}, err
	}
	definition, found := known.find(typeName, c.typeOptions())
	if !found {
		known = c.doubt(ctx, known)
		definition, found = known.find(typeName, c.typeOptions())
		if !found {
			return client.Record{}, c.unknownType(typeName)
		}
	}
	w := write{known: known, recordType: definition.Family.Name, validationType: typeName, content: content}
	return c.store(ctx, typePath(w.recordType), w, options)
}

// Update implements client.Updater. The server refuses it if base is not the current version.
func (c *Client) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	path, err := c.recordPath(base.ID)
	if err != nil {
		return client.Record{}, err
	}
	// They are fetched first, so that a write that has happened cannot end in an error.
	known, err := c.definitions(ctx)
	if err != nil {
		return client.Record{}, err
	}
	return c.store(ctx, path, write{known, &base, recordTypeOf(base.ID), cmp.Or(options.Type, base.Type), content}, options)
}

func (c *Client) store(ctx context.Context, path string, w write, options client.WriteOptions) (client.Record, error) {
	if w.content.Kind() != record.Group {
		return client.Record{}, &client.InvalidError{Local: true, Problems: []schema.Problem{{Message: "is not Cora data; give it as Cora JSON or Cora XML"}}}
	}
	w.content = w.withControlData()
	if problems := unsendable(w.content, nil); len(problems) > 0 {
		return client.Record{}, &client.InvalidError{Local: true, Problems: problems}
	}
	if options.DryRun {
		return c.rehearse(ctx, w)
	}
	if w.base != nil && w.content.Member(recordInfo, "updated") == nil {
		// An imported record may have no lock, and the server fails on a missing one.
		if _, err := c.confirmBase(ctx, *w.base); err != nil {
			return client.Record{}, err
		}
		w.content = w.content.WithMember(recordInfo, w.content.Member(recordInfo).WithMember(overwrite, record.NewString("true")))
	}
	got, err := c.call(ctx, posting(path, coradata.ToJSON(w.content)))
	if err != nil {
		return client.Record{}, err
	}
	if !got.OK() {
		return client.Record{}, c.refusal(ctx, got, w)
	}
	stored, err := c.envelopeIn(got)
	if err != nil {
		return client.Record{}, err
	}
	return c.toRecord(w.known, stored), nil
}

// withControlData names the validation type, and puts in the base's lock whatever the content says.
func (w write) withControlData() *record.Node {
	info := cmp.Or(w.content.Member(recordInfo), record.NewGroup())
	if !info.IsContainer() {
		info = record.NewGroup()
	}
	info = info.WithoutMember(overwrite)
	if linkedID(info.Member("validationType")) != w.validationType {
		info = info.WithMember("validationType", cora.Link("", "validationType", w.validationType))
	}
	if w.base != nil {
		path := record.Path{"updated"}
		if lock := w.base.Content.Member(recordInfo).Find(path); !slices.EqualFunc(lock, info.Find(path), record.Equal) {
			info = info.WithoutMember("updated")
			for _, entry := range lock {
				info = info.Insert(info.Len(), entry)
			}
		}
	}
	return w.content.WithMember(recordInfo, info)
}

// unsendable is the last guard against what the server cannot parse, or would store and then fail on.
func unsendable(node *record.Node, path record.Path) []schema.Problem {
	whole := node.Text() + node.RepeatID()
	for _, attr := range node.Attrs() {
		whole += attr.Value
	}
	var message string
	switch at := strings.IndexFunc(whole, isUnstorable); {
	case at >= 0:
		message = fmt.Sprintf("holds the control character U+%04X, which Cora cannot store; remove it", []rune(whole[at:])[0])
	case node.IsContainer() && node.Len() == 0, !node.IsContainer() && coradata.IsBlank(node.Text()):
		message = "is empty, which Cora does not allow; fill it in or remove it"
	}
	var problems []schema.Problem
	if message != "" {
		problems = append(problems, schema.Problem{Path: path, Label: text.Visible(path.String()), Message: message, Severity: schema.Unreadable})
	}
	for i, child := range node.Children() {
		problems = append(problems, unsendable(child, path.Join(node.StepTo(i)...))...)
	}
	return problems
}

func isUnstorable(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// confirmBase reads the record, and fails unless base is its current version.
func (c *Client) confirmBase(ctx context.Context, base client.Record) (client.Record, error) {
	current, err := c.Get(ctx, base.ID)
	if err == nil && current.Version != cora.InfoOf(base.Content).Updated {
		return current, &client.ConflictError{Base: base, Theirs: current}
	}
	return current, err
}

// refusal words a write that the server has not carried out.
func (c *Client) refusal(ctx context.Context, got answer, w write) error {
	message := withoutPreamble(got.message())
	switch isUpdate := w.base != nil; {
	case isUpdate && got.Status == http.StatusConflict && strings.Contains(message, "newer version"):
		theirs, err := c.Get(ctx, w.base.ID)
		if err != nil {
			return fmt.Errorf("%s was changed after you opened it, so nothing was saved, and now %w", text.Visible(w.base.ID), err)
		}
		return &client.ConflictError{Base: *w.base, Theirs: theirs}
	case isUpdate && got.isMissing():
		return c.notFound(w.base.ID)
	case isUpdate && got.isLinkedTo():
		return c.linkedTo(ctx, w.base.ID, trashed)
	case got.Status == http.StatusForbidden:
		return cmp.Or(c.foreignUnit(ctx, got.to, w), c.failure(got, w.deed()))
	case message != "" && !got.WantsHTTPS() && (got.Status == http.StatusBadRequest || got.Status == http.StatusConflict):
		return c.invalid(ctx, w, readComplaints(message))
	}
	return c.failure(got, w.deed())
}

const trashed = "put in the trash"

// invalid places the server's complaints. If they come as a surprise, its definitions have probably changed.
func (c *Client) invalid(ctx context.Context, w write, complaints []complaint) error {
	definition := c.definitionOf(w)
	var changed []schema.Problem
	if slices.ContainsFunc(complaints, complaint.followsFromDefinitions) && !objects(definition, w.content) {
		if fresh := c.doubt(ctx, w.known); fresh != w.known {
			w.known = fresh
			definition = c.definitionOf(w)
			if definition.Rules == nil || objects(definition, w.content) {
				changed = []schema.Problem{{Message: "has a definition that has changed on the server; open it again to get the new form", Severity: schema.Warning}}
			}
		}
	}
	root := definition.Bind(w.content)
	return &client.InvalidError{Problems: append(schema.Place(root, place(complaints, root)), changed...)}
}

func objects(definition *schema.Type, content *record.Node) bool {
	return slices.ContainsFunc(definition.Check(content), func(problem schema.Problem) bool { return problem.Severity != schema.Warning })
}

func (c *Client) definitionOf(w write) *schema.Type {
	definition, found := w.known.find(w.validationType, c.typeOptions())
	switch {
	case !found:
		return schema.Untyped(w.validationType)
	case w.base == nil:
		return definition.Creating()
	}
	return definition
}
