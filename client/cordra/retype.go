package cordra

import (
	"context"

	"kartotek/client"
)

var _ interface {
	client.Retyper
	client.RetypeWarner
} = (*Client)(nil)

// RetypesFreely implements client.Retyper. Cordra 1.0.7 refuses the update.
func (c *Client) RetypesFreely() {}

// RetypeWarning implements client.RetypeWarner. It does not go by the type's script, since the design can have hooks too.
func (c *Client) RetypeWarning(ctx context.Context, from string) (string, error) {
	if found, err := c.findRelease(ctx); err != nil || found != releaseLater {
		return "", err
	}
	return "a change of type runs the delete hooks of " + from + ", if it has any; undo cannot take back what they do", nil
}
