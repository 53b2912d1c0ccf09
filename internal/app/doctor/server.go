package doctor

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"time"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/client/transport"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

const (
	largestSkew       = time.Minute
	certificateNotice = 14 * 24 * time.Hour
)

// Keyring words the outcome of credentials.Probe.
func Keyring(err error) Finding {
	switch {
	case err == nil:
		return fine("keyring", "it answers, so secrets can be kept there")
	case errors.Is(err, credentials.ErrLocked):
		return warning("keyring", "it is locked", "unlock it, or give each profile a secret_command")
	}
	return warning("keyring", "there is none, so a server's secret is asked for once each run", "give the profile a secret_command, or set KARTOTEK_SECRET")
}

// Server checks the way to a profile's server, what it is, and the sign-in. The session must be new,
// and is left unable to prompt.
func Server(ctx context.Context, s *session.Session, connection *transport.Client) []Finding {
	if secrets := s.Secrets; secrets != nil {
		secrets.Ask, secrets.Command = nil, ""
		if s.Profile.SecretCommand != "" {
			secrets.Keyring = nil // no other command would use what it holds
		}
	}
	sent := time.Now()
	reply, err := connection.Do(ctx, transport.Request{Method: http.MethodHead, Effect: transport.Harmless, KeepRedirect: true})
	if err != nil {
		return []Finding{Failed("connection", err)}
	}
	came := time.Now()
	findings := []Finding{
		fine("connection", "%s answers in %d ms", connection.URL(), came.Sub(sent).Milliseconds()),
		encryption(s, connection, reply, came), clock(reply.Header.Get("Date"), sent, came),
	}
	product, err := productOf(ctx, s.Repository)
	switch {
	case errors.Is(err, client.ErrSignIn):
		findings = append(findings, Finding{Check: "server", Status: Skipped, Message: "it tells what it is only after a sign-in"})
	case err != nil:
		return append(findings, Failed("server", err))
	default:
		findings = append(findings, fine("server", "%s", product))
	}
	if authenticator, hasUsers := s.Repository.(client.Authenticator); hasUsers {
		signedIn := signIn(ctx, s, authenticator)
		if err == nil { // a server may tell a user more than a guest
			if facts, err := s.Repository.Describe(ctx); err == nil {
				findings[len(findings)-1] = fine("server", "%s", facts.Product)
			}
		}
		findings = append(findings, signedIn)
	}
	// What a guest is given says nothing about a user who could not be signed in.
	if checker, checks := s.Repository.(client.DefinitionChecker); checks && findings[len(findings)-1].Status == OK {
		findings = append(findings, definitions(checker.CheckDefinitions(ctx)))
	}
	return findings
}

func definitions(err error) Finding {
	const check = "definitions"
	if err == nil {
		return fine(check, "layouts, labels and searches can be fetched")
	}
	finding := Failed(check, err)
	if errors.Is(err, client.ErrIncomplete) {
		finding.Status = Warning
	}
	return finding
}

func productOf(ctx context.Context, repository client.Repository) (string, error) {
	facts, err := repository.Describe(ctx)
	// An OAI-PMH provider is described without being asked.
	if introducer, introduces := repository.(client.Introducer); introduces && err == nil {
		_, err = introducer.Introduce(ctx)
	}
	return facts.Product, err
}

func encryption(s *session.Session, connection *transport.Client, reply *transport.Reply, now time.Time) Finding {
	const check = "certificate"
	switch refusal := connection.CheckSecrets(); {
	case reply.TLS != nil && len(reply.TLS.PeerCertificates) > 0:
		return certificate(reply.TLS.PeerCertificates[0], now)
	case refusal != nil && s.Secrets != nil && s.Secrets.Account.User != "":
		return Failed(check, refusal)
	case s.Profile.AllowHTTP:
		return warning(check, "there is none, and allow_http lets secrets travel unencrypted", "use an https:// address if the server has one")
	}
	return Finding{Check: check, Status: Skipped, Message: "plain HTTP has none"}
}

func certificate(leaf *x509.Certificate, now time.Time) Finding {
	until := leaf.NotAfter.UTC().Format(time.DateOnly)
	if leaf.NotAfter.Sub(now) < certificateNotice {
		return warning("certificate", "it runs out on "+until, "tell the server's administrator")
	}
	return fine("certificate", "trusted, and valid until %s", until)
}

// clock gives the server the benefit of the doubt: its date was true at some moment of the request, to the second.
func clock(date string, sent, came time.Time) Finding {
	theirs, err := http.ParseTime(date)
	if err != nil {
		return Finding{Check: "clock", Status: Skipped, Message: "the server does not tell its time"}
	}
	skew, side := theirs.Sub(came), "behind"
	if skew < 0 {
		skew, side = sent.Sub(theirs), "ahead of"
	}
	if skew > largestSkew {
		return warning("clock", fmt.Sprintf("this machine is %s %s the server, which can spoil a sign-in", skew.Round(time.Second), side),
			"set this machine's clock by NTP, or if it is right tell the server's administrator")
	}
	return fine("clock", "within a minute of the server's")
}

func signIn(ctx context.Context, s *session.Session, authenticator client.Authenticator) Finding {
	const check = "sign_in"
	profile, origin := s.Profile, "the key file"
	if profile.KeyFile == "" {
		_, err := s.Secrets.Secret(ctx)
		origin = s.Secrets.Origin().String()
		switch {
		case err == nil:
		case profile.SecretCommand != "":
			return Finding{Check: check, Status: Skipped, Message: "the secret_command was not run, as it may prompt", Advice: "try it with " + command(profile.Name, "whoami")}
		case s.Secrets.Account.User != "":
			return warning(check, "no secret is kept for "+s.Secrets.Account.User, "run "+command(profile.Name, "login")+" where there is a keyring, or give the profile a secret_command")
		}
	}
	identity, err := authenticator.Whoami(ctx)
	switch {
	case err != nil:
		return Failed(check, err)
	case identity.IsGuest():
		return fine(check, "as a guest, since the profile has no user")
	}
	return fine(check, "as %s, by %s", text.Shorten(cmp.Or(identity.Name, identity.UserID), 100), origin)
}
