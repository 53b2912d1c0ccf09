package coratest

import (
	"bytes"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"kartotek/internal/testing/coratest/tap"
)

// Request is one exchange with a Proxy.
type Request = tap.Request

// Proxy stands in front of a Server, to show what a program sends and to inject faults.
type Proxy struct {
	*tap.Tap
	// URL is the base, with the same path as the server's.
	URL string

	mutex sync.Mutex
	// expiry has every token seen. The zero time leaves it to the server.
	expiry map[string]time.Time
	life   time.Duration
}

// Proxy starts a reverse proxy on loopback. It keeps the Host header, so that action links lead through it,
// and puts its own address in those of the login, which on a real server are a fixed setting.
func (s *Server) Proxy() *Proxy {
	s.t.Helper()
	target, err := url.Parse(s.URL)
	if err != nil {
		s.t.Fatal(err)
	}
	p := &Proxy{expiry: map[string]time.Time{}}
	p.Tap, p.URL = tap.Start(s.t, &httputil.ReverseProxy{
		Transport: s.client.Transport,
		ErrorLog:  log.New(io.Discard, "", 0), // clients give up on purpose
		Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.Scheme, r.Out.URL.Host, r.Out.URL.RawQuery = target.Scheme, target.Host, r.In.URL.RawQuery
			if namesLogin(r.Out) {
				r.Out.Header.Del("Accept-Encoding") // the reply is read here
			}
			// The server is shown a token that it does not know, so the refusal is its own.
			if token := r.Out.Header.Get(tokenHeader); token != "" && p.hasExpired(token) {
				r.Out.Header.Set(tokenHeader, "expired")
			}
		},
		ModifyResponse: func(response *http.Response) error {
			if _, id, found := strings.Cut(response.Header.Get("Location"), recordsPath); found && response.StatusCode == http.StatusCreated {
				s.own(id)
			}
			if !namesLogin(response.Request) || response.StatusCode >= http.StatusMultipleChoices {
				return nil
			}
			return p.rewrite(response)
		},
	})
	p.URL += target.EscapedPath()
	return p
}

func isLogin(r *http.Request) bool {
	return r.Method == http.MethodPost && strings.Contains(r.URL.Path, "/login/rest/")
}

// namesLogin is true of a login, and of the request for the deployment's description.
func namesLogin(r *http.Request) bool {
	return isLogin(r) || r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, "/rest/")
}

var loginAddress = regexp.MustCompile(`https?://[^"<]*/login/rest/`)

func (p *Proxy) rewrite(response *http.Response) error {
	body, err := io.ReadAll(response.Body)
	response.Body.Close()
	if err == nil && isLogin(response.Request) {
		body, err = p.noteLogin(body)
	}
	if err != nil {
		return err
	}
	body = loginAddress.ReplaceAllLiteral(body, []byte(p.URL+"/login/rest/"))
	response.Body, response.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	response.Header.Set("Content-Length", strconv.Itoa(len(body)))
	return nil
}

// ExpireTokens ends every token that has passed the proxy so far, in a request or a
// reply, as a restart of the server would. They cannot be renewed.
func (p *Proxy) ExpireTokens() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for token := range p.expiry {
		p.expiry[token] = time.Unix(0, 0)
	}
}

// ShortenTokens makes the tokens of later logins and renewals last for d, and their replies say so. 0 ends that.
func (p *Proxy) ShortenTokens(d time.Duration) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.life = d
}

func (p *Proxy) hasExpired(token string) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	expiry := p.expiry[token]
	p.expiry[token] = expiry // it has now been seen
	return !expiry.IsZero() && !time.Now().Before(expiry)
}

// noteLogin returns the reply, with the token's life shortened if that is asked for.
func (p *Proxy) noteLogin(body []byte) ([]byte, error) {
	var reply authentication
	if err := json.Unmarshal(body, &reply); err != nil {
		return nil, err
	}
	issued := reply.Authentication.Data
	var expiry time.Time
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.life != 0 {
		expiry = time.Now().Add(p.life)
		body = bytes.Replace(body, []byte(`"`+issued.Text("validUntil")+`"`), []byte(`"`+strconv.FormatInt(expiry.UnixMilli(), 10)+`"`), 1)
	}
	p.expiry[issued.Text("token")] = expiry
	return body, nil
}
