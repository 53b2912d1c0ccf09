package cordra

import "kartotek/client"

var _ client.Retyper = (*Client)(nil)

// RetypesFreely implements client.Retyper. Cordra 1.0.7 refuses the update.
func (c *Client) RetypesFreely() {}
