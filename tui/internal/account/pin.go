package account

import (
	"context"
	"errors"
	"strings"

	"kartotek/client/transport"
	"kartotek/tui/internal/shell"
)

// offerToPin shows the certificate if that is what a request failed on, and reports whether it was.
func offerToPin(ui shell.Context, failure error, pin func(fingerprint string)) bool {
	selfSigned, is := errors.AsType[*transport.SelfSignedError](failure)
	if is {
		ui.DropTypedAhead()
		ui.Push(&shell.Question{
			Heading: "Trust the self-signed certificate of " + selfSigned.Host + "?",
			Text:    strings.Join(selfSigned.Lines(), "\n"), Verb: "pin it",
			Then: func() { pin(selfSigned.Fingerprint()) },
		})
	}
	return is
}

func pinAndReopen(ui shell.Context, fingerprint string) {
	s := ui.Session()
	shell.Load(ui, "Pinning the certificate", func(context.Context) (struct{}, error) {
		return struct{}{}, s.Pin(fingerprint)
	}, func(struct{}) { openProfile(ui, s.Profile.Name) })
}
