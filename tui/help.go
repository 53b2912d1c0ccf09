package tui

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// introductions open the help, by the name of a screen's section.
var introductions = map[string]string{
	"browse": "Type to search. {browse.open} opens a record, {browse.next_type} keeps to one type, and {narrow.facets} narrows by values.\n" +
		"Conditions mix with the words: year<1900, isbn= for empty, _modified>=-7d, and -word to leave out. → completes one, or else goes into the table's cells.\n" +
		"To work on many at once, mark them with {many.mark} or just search for them, and press {many.menu}.",
	"view": "This is a record as it is stored. {view.next_link} goes to its next link, and {view.follow} follows that. {view.next_hit} and {view.previous_hit} leaf through the hits. {view.more} has its history, files and more.",
	"table": "Type to replace a cell's value, or press {table.edit} to start from it. Nothing is saved until {changes.save}, which reviews all the changes.\n" +
		"{table.more} fills down, fills a series and arranges the columns. You can paste a block from a spreadsheet.",
	"tree": "Each record stands under its parent, in the order of the reference codes. {tree.unfold} shows its parts, and {record.new_child} makes a new one.\n" +
		"To move records, mark them with {tree.mark}, go to the new parent, and press {tree.move_here}.",
	"cell":      "{cell.enter} keeps what you have typed and goes down, and {cell.next} goes to the right.",
	"facets":    "These are the values among the hits, with their counts. {facets.toggle} keeps only the records that have one. Typing goes back to the search.",
	"link":      "Type to search for the record to link to, and choose it with {edit.enter}.",
	"template":  "Fill in what the records will have in common. A field that you leave empty can be asked for each time.",
	"leftovers": "Some values of the original found no field here. Go to the field that one belongs in, and press {leftovers.put}.",
	"beside":    "The other record follows the field that you are in. {beside.copy} copies one of its values, groups or lists.",
	"recipe":    "Each step changes one field in all the chosen records. Nothing is saved before you have seen a preview.",
	"edit": "Type to change the field that has the ›. {edit.next} goes on, {edit.add} adds a repeat, and {edit.remove} removes one.\n" +
		"{edit.save} shows what will change before anything is saved. Until then, your work is kept as a draft.",
	"review":     "This is all that the save will change. {review.save} saves, and {page.back} goes back to the form.",
	"merge":      "Someone else saved this record after you opened it. Where you both changed a field, choose a side with {merge.mine} or {merge.theirs}.",
	"drafts":     "These edits were never saved. {drafts.resume} goes on with one.",
	"outbox":     "These saves have not reached the server. {outbox.push} sends them, and first checks that none is there already.",
	"history":    "These changes were made from this machine. {history.undo} reverses one, and keeps what has been changed since.",
	"run":        "Each line is a record, with its changes below. In a preview, {run.apply} saves them all. Afterwards, {run.undo} reverses them.",
	"values":     "These are a field's values, with near-duplicates together. {values.replace} makes one spelling of several, and {values.suggestions} shows those that may be the same.",
	"hits":       "These are the service's hits for the name, which you can type over. {hits.choose} takes one, and {hits.service} asks another service.",
	"candidates": "Each name has the service's candidates below it. {candidates.accept} accepts one, and {candidates.preview} previews the saving of those.",
	"findings":   "These are the faults that the check found. {findings.fix} opens the record at the fault.",
	"combine": "The left record stays. It gets what is marked +, and the values that you choose with {combine.keep} and {combine.other}.\n" +
		"{combine.preview} shows the whole merge, with the links that it changes, before anything is saved.",
	"files":    "These are the record's files. {files.preview} shows a text or an image, and {files.download} saves a file on this machine.",
	"links":    "These records link to this one, or are linked from it. {links.unfold} shows a record's own links.",
	"versions": "These are the record's versions, with what differs. {versions.restore} opens one in the editor, to be saved again.",
	"access":   "These users and groups may read and write the record. Nothing changes before {access.save}.",
	"fields": "These are the type's fields. {fields.open} opens one, {fields.add} adds one, and {fields.move_up} and {fields.move_down} move it.\n" +
		"{fields.save} shows what the changes would do to the records. Until then, your work is kept as a draft.",
	"impact":   "This is what the change of type would do. {impact.save} makes it, and one undo reverses it all.",
	"path":     "Type a file's path, or pick a file with {path.down}.",
	"list":     "Type to narrow the list, and choose with {list.choose}.",
	"question": "Pick an answer with {question.down} and {question.choose}. {question.no} changes nothing.",
}

// synonyms are words that find each other in the palette and the help.
var synonyms = []string{
	"delete remove trash erase discard destroy", "new create add make", "edit change modify update", "save store commit write",
	"links references referrers backlinks relations", "tree hierarchy parent child parts fonds", "search find query", "narrow facets filter counts", "sort order",
	"duplicate clone copy", "fix bulk batch replace mass", "export download spreadsheet excel csv mods html print publish", "import upload spreadsheet excel csv",
	"file attachment payload binary scan", "history log changes", "access permissions rights acl", "quit exit leave",
	"reload refresh", "undo revert rollback", "profile server repository account", "sign login logout", "json xml raw source",
	"fold collapse expand", "mark select tag", "check validate verify", "problem error", "pull sync", "help keys shortcuts", "mouse selection", "reconcile authority identifier wikidata viaf libris",
}

// needs says which repositories have some actions at all. The help leaves them out elsewhere.
var needs = map[string]func(shell.Context) bool{
	"record.new record.duplicate record.template edit.template link.create link.look_up": allows(save.Create),
	"record.edit record.retype record.undo many.fix many.import many.reconcile":          allows(save.Update),
	"record.delete": allows(save.Delete),

	"record.tree record.new_child record.move record.move_to_top": records.HasHierarchy,

	"record.edit_type record.new_type record.remove_type": shell.ServerHas[client.SchemaStore],

	"record.restore":                  hasStatus(func(s schema.Status) bool { return s.HasTrash }),
	"record.publish record.unpublish": hasStatus(func(s schema.Status) bool { return s.HasVisibility }),
	"record.files record.attach edit.attach many.import_folder": shell.ServerHas[client.FileStore],
	"many.add_types":           shell.ServerHas[client.SchemaStore],
	"record.reindex":           shell.ServerHas[client.Reindexer],
	"record.language":          shell.ServerHas[client.Translator],
	"record.definitions":       shell.ServerHas[client.Refresher],
	"record.versions":          shell.ServerHas[client.Versioner],
	"record.access":            shell.ServerHas[client.AccessKeeper],
	"record.methods":           shell.ServerHas[client.MethodCaller],
	"record.sections":          shell.ServerHas[client.SectionLister],
	"record.formats":           shell.ServerHas[client.FormatReader],
	"record.about":             shell.ServerHas[client.Introducer],
	"record.password":          shell.ServerHas[client.PasswordChanger],
	"app.sign_in app.sign_out": shell.ServerHas[client.Authenticator],
	"browse.form":              shell.ServerHas[client.FormSearcher],
	"narrow.mine":              shell.ServerHas[client.UnitSearcher],
	"narrow.filter":            shell.ServerHas[client.QueryWriter],
	"edit.id":                  shell.ServerHas[client.IDChooser],

	"browse.syntax": func(ui shell.Context) bool { return ui.Connection().Facts.QuerySyntax != "" },

	"record.pull record.stop_pull record.offline record.online": func(ui shell.Context) bool { return ui.Session().Copy != nil },
}

func allows(operation save.Operation) func(shell.Context) bool {
	return func(ui shell.Context) bool { return records.Refusal(operation)(ui) == "" }
}

func hasStatus(has func(schema.Status) bool) func(shell.Context) bool {
	return func(ui shell.Context) bool {
		return slices.ContainsFunc(ui.Types(), func(t *schema.Type) bool { return t.Conventions != nil && has(t.Status(t.New())) })
	}
}

// explain gives a table of actions what the help and the palette need.
func explain(table []shell.Section) {
	for i := range table {
		table[i].Introduction = introductions[table[i].Name]
	}
	for names, isOffered := range needs {
		for _, name := range strings.Fields(names) {
			shell.FindAction(table, name).IsOffered = isOffered
		}
	}
}
