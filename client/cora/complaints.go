package cora

import (
	"regexp"
	"slices"
	"strings"

	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// complaint is one of the server's objections to a record.
type complaint struct {
	// said is the server's own text, and plain the same in plain words, if it is known.
	said, plain string
	// facts are what the text names: a field's name or id, a value.
	facts map[string]string
	// The complaint is about the first slot that fits, and else about path.
	fits       func(slot *schema.Slot, facts map[string]string) bool
	path       record.Path
	definition bool
}

// followsFromDefinitions reports whether kartotek's own check would have found the same.
func (c complaint) followsFromDefinitions() bool { return c.definition }

func (c complaint) isMissing() bool { return strings.HasPrefix(c.said, missingOpening) }

const (
	missingOpening = "Did not find enough data children"
	idTaken        = "another record has this id; choose another"
)

var (
	idPath   = record.Path{recordInfo, "id"}
	typeLink = record.Path{recordInfo, "validationType"}
)

// wordings match whole messages. In plain, ${name} stands for a fact.
var wordings = []struct {
	pattern func() *regexp.Regexp
	complaint
}{
	{whole(missingOpening + ` with referenceId: (?P<id>[^(]+)\(with nameInData:(?P<name>[^ )]+).*`), complaint{plain: "it is required", fits: lacksRepeats, definition: true}},
	{whole(`Found too many data children with referenceId: (?P<id>.+?)\.?`), complaint{plain: "there are too many of it", fits: hasExtraRepeats, definition: true}},
	{whole(`Could not find metadata for child with nameInData: (?P<name>\S+)(?: and attributes: (?P<attributes>.*))?`), complaint{plain: "this type has no such field, or not with these attributes", fits: isStray, definition: true}},
	{whole(`TextVariable with nameInData:(?P<name>\S+) is NOT valid, regular expression\((?P<pattern>.*?)\) does not match:(?P<value>.*)`), complaint{plain: "it does not have the required form", fits: hasValue, definition: true}},
	{whole(`NumberVariable with nameInData: (?P<name>\S+) is NOT valid, value (?P<number>.+?) is outside range of (?P<min>.+?) - (?P<max>.+)`), complaint{plain: "it must be from ${min} to ${max}", fits: hasNumber, definition: true}},
	{whole(`NumberVariable with nameInData: (?P<name>\S+) is NOT valid, value (?P<number>.+?) has more decimals than the allowed (?P<max>\d+)`), complaint{plain: "it may have at most ${max} decimals", fits: hasNumber, definition: true}},
	{whole(`Data value:(?P<value>.*) NOT found in collection:.*`), complaint{plain: "it is not in the list", fits: hasChoice, definition: true}},
	{whole(`Value:(?P<value>.*) is not finalValue:(?P<final>.*)`), complaint{plain: "it must be ${final}", fits: hasValue, definition: true}},
	{whole(`Repeatable child (?P<name>\S+) in group (?P<group>\S+) (?:must|can) .*`), complaint{plain: "its repeats are numbered wrongly", fits: isInGroup, definition: true}},
	{whole(`DataRecordLink with nameInData:(?P<name>\S+) must have an recordType:(?P<type>.+)`), complaint{plain: "it must link to a record of the type ${type}", fits: linksElsewhere, definition: true}},
	{whole(`DataRecordLink with nameInData:(?P<name>\S+) .*`), complaint{plain: "it is not a whole link", fits: isNamed, definition: true}},
	{whole(`Data for MetadataGroup with nameInData: (?P<name>[^,]+), is not a DataGroup.*`), complaint{plain: "it must be a group of fields", fits: isNamed, definition: true}},
	{whole(`DataGroup (?P<name>\S+) should have children.*`), complaint{plain: "it is empty", fits: isNamed, definition: true}},
	{whole(`DataGroup should have name\(nameInData\): (?P<name>\S+) .*`), complaint{plain: "its outermost element must be named ${name}", definition: true}},
	{whole(`Attribute with nameInData: (?P<name>\S+) does not exist in data.*`), complaint{plain: "it must have the attribute ${name}", definition: true}},
	{whole(`Data attribute with id: (?P<name>\S+) does not exist in metadata.*`), complaint{plain: "it may not have the attribute ${name}", definition: true}},
	{whole(`DataElementValidator not created .* For input string: "(?P<value>.*)"`), complaint{plain: "it is not a number", fits: hasValue, definition: true}},
	{whole(`DataElementValidator not created .*`), complaint{plain: "its definition could not be applied"}},
	{whole(`linkedRecord does not exists? in storage for recordType: (?P<type>\S+) and recordId: (?P<id>.+)`), complaint{plain: "there is no record ${type}/${id}", fits: linksTo}},
	{whole(`A record matching the unique rule with \[key: (?P<name>[^,]+), value: (?P<value>.*?)\].*`), complaint{plain: "another record already has ${value}", fits: holdsValue}},
	{whole(`Record with type: \S+ and id: .* already exists.*`), complaint{plain: idTaken, path: idPath}},
	{whole(`RecordTypeHandler could not be created.*`), complaint{plain: "there is no such validation type", path: typeLink, definition: true}},
	{whole(`The record cannot be \w+ because the record type provided does not match.*`), complaint{plain: "it belongs to another record type", path: typeLink}},
	{whole(`PermissionUnit is missing.*`), complaint{plain: "it is required", path: record.Path{recordInfo, "permissionUnit"}}},
	{whole(`The isInTrashBin field must be set.*`), complaint{plain: "it is required", path: record.Path{recordInfo, "inTrashBin"}, definition: true}},
	{whole(`To use the trash bin function.*`), complaint{plain: "this record type has no trash", path: record.Path{recordInfo, "inTrashBin"}, definition: true}},
	{whole(`(?:Atomic|Group) data with nameInData: (?P<name>\S+) has no .*`), complaint{plain: "it is empty", fits: isNamed}},
}

func whole(pattern string) func() *regexp.Regexp { return text.Pattern(`(?s)^(?:` + pattern + `)$`) }

var (
	preamble = text.Pattern(`^(?:Error (?:creating new record for|(?:updating|reading|searching) records? with) .*?\. |` +
		`An error has oc+urred while \w+ a resource: |Some error |Error parsing jsonObject: )+`)
	bundle = whole(`(?:Data is not valid: |The record could not be created as it fails unique validation .*? error messages: )(?:\[(.*)\]|(.*))`)
	// opening is where a message starts. The commas that join them also occur inside them.
	opening = text.Pattern(`, (?:` + missingOpening + `|Found too many data |Could not find metadata for |(?:Text|Number)Variable with nameInData|Data value:|Value:|` +
		`Repeatable child |DataRecordLink with |Data for MetadataGroup |DataGroup |Attribute with nameInData|Data attribute with id|DataElementValidator not |A record matching the unique )`)
)

func withoutPreamble(message string) string { return preamble().ReplaceAllString(message, "") }

func readComplaints(message string) []complaint {
	if bundled := bundle().FindStringSubmatch(message); bundled != nil {
		message = bundled[1] + bundled[2]
	}
	var complaints []complaint
	start := 0
	for _, at := range opening().FindAllStringIndex(message, -1) {
		complaints, start = append(complaints, readComplaint(message[start:at[0]])), at[0]+len(", ")
	}
	return append(complaints, readComplaint(message[start:]))
}

func readComplaint(said string) complaint {
	for _, wording := range wordings {
		at := wording.pattern().FindStringSubmatchIndex(said)
		if at == nil {
			continue
		}
		read := wording.complaint
		read.said, read.plain, read.facts = said, string(wording.pattern().ExpandString(nil, read.plain, said, at)), map[string]string{}
		for i, name := range wording.pattern().SubexpNames() {
			if name != "" && at[2*i] >= 0 {
				read.facts[name] = said[at[2*i]:at[2*i+1]]
			}
		}
		return read
	}
	return complaint{said: said}
}

// place finds each complaint's field as best it can: the server names no paths.
func place(complaints []complaint, root *schema.Slot) []schema.Problem {
	slots := slices.Collect(root.Walk())[1:]
	problems := make([]schema.Problem, len(complaints))
	// The same complaint made twice is about two places.
	earlier := map[string]int{}
	for i, each := range complaints {
		problems[i] = schema.Problem{Path: each.path, Message: "was refused by the server: " + each.account()}
		if fitting := each.fitting(slots); len(fitting) > 0 {
			slot := fitting[min(earlier[each.said], len(fitting)-1)]
			problems[i].Path = slot.Path()
			if slot.Field.Masked {
				problems[i].Message = "was refused by the server; check it and try again"
			}
		}
		earlier[each.said]++
	}
	return problems
}

func (c complaint) account() string {
	switch {
	case c.plain == "":
		return transport.Quote(c.said)
	case c.said == "":
		return c.plain
	}
	return text.Visible(text.Shorten(c.plain, 200)) + " (" + transport.Quote(c.said) + ")"
}
