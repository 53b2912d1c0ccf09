package cora

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// rehearse has the server validate a record. That leaves out rights, the lock,
// taken ids and links to what is trashed, so those are looked into first.
func (c *Client) rehearse(ctx context.Context, w write) (client.Record, error) {
	rehearsal, look := "new", c.rehearseCreate
	if w.base != nil {
		rehearsal, look = "existing", c.rehearseUpdate
	}
	as, err := c.currentPass(ctx, nil)
	if err != nil {
		return client.Record{}, err
	}
	if as == guest {
		return client.Record{}, denial(as, w.deed())
	}
	shown, err := look(ctx, as, w)
	if err = cmp.Or(c.foreignUnit(ctx, as, w), err); err != nil {
		return client.Record{}, err
	}
	complaints, err := c.validate(ctx, w, rehearsal)
	if err != nil {
		return client.Record{}, err
	}
	if len(complaints) > 0 {
		return client.Record{}, c.invalid(ctx, w, complaints)
	}
	if shown.Type != w.validationType {
		shown.Type, shown.Definition = w.validationType, c.definitionOf(w)
	}
	shown.Content = w.content
	return shown, nil
}

func (c *Client) rehearseCreate(ctx context.Context, as *pass, w write) (client.Record, error) {
	allowed, err := c.findRights(ctx)
	if err != nil {
		return client.Record{}, err
	}
	if !allowed.recordTypes.offer(w.recordType, "create") {
		return client.Record{}, denial(as, w.deed())
	}
	if recordType, _ := w.known.RecordType(w.recordType); !recordType.UserSuppliedID {
		return client.Record{}, nil
	}
	id := w.recordType + "/" + cora.InfoOf(w.content).ID
	if _, err := c.read(ctx, id); err == nil {
		return client.Record{}, c.invalid(ctx, w, []complaint{{path: idPath, plain: idTaken}})
	}
	return client.Record{ID: id}, nil
}

func (c *Client) rehearseUpdate(ctx context.Context, as *pass, w write) (client.Record, error) {
	current, err := c.confirmBase(ctx, *w.base)
	if err != nil {
		return current, err
	}
	if current.ReadOnly {
		return current, denial(as, w.deed())
	}
	if definition := c.definitionOf(w); definition.Status(w.content).Trashed && !definition.Status(current.Content).Trashed {
		// If they cannot be counted, the real save will tell.
		if count, _ := c.CountReferrers(ctx, current.ID); count > 0 {
			return current, c.linkedTo(ctx, current.ID, trashed)
		}
	}
	return current, nil
}

// filledInOnSave is what a validation may miss although a save would not.
var filledInOnSave = []string{"visibility", "tsVisibility", "inTrashBin", "urn", "type", "createdBy", "tsCreated", "updated"}

func (c *Client) validate(ctx context.Context, w write, rehearsal string) ([]complaint, error) {
	order := record.NewGroup(
		record.NewGroup(
			cora.Link("dataDivider", "system", cmp.Or(linkedID(w.content.Member(recordInfo, "dataDivider")), "cora")),
			cora.Link("validationType", "validationType", "validationOrder"),
		).Named(recordInfo),
		cora.Link("recordType", "recordType", w.recordType),
		record.NewString(rehearsal).Named("metadataToValidate"),
		record.NewString("true").Named("validateLinks"),
	).Named("validationOrder")
	validation := posting(typePath("workOrder"), record.NewObject(coradata.ToJSON(order).Named("order"), coradata.ToJSON(w.content).Named("record")))
	validation.contentType, validation.Effect = "workorder+json", transport.Harmless
	got, err := c.call(ctx, validation)
	switch {
	case err != nil:
		return nil, err
	case got.isDenied(), got.isMissing(), got.Status == http.StatusBadRequest:
		// The record is known to parse, so it is the order that the server will not take.
		c.warn("%s does not let you use its own validation, so the record was checked only by kartotek, and not for unique values or missing link targets", c.http.Host())
		return nil, nil
	}
	result, err := coradata.FromReply(parse(got.Reply).Member("record", "data"))
	if !got.OK() || err != nil || result.Member("valid") == nil {
		return nil, c.failure(got, "validate the record")
	}
	var complaints []complaint
	for _, message := range result.Find(record.Path{"errorMessages", "errorMessage"}) {
		complaints = append(complaints, readComplaints(message.Text())...)
	}
	if len(complaints) == 0 && result.Member("valid").Text() != "true" {
		return []complaint{{plain: "it gave no reason"}}, nil
	}
	return slices.DeleteFunc(complaints, func(each complaint) bool { return each.isMissing() && c.isSupplied(w, each.facts["name"]) }), nil
}

// isSupplied reports whether a save would fill a child in, or restore it as a part that is hidden from the user.
func (c *Client) isSupplied(w write, name string) bool {
	if recordType, _ := w.known.RecordType(w.recordType); slices.Contains(filledInOnSave, name) || name == "id" && !recordType.UserSuppliedID {
		return true
	}
	if w.base == nil || w.base.Definition == nil {
		return false
	}
	for slot := range w.base.Definition.Bind(w.content).Walk() {
		if slot.Field.Name == name && slot.Field.Hidden && slot.Field.ReadOnly {
			return true
		}
	}
	return false
}
