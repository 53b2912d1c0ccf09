package cordra

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
)

// change is a create, or an update if old is set.
type change struct {
	old          *object
	id, typeName string
	content      *record.Node
	by           caller
	dryRun       bool
	// What these leave out stays as it is.
	acl          *acl
	userMetadata *record.Node
	uploads      []payload
	removals     []string
}

func (o *object) changedTo(content *record.Node, by caller) change {
	return change{old: o, id: o.id, typeName: o.typeName, content: content, by: by}
}

// save is the one way in which an object is written, whatever the route.
func (s *Server) save(edit change) (*object, error) {
	kind, isKnown := s.types[edit.typeName]
	if !isKnown {
		return nil, badRequest("Unknown type %s", edit.typeName)
	}
	content, err := s.imitateHook(edit.typeName, edit.content, edit.old == nil)
	if err != nil {
		return nil, err
	}
	marks, err := s.validate(kind.schema, content)
	if err != nil {
		return nil, err
	}
	if err := s.checkReferences(marks); err != nil {
		return nil, err
	}
	o, err := s.nextState(edit)
	if err != nil {
		return nil, err
	}
	o.content, o.userMetadata = content, cmp.Or(edit.userMetadata, o.userMetadata)
	if edit.acl != nil {
		o.acl = *edit.acl
	}
	if o.payloads, err = edit.payloads(); err != nil {
		return nil, err
	}
	if err := s.checkTypeName(o); err != nil {
		return nil, err
	}
	if err := s.readAccount(o, marks); err != nil {
		return nil, err
	}
	o.secrets = s.secretsOf(edit.old, marks)
	if err := s.rewrite(o, kind.schema, marks, edit.old == nil); err != nil {
		return nil, err
	}
	if edit.dryRun {
		return o, nil
	}
	if o.id == designID {
		if err := s.adoptDesign(o.content); err != nil {
			return nil, err
		}
	}
	s.store(o)
	s.index(o, marks)
	return o, nil
}

func (s *Server) validate(schema *draft4.Schema, content *record.Node) ([]draft4.Mark, error) {
	marks, err := schema.Validate(content)
	if invalid, isInvalid := errors.AsType[*draft4.InvalidError](err); isInvalid && s.options.Legacy {
		return nil, badRequest("%s", invalid.Text)
	}
	if err != nil {
		return nil, badRequest("%v", err)
	}
	return marks, nil
}

// marksOf fails for an object that is no longer valid.
func (s *Server) marksOf(o *object) ([]draft4.Mark, error) {
	kind, isKnown := s.types[o.typeName]
	if !isKnown {
		return nil, errUnexpected
	}
	return s.validate(kind.schema, o.content)
}

// nextState gives the object its id and its metadata.
func (s *Server) nextState(edit change) (*object, error) {
	now, user := s.now(), cmp.Or(edit.by.userID, "anonymous")
	o := &object{id: cmp.Or(edit.id, s.mintID()), typeName: edit.typeName, metadata: metadata{CreatedOn: now, CreatedBy: user}}
	switch {
	case edit.old != nil:
		o.metadata, o.account.password = edit.old.metadata, edit.old.account.password
		o.acl, o.userMetadata = edit.old.acl, edit.old.userMetadata
	case !strings.Contains(o.id, "/") || o.id[0] == '/' || o.id[0] == '.':
		return nil, badRequest("Invalid handle: %s", o.id)
	case s.objects[o.id] != nil && s.options.Legacy:
		return nil, badRequest("Object %s already exists", o.id)
	case s.objects[o.id] != nil:
		return nil, &refusalError{http.StatusConflict, "Object already exists: " + o.id}
	}
	o.metadata.ModifiedOn, o.metadata.ModifiedBy = now, user
	if s.options.Legacy && !o.isVersion() {
		o.metadata.IsVersion = new(false)
	}
	return o, nil
}

// rewrite makes the server's own changes to valid content. Any of them but the
// dropping of nulls also respells the numbers.
func (s *Server) rewrite(o *object, schema *draft4.Schema, marks []draft4.Mark, isNew bool) error {
	content := o.content
	for _, mark := range marks {
		value, err := s.serverValue(o, mark, isNew)
		if value != nil {
			content, err = replaceAt(content, mark.Path, value)
		}
		if err != nil {
			return err
		}
	}
	if s.options.Legacy {
		o.content = respell(content, rewritten)
		return nil
	}
	if content = schema.Reorder(content); content != o.content {
		content = respell(content, rewritten)
	}
	o.content = withoutNullMembers(content)
	return nil
}
