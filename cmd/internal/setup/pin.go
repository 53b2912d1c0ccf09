package setup

import (
	"context"
	"errors"

	"kartotek/client/transport"
	"kartotek/cmd/internal/cli"
)

// askToPin shows the self-signed certificate that a request failed on, and gives its fingerprint if the user trusts it.
// Any other failure comes back as it is. No flag answers for the user, since only they can compare the fingerprint.
func askToPin(ctx context.Context, console *cli.Streams, failure error) (fingerprint string, err error) {
	selfSigned, is := errors.AsType[*transport.SelfSignedError](failure)
	if !is || !cli.IsTerminal(console.Stdin) {
		return "", failure
	}
	console.Tell("The certificate of %s is self-signed.", selfSigned.Host)
	for _, line := range selfSigned.Lines() {
		console.Tell("%s", line)
	}
	return selfSigned.Fingerprint(), console.Confirm(ctx, "Pin it, and refuse any other from now on?")
}
