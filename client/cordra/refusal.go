package cordra

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/schema"
)

const (
	refused  = "was refused by the server: "
	withheld = "its reason is not shown, because it repeats a password"
)

// refusal words the answer to a create or an update that was not carried out.
func (c *Client) refusal(ctx context.Context, got answer, sent client.Record) error {
	message, deed := messageOf(got.Reply), "change "+sent.ID
	if sent.ID == "" {
		deed = "create a record of the type " + sent.Type
	}
	switch {
	case sent.ID != "" && isMissing(got):
		return c.notFound(sent.ID)
	case message == "" || message == readOnlyMessage:
		return c.failure(got, deed)
	case sent.ID == "" && (strings.HasPrefix(message, "Unknown type ") || message == "Missing object type"):
		return c.noType(sent.Type)
	}
	if match := takenID().FindStringSubmatch(message); match != nil {
		return idTaken(match[1] + match[2])
	}
	if id, isBad := strings.CutPrefix(message, "Invalid handle: "); isBad {
		return badID(id)
	}
	// Without the types, secrets are still known by their names.
	types, _ := c.Types(ctx)
	reader := newRefusalReader(types.Of(sent.Type), sent.Content)
	if got.Status == http.StatusBadRequest {
		return &client.InvalidError{Problems: reader.problems(message)}
	}
	if repeatsAny(message, reader.secrets) {
		message = withheld
	}
	return c.failureSaying(got, deed, message)
}

func idTaken(id string) error {
	return &client.InvalidError{Problems: problem(nil, "the id "+id+" is taken, so choose another")}
}

func badID(id string) error {
	return &client.InvalidError{Problems: problem(nil, id+" is no handle, which is a prefix, a slash and a suffix")}
}

// refusalReader finds the fields that a message is about, in the content that was sent.
type refusalReader struct {
	recordType *schema.Type
	root       *schema.Slot
	secrets    []string
}

func newRefusalReader(recordType *schema.Type, content *record.Node) refusalReader {
	r := refusalReader{recordType: recordType, root: recordType.Bind(content)}
	for slot := range r.root.Walk() {
		if isSecret(slot) && slot.Node.Text() != "" {
			r.secrets = append(r.secrets, slot.Node.Text())
		}
	}
	return r
}

func isSecret(slot *schema.Slot) bool {
	return slot.Field.IsConfidential() || isPassword(slot)
}

func isPassword(slot *schema.Slot) bool { return strings.EqualFold(slot.Field.Name, "password") }

// repeatsAny reports whether a message holds a secret, as it is or as JSON spells it.
func repeatsAny(message string, secrets []string) bool {
	return slices.ContainsFunc(secrets, func(secret string) bool {
		quoted := record.NewString(secret).Compact()
		return strings.Contains(message, secret) || strings.Contains(message, quoted[1:len(quoted)-1])
	})
}

var (
	missingMembers = lazily(`(?s)^object has missing required properties \((\[.*\])\)$`)
	extraMembers   = lazily(`(?s)^object instance has properties which are not allowed by the schema: (\[.*\])$`)
	missingTarget  = lazily(`(?s)^Unexpected missing (?:cordra|digital) object (.*) at (/.*)$`)
	wrongTarget    = lazily(`(?s)^(?:Cordra|Digital) object (.*) referenced at (/.*) has type (.*?)(?:, expected \[(.*)\]| which is not permitted\.)$`)
	takenID        = lazily(`(?s)^Object (?:already exists: (.*)|(.*) already exists)$`)
	takenName      = lazily(`(?s)^(Username|Schema name)  ?(.*) is not unique\.$`)
	shortPassword  = lazily(`^Password is too short\. Min length (\d+) characters\.?$`)
)

func (r refusalReader) problems(message string) []schema.Problem {
	if match := missingTarget().FindStringSubmatch(message); match != nil {
		if match[1] == "" {
			return problem(record.ParsePath(match[2]), "a link cannot be empty, so choose a record or remove the field")
		}
		return problem(record.ParsePath(match[2]), "it links to "+match[1]+", which does not exist")
	}
	if match := wrongTarget().FindStringSubmatch(message); match != nil {
		wanted := "which is not allowed here"
		if match[4] != "" {
			wanted = "not " + strings.ReplaceAll(match[4], ", ", " or ")
		}
		return problem(record.ParsePath(match[2]), "it links to "+match[1]+", whose type is "+match[3]+", "+wanted)
	}
	if match := takenName().FindStringSubmatch(message); match != nil {
		holdsName := func(slot *schema.Slot) bool { return slot.Node.Text() == match[2] && !isSecret(slot) }
		isName := func(slot *schema.Slot) bool {
			return holdsName(slot) && strings.HasSuffix(strings.ToLower(match[1]), strings.ToLower(slot.Field.Name))
		}
		return problem(r.find(isName, holdsName), `the name "`+match[2]+`" is taken`)
	}
	if match := shortPassword().FindStringSubmatch(message); match != nil {
		return problem(r.find(isPassword, isSecret), "a password needs at least "+match[1]+" characters")
	}
	if strings.Contains(message, "fatal: invalid JSON Schema") {
		return problem(nil, "the schema of its type is broken, and an administrator must mend it")
	}
	if located := r.locate(message); located != nil {
		return located
	}
	return r.validationProblems(r.splitPointer(message))
}

func (r refusalReader) validationProblems(path record.Path, complaint string) []schema.Problem {
	if each := eachMember(missingMembers, complaint, path, "it is required"); each != nil {
		return each
	}
	if each := eachMember(extraMembers, complaint, path, "the type does not allow this field"); each != nil {
		return each
	}
	if plain, known := reword(complaint); known {
		return problem(path, plain)
	}
	if repeatsAny(complaint, r.secrets) {
		return problem(path, withheld)
	}
	return problem(path, javaPrefix().ReplaceAllString(complaint, ""))
}

var javaPrefix = lazily(`^(?:(?:\w+\.)+\w*(?:Exception|Error): )+`)

// splitPointer reads "POINTER: complaint". A member's name may itself hold ": ",
// so the pointer is the first that leads to something.
func (r refusalReader) splitPointer(message string) (record.Path, string) {
	if !strings.HasPrefix(message, "/") {
		return nil, strings.TrimPrefix(message, ": ")
	}
	for end := range min(len(message), maxPointerBytes) {
		if complaint, found := strings.CutPrefix(message[end:], ": "); found {
			if path := record.ParsePath(message[:end]); r.root.Node.At(path) != nil {
				return path, complaint
			}
		}
	}
	// A hook may have added the member, or be asking for it.
	if pointer, complaint, found := strings.Cut(message, ": "); found && !repeatsAny(pointer, r.secrets) {
		return record.ParsePath(pointer), complaint
	}
	return nil, message
}

const maxPointerBytes = 4096

// find gives the path of the first field that passes a test, trying the tests in turn.
func (r refusalReader) find(tests ...func(*schema.Slot) bool) record.Path {
	for _, test := range tests {
		for slot := range r.root.Walk() {
			if test(slot) {
				return slot.Path()
			}
		}
	}
	return nil
}

// eachMember gives a problem for every name in the JSON array that the pattern captures.
func eachMember(pattern lazyPattern, complaint string, parent record.Path, reason string) []schema.Problem {
	match := pattern().FindStringSubmatch(complaint)
	if match == nil {
		return nil
	}
	names, err := record.Parse(match[1])
	if err != nil {
		return nil
	}
	var problems []schema.Problem
	for _, name := range names.Children() {
		problems = append(problems, problem(parent.Join(name.Text()), reason)...)
	}
	return problems
}

func problem(path record.Path, reason string) []schema.Problem {
	return []schema.Problem{{Path: path, Message: refused + transport.Quote(reason)}}
}
