package cordra

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"math/big"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"

	"github.com/golang-jwt/jwt/v5"
)

const (
	keyGrant  = "urn:ietf:params:oauth:grant-type:jwt-bearer"
	adminUser = "admin"
	// assertionLife leaves room for a server's clock that is ahead; Cordra allows an hour.
	assertionLife = 10 * time.Minute
)

// assertion is a JWT, good for one use, by which the user proves to have the key.
func (c *Client) assertion(user string) (string, error) {
	if user != adminUser && !strings.Contains(user, "/") {
		// Cordra would find the key by a name too, but then take the name for the id, and grant the wrong rights.
		return "", hint.With(client.Errorf(client.ErrSignIn, "a key signs in by the user's id, not by the name %s", text.Visible(user)),
			"give it with %s", hint.Setting("user=PREFIX/SUFFIX"))
	}
	key, err := c.readKey()
	if err != nil {
		return "", err
	}
	now := time.Now()
	return jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.RegisteredClaims{
		Issuer: user, Subject: user, ID: rand.Text(), IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(now.Add(assertionLife)),
	}).SignedString(key)
}

// PublicKey is the half of the key that the server must hold, as a JWK.
func (c *Client) PublicKey() (*record.Node, error) {
	if c.options.KeyFile == "" {
		return nil, hint.With(errors.New("the profile has no key"),
			"make one with `openssl genrsa -out key.pem 3072`, and name it with %s", hint.Setting("key_file=FILE"))
	}
	key, err := c.readKey()
	if err != nil {
		return nil, err
	}
	spell := func(n *big.Int) string { return base64.RawURLEncoding.EncodeToString(n.Bytes()) }
	return record.NewObject(member("kty", "RSA"), member("n", spell(key.N)), member("e", spell(big.NewInt(int64(key.E))))), nil
}

// readKey never repeats what the file holds.
func (c *Client) readKey() (*rsa.PrivateKey, error) {
	path := fsutil.ExpandHome(c.options.KeyFile)
	file, err := fsutil.Open(path)
	if err != nil {
		return nil, hint.With(client.Errorf(client.ErrSignIn, "%v", err), "name the key with %s", hint.Setting("key_file=FILE"))
	}
	defer file.Close()
	source, err := fsutil.ReadText(file, path)
	if err != nil {
		return nil, hint.With(client.Errorf(client.ErrSignIn, "%s is not a key in PEM or JWK form", path),
			"name one with %s", hint.Setting("key_file=FILE"))
	}
	source = strings.TrimSpace(strings.TrimPrefix(source, "\uFEFF"))
	key, err := jwt.ParseRSAPrivateKeyFromPEM([]byte(source))
	if strings.HasPrefix(source, "{") {
		key, err = parseJWK(source)
	}
	switch {
	case err == nil:
		return key, nil
	case strings.Contains(source, "ENCRYPTED"):
		return nil, client.Errorf(client.ErrSignIn, "the key in %s has a passphrase, which kartotek cannot take; `openssl pkey` writes a copy without one", path)
	}
	return nil, hint.With(client.Errorf(client.ErrSignIn, "%s holds no private RSA key in PEM or JWK form", path),
		"name one with %s", hint.Setting("key_file=FILE"))
}

func parseJWK(source string) (*rsa.PrivateKey, error) {
	members, err := record.Parse(source)
	if err != nil {
		return nil, err
	}
	number := func(name string) *big.Int {
		decoded, _ := base64.RawURLEncoding.DecodeString(strings.TrimRight(members.Member(name).Text(), "=")) // Validate tells
		return new(big.Int).SetBytes(decoded)
	}
	key := &rsa.PrivateKey{PublicKey: rsa.PublicKey{N: number("n"), E: int(number("e").Int64())}, D: number("d"), Primes: []*big.Int{number("p"), number("q")}}
	return key, key.Validate()
}
