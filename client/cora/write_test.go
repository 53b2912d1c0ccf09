package cora

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
	"kartotek/schema"
)

func expectProblem(t *testing.T, err error, path string, parts ...string) {
	t.Helper()
	problems := errorAs[*client.InvalidError](t, err).Problems
	if len(problems) != 1 || problems[0].Path.String() != path {
		t.Fatalf("got %#v, want one problem at %s", problems, path)
	}
	expectError(t, err, nil, parts...)
}

func withStatus(base client.Record, status schema.Status) *record.Node {
	return base.Definition.Conventions.WithStatus(base.Content, status)
}

func TestActionLinksDecide(t *testing.T) {
	c, server, _ := start(t, anna)
	place, image := create(t, c, "place", placeName+"Öja"), create(t, c, "recordStillImage", title+"Öja", heldByOne)
	if place.Undeletable || !image.Undeletable || image.ReadOnly || image.Created.By != anna.ID || image.Modified.At.IsZero() {
		t.Errorf("got %+v and %+v", place, image)
	}
	must(t, c.Reindex(t.Context(), place.ID))
	creatable, err := c.CreatableTypes(t.Context())
	if must(t, err); !slices.Contains(creatable, "recordStillImage") || slices.Contains(creatable, "location") {
		t.Errorf("got %v", creatable)
	}

	_, err = c.SignIn(t.Context(), reader.Login, reader.Secret)
	must(t, err)
	if creatable, err = c.CreatableTypes(t.Context()); err != nil || len(creatable) > 0 || !get(t, c, place.ID).ReadOnly {
		t.Errorf("a reader may write: %v, %v", creatable, err)
	}
	expectError(t, c.Reindex(t.Context(), place.ID), client.ErrForbidden, "may not index")
	expectError(t, c.Delete(t.Context(), place.ID), client.ErrForbidden, "may not delete")
	for _, options := range []client.WriteOptions{dryRun, forReal} {
		_, err = c.Update(t.Context(), place, edited(t, place, placeName+"Öjan"), options)
		expectError(t, err, client.ErrForbidden, "may not change "+place.ID)
		_, err = c.Create(t.Context(), "place", fresh(t, c, "place", placeName+"Öja"), options)
		expectError(t, err, client.ErrForbidden, "may not create")
		_, err = open(t, server.URL, nobody).Update(t.Context(), place, place.Content, options)
		expectError(t, err, client.ErrSignIn)
		_, err = open(t, server.URL, bo).Update(t.Context(), image, image.Content, options)
		expectError(t, err, client.ErrForbidden, "unit Exempelinstitutionen is not among theirs (Uppsala University Library)")
	}
}

func TestIDsNameNoOtherRoute(t *testing.T) {
	c, _, proxy := start(t, anna)
	for _, id := range []string{"", "12", "alvin-place/", "/2", "alvin-place/..", "../2", "alvin-place/2/incomingLinks", "alvin-place/a\x00"} {
		expectError(t, c.Delete(t.Context(), id), client.ErrNotFound)
	}
	expectSent(t, proxy, " ", 0)
	answerWith(proxy, "GET alvin-place/2", http.StatusNotFound, webPage)
	_, err := c.Get(t.Context(), "alvin-place/2")
	expectError(t, err, nil, "404", "with a web page")
}

func TestLockIsTheBases(t *testing.T) {
	c, _, _ := start(t, anna)
	first := create(t, c, "place", placeName+"Ett")
	second, err := c.Update(t.Context(), first, edited(t, first, placeName+"Två"), forReal)
	must(t, err)
	third, err := c.Update(t.Context(), second, edited(t, first, placeName+"Tre"), forReal)
	must(t, err)

	forced := third.Content.WithMember(recordInfo, third.Content.Member(recordInfo).WithMember(overwrite, record.NewString("true")))
	_, err = c.Update(t.Context(), first, forced, forReal)
	if conflict := errorAs[*client.ConflictError](t, err); conflict.Theirs.Version != third.Version || conflict.Theirs.Definition == nil {
		t.Errorf("got %+v", conflict)
	}
	first.Content = first.Content.WithMember(recordInfo, first.Content.Member(recordInfo).WithoutMember("updated"))
	_, err = c.Update(t.Context(), first, third.Content, forReal)
	_ = errorAs[*client.ConflictError](t, err)
}

func TestRecordWithoutALockCanBeSaved(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{})
	c := open(t, server.URL, anna)
	alter(t, server, "alvin-place", "2", func(place *data.Node) { place.Child(recordInfo).Remove("updated") })
	base := get(t, c, "alvin-place/2")
	if saved, err := c.Update(t.Context(), base, base.Content, forReal); err != nil || saved.Version == "" {
		t.Errorf("got %+v, %v", saved, err)
	}
}

func TestChangeOfType(t *testing.T) {
	c, _, _ := start(t, anna)
	image := create(t, c, "recordStillImage", title+"Bild", heldByOne)
	for _, options := range []client.WriteOptions{{Type: "record", DryRun: true}, {Type: "record"}} {
		if changed, err := c.Update(t.Context(), image, image.Content, options); err != nil || changed.Type != "record" || changed.Definition.Name != "record" {
			t.Errorf("got %+v, %v", changed, err)
		}
	}
}

func TestWhatIsLinkedToStays(t *testing.T) {
	c, _, _ := start(t, anna)
	place := create(t, c, "place", placeName+"Visby")
	image := create(t, c, "recordStillImage", title+"Muren", heldByOne, "originPlace/0/place="+place.ID)
	expectError(t, c.Delete(t.Context(), place.ID), client.ErrForbidden, place.ID+" cannot be deleted while "+image.ID+" links to it")

	content := fresh(t, c, "recordStillImage", title+"Del", heldByOne, "relatedTo/0/record="+image.ID)
	relation := types(t, c).Of("recordStillImage").Bind(content).Nearest(record.ParsePath("relatedTo/0")).Field.Attrs[0]
	content = content.WithMember("relatedTo", content.Member("relatedTo").WithAttr(relation.Name, relation.Choices[0].Value.Text()))
	part, err := c.Create(t.Context(), "recordStillImage", content, forReal)
	must(t, err)
	for _, options := range []client.WriteOptions{dryRun, forReal} {
		_, err = c.Update(t.Context(), image, withStatus(image, schema.Status{Trashed: true}), options)
		expectError(t, err, client.ErrForbidden, "cannot be put in the trash while "+part.ID+" links to it")
	}
	_, err = c.Update(t.Context(), part, withStatus(part, schema.Status{Trashed: true}), forReal)
	must(t, err)
	if ids, err := c.Referrers(t.Context(), image.ID); err != nil || len(ids) > 0 {
		t.Errorf("got %v, %v", ids, err)
	}
}

func TestLostWriteIsNotRepeated(t *testing.T) {
	c, _, proxy := start(t, anna)
	content := fresh(t, c, "place", placeName+"Borta")
	answerWith(proxy, "POST /alvin-place/", http.StatusInternalServerError, "Failed to index")
	_, err := c.Create(t.Context(), "place", content, forReal)
	_ = errorAs[*client.UnknownOutcomeError](t, err)
	intercept(proxy, "POST /alvin-place/", loseReply)
	_, err = c.Create(t.Context(), "place", content, forReal)
	_ = errorAs[*client.UnknownOutcomeError](t, err)
	answerWith(proxy, "POST /alvin-place/", http.StatusOK, webPage)
	_, err = c.Create(t.Context(), "place", content, forReal)
	_ = errorAs[*client.UnknownOutcomeError](t, err)
	expectSent(t, proxy, "POST /alvin-place/", 3)
}

func loseReply(_ http.ResponseWriter, r *http.Request, forward http.Handler) {
	forward.ServeHTTP(httptest.NewRecorder(), r)
	panic(http.ErrAbortHandler)
}

func TestWhatCoraCannotHoldIsNotSent(t *testing.T) {
	c, _, proxy := start(t, anna)
	good := fresh(t, c, "place", placeName+"Ö\t\u0098la\u009cnd o\u0308 <&> 😀 ")
	for path, bad := range map[string]*record.Node{
		"country": good.WithMember("country", record.NewString("s\x1bw")),
		"point":   good.WithMember("point", record.NewGroup()),
		"note":    good.WithMember("note", record.NewString(" ")),
	} {
		_, err := c.Create(t.Context(), "place", bad, forReal)
		expectProblem(t, err, path, "remove it")
	}
	expectSent(t, proxy, "POST /alvin-place/", 0)
	made, err := c.Create(t.Context(), "place", good, forReal)
	if must(t, err); !record.Equal(get(t, c, made.ID).Content.Member("authority"), good.Member("authority")) {
		t.Errorf("got %s", made.Content.Compact())
	}
}

func sample(t *testing.T, c *Client, id, code string, pairs ...string) *record.Node {
	return fresh(t, c, "sample", append(pairs, "recordInfo/id="+id, "code="+code)...)
}

// codeOf makes a code that no other test has.
func codeOf(word string) string {
	return "Z" + strings.Map(func(r rune) rune { return '0' + r%10 }, word)
}

func TestTakenValuesLandOnTheirFields(t *testing.T) {
	c, server, _ := start(t, anna)
	id, code := server.Word(), codeOf(server.Word())
	_, err := c.Create(t.Context(), "sample", sample(t, c, id, code), forReal)
	must(t, err)
	other, err := c.Create(t.Context(), "sample", sample(t, c, id+"b", code+"1"), forReal)
	must(t, err)
	for _, options := range []client.WriteOptions{dryRun, forReal} {
		_, err = c.Create(t.Context(), "sample", sample(t, c, id, code+"2"), options)
		expectProblem(t, err, "recordInfo/id", "another record has this id")
		_, err = c.Update(t.Context(), other, edited(t, other, "code="+code), options)
		expectProblem(t, err, "code", "another record already has "+code, "unique rule")
	}
}

func TestDefinitionFollowsThePermissions(t *testing.T) {
	c, server, _ := start(t, anna)
	made, err := c.Create(t.Context(), "sample", sample(t, c, server.Word(), codeOf(server.Word()), "stamp=checked", "admin/remark=internal"), forReal)
	must(t, err)
	for user, isLocked := range map[coratest.User]bool{anna: false, bo: true} {
		found := get(t, open(t, server.URL, user), made.ID)
		if locked := found.Definition.Bind(found.Content).Nearest(record.Path{"stamp"}).Locked(); (locked != "") != isLocked {
			t.Errorf("for %s the stamp %q", user.Login, locked)
		}
	}
}

func TestDryRunWithoutTheRightToValidate(t *testing.T) {
	c, server, proxy := start(t, bo)
	heard := warnings(c)
	shown, err := c.Create(t.Context(), "place", fresh(t, c, "place", placeName+server.Word()), dryRun)
	if must(t, err); shown.Type != "place" || shown.Definition == nil || len(*heard) != 1 || !strings.Contains((*heard)[0], "checked only by kartotek") {
		t.Errorf("got %+v and the warnings %q", shown, *heard)
	}
	expectSent(t, proxy, "POST /alvin-place/", 0)
}

func TestDryRunForgivesWhatASaveFillsIn(t *testing.T) {
	c, _, _ := start(t, anna)
	content := fresh(t, c, "recordStillImage", title+"Bild", heldByOne)
	_, err := c.Create(t.Context(), "recordStillImage", content.WithMember(recordInfo, content.Member(recordInfo).WithoutMember("visibility")), dryRun)
	must(t, err)
}
