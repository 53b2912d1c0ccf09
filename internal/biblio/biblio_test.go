package biblio

import (
	"reflect"
	"strings"
	"testing"

	"kartotek/schema"
)

func TestEachFieldOfADescriptionHasALabel(t *testing.T) {
	var check func(goType reflect.Type, slot *schema.Slot)
	check = func(goType reflect.Type, slot *schema.Slot) {
		if goType.Kind() == reflect.Slice {
			check(goType.Elem(), slot.Repeat(0))
		}
		if goType.Kind() != reflect.Struct {
			return
		}
		for field := range goType.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			found, err := slot.Locate([]string{name})
			if err != nil || found[0].Field.Undefined {
				t.Errorf("%s has no definition: %v", slot.Path().Join(name), err)
				continue
			}
			check(field.Type, found[0])
		}
	}
	check(reflect.TypeFor[Description](), Type().Bind(nil))
}

func TestADescriptionIsTheSameAfterBeingARecord(t *testing.T) {
	d := Description{Title: "A <b> & \"c\"", Agents: []Agent{Person("King, Martin Luther, Jr.")}, Issued: Date{Year: "1963"}}
	back, err := FromNode(d.Node())
	if err != nil || !reflect.DeepEqual(back, d) || Type().Title(d.Node()) != d.Title || d.Agents[0].Direct() != "Martin Luther King, Jr." {
		t.Errorf("got %+v, %v", back, err)
	}
}

func TestCodes(t *testing.T) {
	for written, want := range map[string]string{"de": "ger", "deu": "ger", "ger": "ger", "de-AT": "ger", "German": "ger", "svenska": "swe", "lat": "lat", "mul": "mul", "": "", "und": "", "Elvish": ""} {
		if got := LanguageCode(written); got != want {
			t.Errorf("LanguageCode(%q) = %q, want %q", written, got, want)
		}
	}
	if got := LanguageTag("ger") + RoleCode("Ed.") + RoleCode("binder") + RoleTerm("trl"); got != "deedtbindertranslator" {
		t.Errorf("got %q", got)
	}
}
