package cora

import (
	"net/http"
	"strconv"

	"kartotek/internal/testing/standin/cora/data"
)

func (c *call) create() (reply, error) {
	record, err := c.parseBody()
	if err != nil {
		return reply{}, err
	}
	if err := c.admit("create"); err != nil {
		return reply{}, err
	}
	if c.key.Type == "workOrder" {
		return c.workOrder(record)
	}
	e, err := c.insert(c.key.Type, record)
	if err != nil {
		return reply{}, err
	}
	return c.sendCreated(e)
}

func (c *call) insert(recordType string, record *data.Node) (*entry, error) {
	if err := c.prepareNew(recordType, record); err != nil {
		return nil, err
	}
	info := record.Child("recordInfo")
	key := data.Key{Type: recordType, ID: c.mint(recordType, info.Text("id"))}
	c.stampNew(info, key)
	if recordType == "alvin-record" {
		info.Set(data.NewAtomic("urn", "urn:nbn:se:alvin:portal:record-"+key.ID))
	}
	e, err := c.state.collect(key, record)
	if err != nil {
		return nil, crash(err)
	}
	if err := c.state.checkLinks(e); err != nil {
		return nil, err
	}
	if err := notUnique(c.state.clashes(e, true)); err != nil {
		return nil, err
	}
	if c.state.records[key] != nil {
		return nil, refuse(http.StatusConflict, "Record with type: %s and id: %s already exists in storage", key.Type, key.ID)
	}
	return e, c.save(e)
}

// prepareNew fills in the defaults, drops what the user may not write, and validates.
func (c *call) prepareNew(recordType string, record *data.Node) error {
	validationType, err := c.validationTypeFor(recordType, record, "created")
	if err != nil {
		return err
	}
	if err := c.checkUnit(recordType, record); err != nil {
		return err
	}
	if _, err := c.state.collect(data.Key{Type: recordType}, record); err != nil {
		return crash(err)
	}
	info := record.Child("recordInfo")
	if c.state.uses(recordType, "useVisibility") {
		if info.Child("visibility") == nil {
			info.Set(data.NewAtomic("visibility", "unpublished"))
		}
		info.Set(data.NewAtomic("tsVisibility", c.timestamp()))
	}
	if c.state.uses(recordType, "useTrashBin") && info.Child("inTrashBin") == nil {
		info.Set(data.NewAtomic("inTrashBin", "false"))
	}
	if err := c.applyTrash(data.Key{Type: recordType}, record); err != nil {
		return err
	}
	definition := validationType.Target("newMetadataId").ID
	c.state.pool[definition].Guard(record, nil, c.user.unwritable("create", recordType))
	return invalid(c.state.pool.Validate(definition, record))
}

func (c *call) mint(recordType, supplied string) string {
	settings := c.state.get("recordType", recordType)
	switch source := settings.Text("idSource"); {
	case source == "userSupplied" || settings.Text("userSuppliedId") == "true":
		return supplied
	case source == "sequence":
		c.state.sequence++
		return strconv.FormatInt(c.state.sequence, 10)
	}
	return recordType + ":" + strconv.FormatInt(c.tick().UnixMicro(), 10)
}

func (c *call) stampNew(info *data.Node, key data.Key) {
	now := c.timestamp()
	info.Set(data.NewAtomic("id", key.ID))
	info.Set(data.NewLink("type", "recordType", key.Type))
	info.Set(data.NewLink("createdBy", "user", c.user.id))
	info.Set(data.NewAtomic("tsCreated", now))
	c.stampUpdated(info, now)
}

func (c *call) stampUpdated(info *data.Node, now string) {
	info.Set(data.NewGroup("updated", data.NewAtomic("tsUpdated", now), data.NewLink("updatedBy", "user", c.user.id)).Repeat("0"))
}
