package combine

import (
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Relinked points a record's links to one record at another. A repeat that has thereby become like one beside it goes.
func Relinked(recordType *schema.Type, content *record.Node, from, to string) (_ *record.Node, err error) {
	for _, link := range slices.Backward(recordType.Links(content)) {
		if link.Target() != from || link.IsGenerated() {
			continue
		}
		if content, err = link.In(recordType.Bind(content)).Assign(to); err != nil {
			return nil, err
		}
		repeat := link.In(recordType.Bind(content))
		for repeat != nil && !repeat.IsRepeat() {
			repeat = repeat.Parent
		}
		if repeat != nil && slices.ContainsFunc(repeat.Parent.Children(), func(beside *schema.Slot) bool {
			return beside.Position != repeat.Position && slices.Equal(valuesOf(beside, exactly), valuesOf(repeat, exactly))
		}) {
			content = repeat.Discard()
		}
	}
	return content, nil
}
