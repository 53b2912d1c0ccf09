package cora

import (
	"fmt"
	"strconv"

	"kartotek/internal/testing/standin/cora/data"
)

func ownInfo(divider, validationType string) *data.Node {
	return data.NewGroup("recordInfo", data.NewLink("dataDivider", "system", divider), data.NewLink("validationType", "validationType", validationType))
}

// workOrder indexes one record or takes it out of the index. Without the right to do so, nothing happens.
func (c *call) workOrder(order *data.Node) (reply, error) {
	if order.Child("recordInfo") == nil {
		order.Set(ownInfo("cora", "workOrder"))
	}
	e, err := c.insert("workOrder", order)
	if err != nil {
		return reply{}, err
	}
	switch key := (data.Key{Type: order.Target("recordType").ID, ID: order.Text("recordId")}); {
	case !c.user.may("index", key.Type):
	case order.Text("type") == "removeFromIndex":
		delete(c.state.index, key)
	case c.state.records[key] == nil:
		return reply{}, noRecord(key.ID)
	default:
		c.state.reindex(c.state.records[key])
	}
	return c.sendCreated(e)
}

// reindex goes by today's definitions.
func (s *State) reindex(stored *entry) {
	e, _ := s.collect(stored.Key, stored.data) // as much as fits them
	s.saves++
	e.order, s.index[e.Key] = s.saves, e
}

// batchIndex replies with a job that has started. By the time anyone asks, it has finished.
func (c *call) batchIndex() (reply, error) {
	if err := c.admit("batch_index"); err != nil {
		return reply{}, err
	}
	entries := c.state.all(c.key.Type)
	total := strconv.Itoa(len(entries))
	started, err := c.insert("indexBatchJob", data.NewGroup("indexBatchJob",
		ownInfo("coraData", "indexBatchJob"), data.NewAtomic("recordTypeToIndex", c.key.Type), data.NewAtomic("status", "started"),
		data.NewAtomic("numberOfProcessedRecords", "0"), data.NewAtomic("totalNumberToIndex", total)))
	if err != nil {
		return reply{}, err
	}
	for _, e := range entries {
		c.state.reindex(e)
	}
	finished := *started
	finished.data = started.data.Clone()
	finished.data.Set(data.NewAtomic("numberOfProcessedRecords", total))
	finished.data.Set(data.NewAtomic("status", "finished"))
	c.state.store(&finished)
	return c.sendCreated(started)
}

func (c *call) validateOrder() (reply, error) {
	parse := data.ParseXMLOrder
	if c.sentJSON() {
		parse = data.ParseJSONOrder
	}
	order, record, err := parse(c.body)
	if err != nil {
		return reply{}, err
	}
	c.key.Type = "validationOrder" // whatever the path says
	if err := c.admit("create"); err != nil {
		return reply{}, err
	}
	validationType, err := c.validationTypeFor(c.key.Type, order, "created")
	if err != nil {
		return reply{}, err
	}
	if err := invalid(c.state.pool.Validate(validationType.Target("newMetadataId").ID, order)); err != nil {
		return reply{}, err
	}
	if !c.user.may("validate", order.Target("recordType").ID) {
		return reply{}, c.denied()
	}
	messages, err := c.state.judge(order, record)
	if err != nil {
		return reply{}, crash(err)
	}
	return c.sendVerdict(messages)
}

// judge applies no defaults, part permissions or lock, and so can disagree with a save.
func (s *State) judge(order, record *data.Node) ([]string, error) {
	validationType, err := s.validationType(record)
	if record.Child("recordInfo") == nil {
		return nil, err
	}
	if err != nil {
		return []string{"Validation of record to validate not possible due to missing data: " + err.Error()}, nil
	}
	key := data.Key{Type: order.Target("recordType").ID, ID: record.Text("recordInfo", "id")}
	e, err := s.collect(key, record)
	if err != nil {
		return nil, err
	}
	var messages []string
	isNew, definition := order.Text("metadataToValidate") == "new", "newMetadataId"
	if !isNew {
		if definition = "metadataId"; s.records[key] == nil {
			messages = append(messages, "The record validated for update does not exist in storage.")
		}
	}
	if err := s.checkLinks(e); err != nil && order.Text("validateLinks") == "true" {
		messages = append(messages, err.Error())
	}
	for _, claim := range [][2]string{
		{"validationType", validationType.Target("validatesRecordType").ID},
		{"record", record.Target("recordInfo", "type").ID},
	} {
		if claim[1] != "" && claim[1] != key.Type {
			messages = append(messages, fmt.Sprintf("RecordType from %s (%s) does not match recordType from validationOrder (%s)", claim[0], claim[1], key.Type))
		}
	}
	messages = append(messages, s.pool.Validate(validationType.Target(definition).ID, record)...)
	return append(messages, s.clashes(e, isNew)...), nil
}

func (c *call) sendVerdict(messages []string) (reply, error) {
	key, info := data.Key{Type: c.key.Type, ID: c.mint(c.key.Type, "")}, data.NewGroup("recordInfo")
	c.stampNew(info, key)
	result := data.NewGroup("validationResult", info)
	if len(messages) > 0 {
		listed := data.NewGroup("errorMessages")
		for i, message := range messages {
			listed.Children = append(listed.Children, data.NewAtomic("errorMessage", message).Repeat(strconv.Itoa(i)))
		}
		result.Set(listed)
	}
	result.Set(data.NewAtomic("valid", strconv.FormatBool(len(messages) == 0)))
	return c.send(c.format().Record(data.Record{Data: result, Actions: []data.Action{c.getAction("read", "record", key.Type, key.ID)}}, nil))
}
