// Package errtext gives errors as users read them.
package errtext

import "kartotek/internal/hint"

// Of is an error with its hint, for the default profile "archive".
func Of(err error) string { return hint.Wording{Profile: "archive", IsDefault: true}.Error(err) }
