package cordra_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"kartotek/internal/testing/standin/cordra"
)

const secret = "long-enough"

func (v visitor) addUser(name string) visitor {
	v.t.Helper()
	v.create("User", name, `{"username":"`+name+`","password":"`+secret+`"}`).has(200)
	return v.as(name, secret)
}

func TestUsersThatAreRefused(t *testing.T) {
	admin := start(t, cordra.Options{})
	admin.addUser("first")
	admin.create("User", "u", `{"username":"FIRST","password":"`+secret+`"}`).refuses("Username FIRST is not unique.")
	admin.create("User", "u", `{"username":"admin","password":"`+secret+`"}`).refuses("Username admin is not unique.")
	admin.create("User", "u", `{"username":"u","password":""}`).refuses("Password is too short. Min length 8 characters")
	admin.put("/objects/test/first", `{"username":"first","password":"short"}`).refuses("Password is too short. Min length 8 characters")
}

func TestAUserOfAnyType(t *testing.T) {
	admin := start(t, cordra.Options{})
	admin.define("Member", `{"properties":{"name":{"cordra":{"auth":"username"}},"word":{"cordra":{"auth":"password"}},"on":{"cordra":{"auth":"accountActive"}}}}`)
	admin.create("Member", "m", `{"name":"m","word":""}`).refuses("Password does not meet minimum length of 1")
	admin.create("Member", "m", `{"name":"m","word":"w","on":true}`).is(200, `{"name":"m","word":"","on":true}`)
	admin.put("/objects/test/m", `{"name":"m"}`).has(200)

	member := admin.as("m", "w")
	signedIn := member.withToken()
	signedIn.get("/check-credentials").is(200, `{"active":true,"userId":"test/m","username":"m"}`)
	admin.put("/objects/test/m?jsonPointer=/on", "false").has(200)
	member.get("/check-credentials").is(401, `{"message":"Account is inactive"}`)
	member.askForToken().has(400)
	signedIn.get("/check-credentials").is(401, "")
}

func TestWhatAUserMayDo(t *testing.T) {
	admin := start(t, cordra.Options{})
	first, second := admin.addUser("first"), admin.addUser("second")
	admin.create("Group", "inner", `{"groupName":"i","description":"","users":["test/first"]}`).has(200)
	admin.create("Group", "outer", `{"groupName":"o","description":"","users":["test/inner"]}`).has(200)
	first.get("/check-credentials?full=true").is(200,
		`{"active":true,"userId":"test/first","username":"first","typesPermittedToCreate":["Document","Group"],"groupIds":["test/inner","test/outer"]}`)

	first.create("Document", "d", `{}`).has(200)
	first.put("/objects/test/d?type=User", `{}`).is(403, "")
	first.put("/schemas/T", `{}`).is(403, "")
	second.send(http.MethodDelete, "/objects/test/d", "").is(403, "")

	admin.put("/objects/design?jsonPointer=/authConfig/schemaAcls/Document", `{"defaultAclRead":["test/outer"],"defaultAclWrite":[]}`).has(200)
	first.finds("type:Document", "", `["test/d"]`)
	second.finds("type:Document", "", `[]`)
	if granted := second.get("/objects/test/d").is(403, "").header.Get("X-Permission"); granted != "NONE" {
		t.Errorf("X-Permission is %q", granted)
	}
}

func TestInitDataKnowsOnlyTokens(t *testing.T) {
	admin := start(t, cordra.Options{})
	if data := admin.get("/initData").json(); data.Member("isActiveSession").IsTrue() || data.Member("username") != nil {
		t.Error("a password made a session")
	}
	data := admin.withToken().get("/initData").json()
	if data.Member("username").Text() != "admin" || data.Member("typesPermittedToCreate").Len() != 5 {
		t.Errorf("a token gave %s", data.WithoutMember("design").Compact())
	}
	design := admin.anonymous().get("/design").json()
	if design.Compact() != data.Member("design").Compact() || design.Member("schemaIds").Len() != 3 || design.Member("schemas").Len() != 5 ||
		design.Member("handleMintingConfig", "prefix").Text() != "test" || design.Member("serverPrefix") != nil {
		t.Errorf("the design is %s", design.Compact())
	}
}

func TestHTTPSOnly(t *testing.T) {
	standIn := cordra.New(cordra.Options{HTTPSOnly: true})
	plain, secure := httptest.NewServer(standIn), httptest.NewTLSServer(standIn)
	defer plain.Close()
	defer secure.Close()
	admin := visitor{t: t, url: plain.URL, client: secure.Client()}.as(cordra.Admin, cordra.AdminPassword)
	admin.get("/schemas").is(403, `{"message":"Authentication requires HTTPS"}`)
	admin.askForToken().has(403)
	admin.anonymous().get("/schemas").has(200)
	admin.url = secure.URL
	admin.withToken().define("T", `{}`)
}
