//go:build unix

package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/testing/standin/sru"
)

func TestCommandsOnSRU(t *testing.T) {
	runScripts(t, "sru", func(t *testing.T, env *testscript.Env) {
		env.Setenv("URL", sru.Start(t, sru.Options{PageSize: 2, NoIDIndex: true}).URL)
	})
}
