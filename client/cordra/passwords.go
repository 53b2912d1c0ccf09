package cordra

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// ChangePassword implements client.PasswordChanger. Without the old password it uses the key.
// The client is left as it was, so SignIn should follow.
func (c *Client) ChangePassword(ctx context.Context, user, old, new string) error {
	if new == "" {
		return errors.New("the new password is empty, so nothing was changed")
	}
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return err
	}
	if legacy {
		return c.changeLegacyPassword(ctx, user, old, new)
	}
	direct, err := c.directPass(user, old)
	if err != nil {
		return err
	}
	reply, err := c.http.Do(ctx, direct.sign(transport.Request{
		Method: http.MethodPut, Path: "users/this/password", Body: []byte(new), Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}},
	}))
	switch {
	case err != nil:
		return err
	case reply.Status == http.StatusUnauthorized:
		return c.signInRefusal(reply, user, old)
	}
	return c.passwordOutcome(answer{Reply: reply, to: direct.identity}, old, new)
}

func (c *Client) passwordOutcome(got answer, secrets ...string) error {
	if got.OK() && parseLenient(got.Reply).Member("success").IsTrue() {
		return nil
	}
	message := messageOf(got.Reply)
	if !shortPassword().MatchString(message) && !strings.HasPrefix(message, "New password can not") && repeatsAny(message, slices.DeleteFunc(secrets, func(s string) bool { return s == "" })) {
		message = withheld
	}
	return c.failureSaying(got, "change the password", message)
}

// changeLegacyPassword edits the user's own record, since 1.0.7 has no route for this.
func (c *Client) changeLegacyPassword(ctx context.Context, user, old, new string) error {
	own := New(c.http, client.Login{})
	identity, err := own.SignIn(ctx, user, old)
	if err != nil {
		return err
	}
	if identity.UserID == adminUser {
		return own.SetAdminPassword(ctx, new)
	}
	account, err := own.Get(ctx, identity.UserID)
	if err != nil {
		return err
	}
	types, err := own.Types(ctx)
	if err != nil {
		return err
	}
	for slot := range account.TypeIn(types).Bind(account.Content).Walk() {
		if slot.Field.Secret {
			_, err := own.Update(ctx, account, slot.Set(record.NewString(new)), client.WriteOptions{})
			return err
		}
	}
	return fmt.Errorf("the record %s has no field for a password; ask the repository's administrator", text.Visible(account.ID))
}

// SetAdminPassword is for the administrator alone.
func (c *Client) SetAdminPassword(ctx context.Context, password string) error {
	request := jsonRequest(http.MethodPut, "adminPassword", record.NewObject(member("password", password)))
	request.Secret = true
	got, err := c.call(ctx, request)
	if err != nil {
		return err
	}
	return c.passwordOutcome(got, password)
}
