package alveo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

// KeyHolder is the user's name in a profile that has none: no route says whose a key is.
const KeyHolder = "api-key"

func (c *Client) currentLogin() (login client.Login, isChecked bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.login, c.checked
}

func (c *Client) key(ctx context.Context) (string, error) {
	key, err := "", client.ErrNoSecret
	if login, _ := c.currentLogin(); login.Secret != nil {
		key, err = login.Secret(ctx)
	}
	key = strings.TrimSpace(key)
	switch {
	case errors.Is(err, client.ErrNoSecret):
		return "", hint.With(client.Errorf(errors.Join(client.ErrSignIn, err), "%s needs an API key", c.http.Host()),
			"run %s, or set KARTOTEK_SECRET", hint.Command("login"))
	case strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }):
		return "", hint.With(client.Errorf(client.ErrSignIn, "that is no API key, which is one word of plain characters"),
			"run %s with the apiKey of alveo.config", hint.Command("login"))
	}
	return key, err
}

// Whoami implements client.Authenticator.
func (c *Client) Whoami(ctx context.Context) (client.Identity, error) {
	login, isChecked := c.currentLogin()
	if !isChecked {
		// 3.6 answers most other routes without a key.
		if _, err := c.Lists(ctx); errors.Is(err, client.ErrNoSecret) {
			return client.Identity{}, nil
		} else if err != nil {
			return client.Identity{}, err
		}
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.checked = true
	}
	return client.Identity{Name: cmp.Or(login.User, KeyHolder)}, nil
}

// SignIn implements client.Authenticator.
func (c *Client) SignIn(ctx context.Context, user, secret string) (client.Identity, error) {
	old, _ := c.currentLogin()
	login := client.Login{User: cmp.Or(user, old.User), Secret: func(context.Context) (string, error) { return secret, nil }}
	identity, err := New(c.http, login).Whoami(ctx)
	if err == nil {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.login, c.checked = login, true
	}
	return identity, err
}

// SignOut implements client.Authenticator.
func (c *Client) SignOut(context.Context) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.login.Secret, c.checked = nil, false
	return nil
}

// SignInPrompt implements client.Prompter.
func (c *Client) SignInPrompt(context.Context) client.SignInPrompt {
	return client.SignInPrompt{Secret: "API key", WithoutUser: true}
}

// Config is the file that Alveo's web application hands out, and that its own clients read.
type Config struct{ URL, Key string }

// ReadConfig gives an error that is fs.ErrNotExist if there is no such file.
func ReadConfig(path string) (Config, error) {
	content, err := fsutil.ReadJSON(path)
	if err != nil {
		return Config{}, err
	}
	config := Config{Key: strings.TrimSpace(content.Member("apiKey").Text())}
	if config.URL, err = transport.NormaliseURL(content.Member("base_url").Text()); err != nil || config.Key == "" {
		return Config{}, fmt.Errorf("%s lacks a base_url or an apiKey; download it again from the web application", path)
	}
	return config, nil
}

// IsFor reports whether the key is for the server at an address, and so may be sent there.
func (c Config) IsFor(address string) bool {
	normal, err := transport.NormaliseURL(address)
	return err == nil && strings.EqualFold(normal, c.URL)
}
