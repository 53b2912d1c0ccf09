package cordra

import (
	"crypto/rsa"
	"encoding/base64"
	"math/big"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"kartotek/internal/record"
)

const longestAssertion = time.Hour

// signInByKey checks a self-signed JWT. Like the real server it takes a username for the id that it is not.
func (s *Server) signInByKey(assertion string) (who caller, isRight bool) {
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(assertion, &claims, func(*jwt.Token) (any, error) { return s.publicKeyOf(claims.Issuer) },
		jwt.WithValidMethods([]string{"RS256"}), jwt.WithExpirationRequired())
	if err != nil || time.Until(claims.ExpiresAt.Time) > longestAssertion || len(claims.Audience) > 0 ||
		claims.Subject != "" && claims.Subject != claims.Issuer || claims.ID != "" && s.spentAssertions[claims.ID] {
		return caller{}, false
	}
	s.spentAssertions[claims.ID] = true
	if user := s.objects[claims.Issuer]; user != nil && user.account.inactive {
		return caller{isInactive: true}, false
	}
	return caller{userID: claims.Issuer}, true
}

func (s *Server) publicKeyOf(issuer string) (*rsa.PublicKey, error) {
	var key *record.Node
	user := s.objects[issuer]
	if user == nil {
		user = s.userNamed(issuer)
	}
	if issuer == Admin {
		key = s.objects[designID].content.Member("adminPublicKey")
	} else if user != nil {
		key = user.account.publicKey
	}
	modulus, _ := base64.RawURLEncoding.DecodeString(key.Member("n").Text())
	exponent, _ := base64.RawURLEncoding.DecodeString(key.Member("e").Text())
	if key.Member("kty").Text() != "RSA" || len(modulus) == 0 {
		return nil, errUnexpected
	}
	return &rsa.PublicKey{N: new(big.Int).SetBytes(modulus), E: int(new(big.Int).SetBytes(exponent).Int64())}, nil
}
