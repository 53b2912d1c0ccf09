// Package types has the screens that make, change and remove a type.
package types

import (
	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// Actions lead here from a list or a record.
func Actions() []*shell.Action {
	return shell.AllUnless(cannotChange, []*shell.Action{
		shell.Anywhere("edit_type = Edit type", "Edit a type: its fields, labels and rules…", chooseToEdit),
		shell.Anywhere("new_type = New type", "Make a type, field by field…", AskForNew),
		shell.Anywhere("remove_type = Remove type", "Remove a type that has no records…", chooseToRemove),
	})
}

var cannotChange = shell.Either(shell.Lacks[client.SchemaStore]("This repository's types cannot be changed from here"), records.Refusal(save.Update))

func FieldsActions() []*shell.Action {
	noField := shell.Ask((*FieldsScreen).noField)
	mover := func(spec, label string, step int) *shell.Action {
		return shell.Do(spec, label, func(s *FieldsScreen, _ shell.Context) { s.move(step) }).
			Unless(shell.Ask(func(s *FieldsScreen, _ shell.Context) string { return s.cannotMove(step) }))
	}
	return []*shell.Action{
		shell.Do("save = Save", "Review the changes and save", (*FieldsScreen).review).InFooter("save").Unless(shell.Ask((*FieldsScreen).isUnchanged)),
		shell.Do("open = Open field", "Change the field", (*FieldsScreen).open).InFooter("open"),
		shell.Do("add = Add field", "Add a field after this one", (*FieldsScreen).add).InFooter("add"),
		shell.Do("remove = Remove field", "Remove the field; its values stay in the records", (*FieldsScreen).remove).InFooter("remove").Unless(noField),
		mover("move_up = Move up", "Move the field up", -1).InFooter("move up"),
		mover("move_down = Move down", "Move the field down", 1),
		shell.Do("undo = Undo", "Undo the last change to the fields", (*FieldsScreen).undo).Unless(shell.Ask((*FieldsScreen).cannotUndo)),
	}
}

func ReviewActions() []*shell.Action {
	return []*shell.Action{shell.Do("save = Save", "Change the type, and move the values", (*Review).save).InFooter("save")}
}
