package cora

import (
	"cmp"
	"net/http"

	"kartotek/internal/testing/standin/cora/data"
)

func (c *call) update() (reply, error) {
	record, err := c.parseBody()
	if err != nil {
		return reply{}, err
	}
	if err := c.admit("update"); err != nil {
		return reply{}, err
	}
	return c.replace(record)
}

// replace saves record over the one in the path.
func (c *call) replace(record *data.Node) (reply, error) {
	validationType, err := c.validationTypeFor(c.key.Type, record, "updated")
	if err != nil {
		return reply{}, err
	}
	stored := c.state.get(c.key.Type, c.key.ID)
	switch {
	case stored == nil:
		return reply{}, noRecord(c.key.ID)
	case !c.holdsUnit(c.key.Type, stored):
		return reply{}, c.denied()
	}
	if err := cmp.Or(c.checkUnit(c.key.Type, record), checkLock(record, stored)); err != nil {
		return reply{}, err
	}
	definition := validationType.Target("metadataId").ID
	c.carryOver(record, stored, definition)
	if err := c.applyTrash(c.key, record); err != nil {
		return reply{}, err
	}
	e, err := c.state.collect(c.key, record)
	if err != nil {
		return reply{}, crash(err)
	}
	if err := cmp.Or(invalid(c.state.pool.Validate(definition, record)), notUnique(c.state.clashes(e, false)), c.state.checkLinks(e)); err != nil {
		return reply{}, err
	}
	if err := c.save(e); err != nil {
		return reply{}, err
	}
	return c.sendRecord(c.present(e))
}

func checkLock(record, stored *data.Node) error {
	if record.Text("recordInfo", "ignoreOverwriteProtection") == "true" {
		return nil
	}
	var versions [2]string
	for i, version := range []*data.Node{record, stored} {
		updates := version.Child("recordInfo").All("updated")
		if updates == nil {
			return refuse(http.StatusInternalServerError, "Index: -1")
		}
		versions[i] = updates[len(updates)-1].Text("tsUpdated")
	}
	if versions[0] != versions[1] {
		return refuse(http.StatusConflict, "Could not update record because it exist a newer version of the record in the storage.")
	}
	return nil
}

// carryOver takes from storage what the user cannot change, or left out.
func (c *call) carryOver(record, stored *data.Node, definition string) {
	info, before := record.Child("recordInfo"), stored.Child("recordInfo")
	info.Remove("ignoreOverwriteProtection")
	for _, name := range []string{"id", "type", "createdBy", "tsCreated"} {
		if kept := before.Child(name); kept != nil {
			info.Set(kept.Clone())
		}
	}
	c.stampUpdated(info, c.timestamp())
	c.state.pool[definition].Guard(record, stored, c.user.unwritable("update", c.key.Type))
	if !c.state.uses(c.key.Type, "useVisibility") {
		return
	}
	if info.Child("visibility") == nil {
		info.Set(data.NewAtomic("visibility", cmp.Or(before.Text("visibility"), "unpublished")))
	}
	if info.Text("visibility") != before.Text("visibility") {
		info.Set(data.NewAtomic("tsVisibility", c.timestamp()))
	}
}

func (c *call) delete() (reply, error) {
	if err := c.admit("delete"); err != nil {
		return reply{}, err
	}
	switch stored := c.state.get(c.key.Type, c.key.ID); {
	case stored == nil:
		return reply{}, refuse(http.StatusNotFound, "Record with type: %s and id: %s could not be deleted.", c.key.Type, c.key.ID)
	case !c.holdsUnit(c.key.Type, stored):
		return reply{}, c.denied()
	case c.state.incoming[c.key] > 0:
		return reply{}, stillLinked(c.key, "deleted")
	}
	c.state.remove(c.key)
	delete(c.state.index, c.key)
	switch c.key.Type {
	case "binary":
		delete(c.files, c.key.ID)
	case "metadata":
		c.state.compile()
	}
	return reply{status: http.StatusOK}, nil
}
