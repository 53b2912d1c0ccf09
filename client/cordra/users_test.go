package cordra

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/cordratest"
)

func TestAnInactiveAccountIsToldSo(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t).Needs(cordratest.AccountStates)
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	must(t, err)
	withKey := Options{KeyFile: filepath.Join(t.TempDir(), "key.pem")}
	must(t, os.WriteFile(withKey.KeyFile, pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}), 0o600))
	public, err := open(t, server.URL, guest).With(withKey).PublicKey()
	must(t, err)
	staff := server.AddType("Staff", `{"properties":{"name":{"cordra":{"auth":"username"}},"word":{"cordra":{"auth":"password"}},
		"key":{"cordra":{"auth":"publicKey"}},"active":{"cordra":{"auth":"accountActive"}}}}`)
	name := server.TypeName("anna")
	id := server.Create(staff, "", `{"name":"`+name+`","word":"right password","key":`+public.JSON()+`,"active":false}`)

	_, err = open(t, server.URL, as(name, "right password")).Whoami(t.Context())
	expectError(t, err, client.ErrSignIn, name, "is inactive", "administrator")
	_, err = open(t, server.URL, client.Login{User: id}).With(withKey).Whoami(t.Context())
	expectError(t, err, client.ErrSignIn, "is inactive")
	err = open(t, server.URL, guest).ChangePassword(t.Context(), name, "right password", "another password")
	expectError(t, err, client.ErrSignIn, "is inactive")
}

func TestCreatableTypesFollowTheUser(t *testing.T) {
	t.Parallel()
	onEveryRelease(t, func(t *testing.T, s site) {
		for _, name := range []string{"anna", "bo"} {
			s.Create("User", "test/"+name, `{"id":"","username":"`+name+`","password":"long enough"}`)
		}
		s.Create("Group", "test/staff", `{"id":"","groupName":"staff","description":"","users":["test/anna"]}`)
		s.Configure("authConfig", `{"defaultAcls":{"defaultAclRead":["public"],"aclCreate":["authenticated"]},"schemaAcls":{
			"User":{"defaultAclRead":["public"],"aclCreate":["test/staff"]},"Group":{"defaultAclRead":["public"],"aclCreate":["test/bo"]},
			"Schema":{"aclCreate":[]}}}`)
		for user, want := range map[string][]string{
			"": nil, "anna": {"Document", "User"}, "bo": {"Document", "Group"}, "admin": {"Document", "Group", "Schema", "User"},
		} {
			login := as(user, "long enough")
			if user == cordratest.User {
				login = admin
			}
			rights, knows := client.Repository(open(t, s.URL, login)).(client.CreationRights)
			if !knows {
				t.Fatal("the client cannot tell")
			}
			got, err := rights.CreatableTypes(t.Context())
			if must(t, err); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
				t.Errorf("%q may create %q, want %q", user, got, want)
			}
		}
	})
}
