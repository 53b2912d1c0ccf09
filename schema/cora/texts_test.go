package cora

import "testing"

func TestAPlaceholderGivesWayToTheOtherLanguageOrTheName(t *testing.T) {
	t.Parallel()
	for texts, want := range map[translations]string{
		{English: "Text for:organisationLinkText", Swedish: "Organisation"}:           "Organisation",
		{English: "Text for:organisationLinkText", Swedish: "Text för:organisation"}:  "Organisation link",
		{English: "DefText for:organisationLinkDefText", Swedish: "text för: linkID"}: "Organisation link",
		{English: "CHANGE ME, my id is: someText", Swedish: "Text 11för:someText"}:    "Organisation link",
		{English: "Text for userAdminRule"}:                                           "Organisation link",
		{English: "Text for definition", Swedish: "Text för definition"}:              "Text for definition",
	} {
		d := &definition{pool: NewPool()}
		d.pool.Texts["t"] = texts
		field := d.instanceField(placement{metadata: &metadata{Name: "organisationLink", Text: "t", Help: "t"}})
		if field.Label != want || field.Help != "" {
			t.Errorf("%v gives the label %q and the help %q", texts, field.Label, field.Help)
		}
	}
}
