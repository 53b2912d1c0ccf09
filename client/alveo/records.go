package alveo

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// newRecord has a digest for its version, since Alveo keeps none. What only the index holds does not count.
func newRecord(p place, content *record.Node) client.Record {
	return client.Record{
		ID: p.id(), Type: p.typeName(), Content: content, Version: strconv.FormatUint(uint64(record.DigestOf(content.WithoutMember(otherMember))), 16),
		ReadOnly: p.typeName() == DocumentType, Undeletable: p.typeName() == CollectionType,
	}
}

// Get implements client.Repository.
func (c *Client) Get(ctx context.Context, id string) (client.Record, error) {
	p, err := placeOf(id)
	switch {
	case err != nil:
		return client.Record{}, err
	case p.typeName() == CollectionType:
		return c.getCollection(ctx, p)
	case p.typeName() == DocumentType:
		return c.getDocument(ctx, p)
	}
	return c.getItem(ctx, p)
}

// Create implements client.Creator. The content names the record, and one of that name is never replaced.
func (c *Client) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	create := map[string]func(context.Context, *record.Node, bool) (client.Record, error){
		CollectionType: c.createCollection, DocumentType: c.createDocument, ItemType: c.createItem,
	}[typeName]
	if create == nil {
		return client.Record{}, client.Errorf(client.ErrNotFound, "Alveo has no type %s, only collection, item and document", text.Visible(typeName))
	}
	if err := checkSendable(typeName, nil, content); err != nil {
		return client.Record{}, err
	}
	return create(ctx, content, options.DryRun)
}

// readCreated reads a new record back, given the outcome of its write. Its id is known, so a lost reply is settled here.
func (c *Client) readCreated(ctx context.Context, p place, sent *record.Node, outcome error) (client.Record, error) {
	if outcome != nil && !isUnknown(outcome) {
		return client.Record{}, outcome
	}
	var stored client.Record
	shows, err := c.await(ctx, func() (shows bool, err error) {
		// A new document is missing from its item until that is indexed again.
		if stored, err = c.Get(ctx, p.id()); errors.Is(err, client.ErrNotFound) && p.typeName() == DocumentType {
			return false, nil
		}
		return err == nil, err
	})
	switch {
	case shows:
		return stored, nil
	case outcome == nil, errors.Is(err, errProcessing):
		return newRecord(p, sent), nil
	}
	return client.Record{}, outcome
}

// Update implements client.Updater. It sends the changed fields alone, and reads them back.
func (c *Client) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	p, err := placeOf(base.ID)
	switch {
	case err != nil:
		return client.Record{}, err
	case p.typeName() == DocumentType:
		return client.Record{}, client.Errorf(client.ErrForbidden, "Alveo cannot change a document; delete %s and add it again", text.Visible(base.ID))
	}
	if err := checkSendable(p.typeName(), base.Content, content); err != nil {
		return client.Record{}, err
	}
	changes := changedFields(p.typeName(), base.Content, content)
	switch {
	case len(changes) == 0 && c.terms == nil:
		return c.Get(ctx, base.ID)
	case p.typeName() == CollectionType:
		return c.updateCollection(ctx, p, base, content, options.DryRun)
	}
	return c.updateItem(ctx, p, changes, content, options.DryRun)
}

// readUpdated waits for changes to show. If only some do, the record shows which.
func (c *Client) readUpdated(ctx context.Context, p place, changes []change) (client.Record, error) {
	var stored client.Record
	var missing []string
	_, err := c.await(ctx, func() (_ bool, err error) {
		stored, err = c.Get(ctx, p.id())
		missing = nil
		for _, change := range changes {
			if !change.showsIn(stored.Content) {
				missing = append(missing, change.name)
			}
		}
		return len(missing) == 0, err
	})
	switch {
	case err != nil:
		// The cause is not wrapped: that the server is out of reach now is no reason to write again.
		return client.Record{}, &client.UnknownOutcomeError{Cause: errors.New("it could not be read back: " + err.Error())}
	case len(missing) > 0 && len(missing) == len(changes):
		return client.Record{}, &client.UnknownOutcomeError{Cause: fmt.Errorf("the server reported success, but still has the old %s", text.List(missing, 5))}
	}
	return stored, nil
}

// Delete implements client.Deleter. An item takes its documents with it.
func (c *Client) Delete(ctx context.Context, id string) error {
	p, err := placeOf(id)
	switch {
	case err != nil:
		return err
	case p.typeName() == CollectionType:
		return client.Errorf(client.ErrForbidden, "Alveo's API cannot delete a collection; use the web application at %s", c.http.URL())
	case p.typeName() == DocumentType:
		return c.deleteDocument(ctx, p)
	}
	said, err := c.write(ctx, id, transport.Request{Method: http.MethodDelete, Path: p.path()})
	if err != nil {
		return err
	}
	// 3.6 words its refusal for a finalised collection as a success.
	if _, err := c.call(ctx, id, transport.Request{Path: p.path()}); err == nil {
		return client.Errorf(client.ErrForbidden, "%s is still there; the server said: %s", text.Visible(id), transport.Quote(said))
	}
	return nil
}
