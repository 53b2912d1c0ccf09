//go:build unix

package main

import (
	"fmt"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/oaitest"
	"kartotek/internal/testing/standin/oai"
)

func TestCommandsOnOAI(t *testing.T) {
	runScripts(t, "oai", func(t *testing.T, env *testscript.Env) {
		options := oaitest.Options{Generated: 35, PageSize: 10, Repository: "ALVIN.org"}
		server := oaitest.Start(t, options)
		server.PutTitled(server.ID(1), "Röda rummet \u009b2J", "letters")
		server.Delete(server.ID(5))
		env.Setenv("URL", server.URL)
		env.Setenv("CSW", oaitest.Start(t, options, oai.NeedsQuery).URL)
		env.Setenv("BROKEN", oaitest.Start(t, options, oai.BrokenDublinCore).URL)
		env.Setenv("DAMAGED", oaitest.Start(t, options, oai.IllegalCharacters, oai.Junk, oai.TokenExpiresOnce).URL)
		env.Setenv("ENDLESS", oaitest.Start(t, options, oai.RepeatedToken).URL)
		env.Setenv("PORTAL", oaitest.Start(t, options, oai.WebPage).URL)
	})
}

func TestCommandsOnAProviderThatOthersWrote(t *testing.T) {
	need.PythonWith(t, "oai_repo") // a script cannot be skipped once it is being set up
	runScripts(t, "oai/foreign", func(t *testing.T, env *testscript.Env) {
		provider := oaitest.StartForeign(t)
		for i := range 25 {
			provider.Put(fmt.Sprint("oai:shelf:", i+1), fmt.Sprint("Karta ", i+1), []string{"letters", "maps"}[i%2], time.Date(2020, 1, i+1, 0, 0, 0, 0, time.UTC))
		}
		env.Setenv("URL", provider.URL)
	})
}
