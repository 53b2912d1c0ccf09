package tui

import (
	"context"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// openFamily gives a workbench whose catalogue has a record "Ekeby" with one member.
func openFamily(t *testing.T, name string) *driver {
	t.Helper()
	d := openWorkbench(t)
	definition := record.MustParse(`{"properties":{"title":{"type":"string"},
		"members":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"died":{"type":"string"}}}}}}`)
	if err := d.catalogue.PutSchema(t.Context(), "Family", jsonschema.Compile(definition, jsonschema.Options{})); err != nil {
		t.Fatal(err)
	}
	if _, err := d.catalogue.Create(t.Context(), "Family", record.MustParse(`{"title":"Ekeby","members":[{"name":"`+name+`"}]}`), client.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	return d.another(Start{})
}

func (d *driver) noteDeathOf(name string) {
	d.t.Helper()
	d.setElsewhere("ekeby", "members", record.MustParse(`[{"name":"`+name+`","died":"1950"}]`))
}

func (d *driver) wantMembers(want string) {
	d.t.Helper()
	if got := d.find("ekeby").Content.Member("members").Compact(); got != want {
		d.t.Fatalf("the members are %s, want %s", got, want)
	}
}

func TestADeathNotedOnARemovedRepeatClashesAlsoFromADraft(t *testing.T) {
	t.Parallel()
	for _, names := range [][2]string{{"Karlsson", "Larsson"}, {"Box 1", "Box 12"}, {"1879", "1897"}} {
		old, new := names[0], names[1]
		d := openFamily(t, old).press("'ekeby", "ctrl+e", "tab", "ctrl+x", "'"+new)
		if old == "Karlsson" {
			d = d.restart().sees("You have unsaved edits").press("enter")
		}
		d.noteDeathOf(old)
		d.press("ctrl+s").sees("Save 2 changes", "Name - "+old+" Members", "Name + "+new)
		d.press("enter").lacks("Nothing clashes").sees("Mine (nothing)", "Theirs "+old+" · 1950")
		d.press("right", "enter").sees("Saved").wantMembers(`[{"name":"` + new + `"},{"name":"` + old + `","died":"1950"}]`)
	}
}

func TestTheOutboxKnowsACorrectionFromAReplacement(t *testing.T) {
	t.Parallel()
	push := func(keys ...string) *driver {
		d := openFamily(t, "Karlson").press("'ekeby", "ctrl+e", "tab").press(keys...)
		d.catalogue.beforeGet = func(context.Context) error { return client.Errorf(client.ErrUnreachable, "the line is down") }
		d.press("ctrl+s", "alt+o").sees("1 unsent")
		d.catalogue.beforeGet = nil
		d.noteDeathOf("Karlson")
		return d.press("f10", "ctrl+s")
	}
	push("backspace", "backspace", "'son").sees("Sent 1 save").wantMembers(`[{"name":"Karlsson","died":"1950"}]`)
	push("ctrl+x", "'Karlsson").sees("Sent 0 saves").wantMembers(`[{"name":"Karlson","died":"1950"}]`)
}
