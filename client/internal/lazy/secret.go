package lazy

import (
	"context"
	"errors"

	"kartotek/client"
)

// AskForSecret calls a login until it has given an answer, and then never again.
// If the answer is that there is no secret, the one that is kept stays.
func AskForSecret(ctx context.Context, login *client.Login, kept *string) error {
	if login.Secret == nil {
		return nil
	}
	secret, err := login.Secret(ctx)
	switch {
	case err == nil:
		*kept = secret
	case !errors.Is(err, client.ErrNoSecret):
		return err
	}
	login.Secret = nil
	return nil
}
