package cora

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// TestRecordedRefusalsLandOnTheirFields uses the words of Cora's own code.
func TestRecordedRefusalsLandOnTheirFields(t *testing.T) {
	all := types(t, open(t, coratest.Start(t).URL, nobody))
	for file, steps := range map[string]map[int]string{
		"04-create": {
			8: "recordInfo/validationType", 9: "recordInfo/validationType", 10: "recordInfo/dataDivider", 11: "recordInfo/dataDivider",
			12: "recordInfo/type recordInfo/createdBy recordInfo/tsCreated recordInfo/updated/0", 13: "recordInfo/inTrashBin",
			15: "recordInfo/permissionUnit", 19: "recordInfo/id", 20: "recordInfo/id", 21: "code",
		},
		"05-invalid": {
			3: "authority[lang=swe]/0/geographic", 4: "point", 10: "authority", 11: "authority", 12: "authority[lang=xx]/0", 13: "country point/latitude",
			14: "authority authority country/0", 15: "typeOfResource", 16: "weight", 17: "weight", 18: "weight", 20: " ",
			21: "personInfo/birthPlace/place", 22: "personInfo/birthPlace/place",
		},
	} {
		lines := strings.Split(readFile(t, need.Shared(t, "data/cora/exchanges/"+file+".jsonl")), "\n")
		for number, want := range steps {
			var step struct {
				Step              string
				Request, Response struct {
					Status int
					Body   string
				}
			}
			must(t, json.Unmarshal([]byte(lines[number-1]), &step))
			content, err := coradata.FromReply(record.MustParse(step.Request.Body))
			must(t, err)
			complaints := readComplaints(withoutPreamble(step.Response.Body))
			var paths []string
			for _, problem := range place(complaints, all.Of(cora.InfoOf(content).ValidationType).Creating().Bind(content)) {
				paths = append(paths, problem.Path.String())
			}
			isUnworded := slices.ContainsFunc(complaints, func(c complaint) bool { return c.plain == "" })
			if got := strings.Join(paths, " "); got != want || isUnworded || step.Response.Status < http.StatusBadRequest {
				t.Errorf("%s, %s: got %q, want %q: %+v", file, step.Step, got, want, complaints)
			}
		}
	}
}

func TestSameComplaintTwiceIsAboutTwoFields(t *testing.T) {
	c, _, _ := start(t, anna)
	variant := func(id string, children ...*record.Node) *record.Node {
		return group("variantTitle", children...).WithAttr("variantType", "uniform").WithRepeatID(id)
	}
	content := fresh(t, c, "workText", title+"Verk")
	for _, each := range []*record.Node{variant("0", leaf("subtitle", "a")), variant("1", leaf("mainTitle", "b")), variant("2", leaf("subtitle", "c"))} {
		content = content.Insert(content.Len(), each)
	}
	_, err := c.Create(t.Context(), "workText", content, forReal)
	problems := errorAs[*client.InvalidError](t, err).Problems
	if len(problems) != 2 || problems[0].Path[1] != "0" || problems[1].Path[1] != "2" || !strings.Contains(problems[1].Message, "it is required (Did not find") {
		t.Errorf("got %#v", problems)
	}
}

func FuzzComplaints(f *testing.F) {
	f.Add("Data is not valid: [Value:a, b is not finalValue:c, Found too many data children with referenceId: x.]")
	f.Add("NumberVariable with nameInData: a is NOT valid, value \x1b is outside range of 0 - 5,000")
	root := schema.Untyped("any").Bind(group("root", leaf("a", "a, b"), cora.Link("b", "c", "d")))
	f.Fuzz(func(t *testing.T, message string) {
		problems := place(readComplaints(withoutPreamble(message)), root)
		if len(problems) == 0 || slices.ContainsFunc(problems, func(p schema.Problem) bool { return strings.ContainsAny(p.Message, "\x1b\n") }) {
			t.Errorf("got %v", problems)
		}
	})
}

func TestOnlyThePreambleIsDropped(t *testing.T) {
	const reason = "The index is down. Try later."
	for _, preamble := range []string{
		"", "Error creating new record for recordType: a. ", "Error updating record with recordType: a and recordId: b.c. ",
		"Error reading records with recordType: a. ", "Error searching record with searchId: a. ", "Some error ",
	} {
		if got := withoutPreamble(preamble + reason); got != reason {
			t.Errorf("after %q is %q", preamble, got)
		}
	}
	for _, whole := range []string{"Error searching for records: " + reason, "Error creating the archive. " + reason} {
		if got := withoutPreamble(whole); got != whole {
			t.Errorf("%q became %q", whole, got)
		}
	}
}
