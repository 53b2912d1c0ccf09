package sheet

import (
	"encoding/csv"
	"strings"
	"testing"
)

func TestAFormulaBehindWhiteSpaceIsGuarded(t *testing.T) {
	t.Parallel()
	for _, lead := range []string{"", " ", "   ", "\t", "\n", "\r\n", " \t\n ", "\u00a0", "\u3000", "\x00", "\ufeff"} {
		for _, formula := range []string{"=1+1", "+1", "-A1", "@SUM(A1)"} {
			value := lead + formula
			rows := [][]string{{"id", "note"}, {"1", value}, {"2", "'" + value}, {"3", spaceGuard + value}, {"4", "'" + spaceGuard + value}}
			checkRoundTrip(t, csvWith(','), rows)
			stored, err := csv.NewReader(strings.NewReader(written(t, csvWith(','), rows...))).ReadAll()
			must(t, err)
			if cell := stored[1][1]; !strings.HasPrefix(cell, "'") || !strings.Contains(Damage(value, guard(value)), "guards it") {
				t.Errorf("%q is written as %q", value, cell)
			}
		}
	}
}

// The first release guarded only what began with a sign, a tab or a carriage return.
func TestCellsOfTheFirstReleaseAreReadAsTheyWereMeant(t *testing.T) {
	t.Parallel()
	for stored, want := range map[string]string{
		"'=1": "=1", "''=1": "'=1", "'\t=1": "\t=1", "'\t =1": "\t =1", " =1": " =1", "\n-a": "\n-a",
		"' =1": "' =1", "'' =1": "'' =1", "'\n- a": "'\n- a", "' '=1": "' '=1", "' a": "' a",
	} {
		rows, _, err := read("\ufeffid,note\r\n1,\""+stored+"\"\r\n", Options{})
		must(t, err)
		if got := rows[1].Cells[1].Text; got != want {
			t.Errorf("%q is read as %q, want %q", stored, got, want)
		}
	}
}
