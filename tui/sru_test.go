package tui

import (
	"testing"

	"kartotek/internal/config"
	"kartotek/internal/sru"
	standin "kartotek/internal/testing/standin/sru"
)

func TestALibraryIsAskedNothingUntilItIsSearched(t *testing.T) {
	t.Parallel()
	server := standin.Start(t, standin.Options{NoIDIndex: true})
	library := sessionOn(t, config.Profile{Name: "harbour", Kind: "sru", URL: server.URL}, sru.New(reachServer(t, server.URL), sru.Options{}))
	d := driveOn(t, library).sees("search for words, an ISBN").lacks("! ")
	if sent := server.Requests(); len(sent) > 0 {
		t.Errorf("sent %v", sent)
	}
	d.press("'isbn=9780306406157").sees("The lighthouse keeper", "1 record").lacks("tested here").lacks(" isbn  ")
	d.press("enter").sees("Subtitle", "a life in numbers", "Holm").press("f3").sees("· MARC", "0306406152 (pbk.)").lacks("datafield")
}
