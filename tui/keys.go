package tui

import "kartotek/tui/internal/shell"

// keyMeanings gives each key its one meaning, and names the actions that have it.
// Plain keys work only where nothing is typed. Readline's keys are in forms.EditingKeys.
var keyMeanings = []shell.Meaning{
	{Name: "Back", Keys: "esc", Plain: "q backspace", Actions: `table.back
		browse.back view.back facets.back edit.back values.back edits.back rows.back page.back
		list.back question.no prompt.back`},
	{Name: "Open, choose or go on", Keys: "enter", Actions: `table.edit cell.enter
		unreachable.offline browse.open tree.open view.follow facets.toggle edit.enter review.save merge.save fill.accept combine.preview
		drafts.resume outbox.edit history.open run.open values.replace findings.fix files.preview links.open versions.open access.add
		fields.open impact.save people.choose hits.choose candidates.accept path.enter list.choose question.choose prompt.enter page.back`},
	{Name: "Down", Keys: "down", Plain: "j", Actions: `table.down cell.down
		browse.down view.down facets.down edit.down merge.next fill.down combine.down values.down edits.down rows.down path.down
		page.down list.down question.down prompt.next`},
	{Name: "Up", Keys: "up", Plain: "k", Actions: `table.up cell.up
		browse.up view.up facets.up edit.up merge.previous fill.up combine.up values.up edits.up rows.up path.up page.up list.up
		question.up prompt.previous`},
	{Name: "Left, or out", Keys: "left", Plain: "h", Actions: "table.left facets.back merge.mine combine.keep links.fold tree.fold"},
	{Name: "Right, or in", Keys: "right", Plain: "l", Actions: "table.right merge.theirs combine.other links.unfold tree.unfold"},
	{Name: "Next stop", Keys: "tab", Actions: `table.next cell.next
		browse.next_type view.next_link facets.next edit.next merge.next fill.down combine.down values.variants edits.down rows.down
		path.complete list.down question.down prompt.next`},
	{Name: "Previous stop", Keys: "shift+tab", Actions: `table.previous cell.previous
		browse.previous_type view.previous_link facets.previous edit.previous merge.previous fill.up combine.up edits.up
		rows.up list.up question.up prompt.previous`},
	{Name: "Next page", Keys: "pgdown", Actions: `table.page_down
		browse.page_down view.page_down edit.page_down values.page_down edits.page_down rows.page_down
		path.page_down page.page_down list.page_down`},
	{Name: "Previous page", Keys: "pgup", Actions: `table.page_up
		browse.page_up view.page_up edit.page_up values.page_up edits.page_up rows.page_up path.page_up
		page.page_up list.page_up`},
	{Name: "To the start", Plain: "g home", Actions: "view.top page.top tree.top"},
	{Name: "To the end", Plain: "G end", Actions: "view.bottom page.bottom tree.bottom"},
	{Name: "Next record", Plain: "J ]", Actions: "view.next_hit candidates.next"},
	{Name: "Previous record", Plain: "K [", Actions: "view.previous_hit"},
	{Name: "Go to…", Keys: "ctrl+g", Plain: "/", Actions: "browse.searches view.go_to edit.go_to"},

	{Name: "Save", Keys: "ctrl+s", Actions: `changes.save
		browse.save_search edit.save review.save merge.save fill.save combine.preview outbox.push run.apply files.download access.save
		candidates.preview fields.save impact.save confirm.save prompt.submit`},
	{Name: "Edit", Keys: "ctrl+e", Plain: "e", Actions: "table.form record.edit merge.edit outbox.edit findings.fix versions.restore"},
	{Name: "New", Keys: "ctrl+n", Plain: "n", Actions: "table.add_column record.new facets.add link.create edit.add review.save_and_next files.add versions.make access.add fields.add"},
	{Name: "New, as a copy", Keys: "alt+y", Plain: "N", Actions: "table.copy_above record.duplicate"},
	{Name: "From an ISBN or a DOI", Keys: "alt+#", Plain: "#", Actions: "record.from_number edit.fill"},
	{Name: "Remove", Keys: "ctrl+x", Plain: "delete", Actions: `table.clear
		record.delete edit.remove drafts.discard outbox.discard run.stop findings.dismiss files.remove
		values.leave_out access.remove fields.remove list.remove`},
	{Name: "Copy", Keys: "alt+c", Plain: "c", Actions: "table.copy view.copy edit.copy"},
	{Name: "Paste", Keys: "ctrl+v", Actions: "table.paste edit.paste tree.move_here"},
	{Name: "Undo", Keys: "ctrl+z", Actions: "changes.undo record.undo edit.undo history.undo run.undo access.undo fields.undo"},
	{Name: "Redo", Keys: "alt+z", Actions: "changes.redo edit.redo"},
	{Name: "Mark", Keys: "ctrl+t insert", Plain: "space", Actions: "table.mark tree.mark many.mark facets.toggle template.counter run.leave_out fill.choose combine.variant values.mark candidates.accept versions.mark"},
	{Name: "Look at the record", Keys: "ctrl+o", Plain: "o", Actions: "table.view link.inspect edit.follow findings.view candidates.view review.twin"},
	{Name: "Recent records", Keys: "ctrl+r", Actions: "record.recent edit.switch"},
	{Name: "Load again", Keys: "ctrl+l f5", Plain: "r", Actions: "browse.reload tree.reload view.reload edit.reload findings.again files.reload"},
	{Name: "More choices", Keys: "alt+m", Plain: "m", Actions: "table.more view.more many.menu run.options fill.source hits.service"},
	{Name: "Next problem", Keys: "alt+n", Plain: "!", Actions: "edit.problem run.problem"},
	{Name: "Go ahead in spite of problems", Plain: "F", Actions: "review.force run.force"},
	{Name: "Yes", Plain: "y Y", Actions: "question.yes"},

	{Name: "Type or kind", Keys: "alt+t", Actions: "browse.type edit.kind"},
	{Name: "Sort", Keys: "alt+s", Plain: "s", Actions: "table.sort browse.sort values.sort"},
	{Name: "Suggestions", Plain: "S", Actions: "values.suggestions"},
	{Name: "Query by form, or in a service", Keys: "alt+q", Actions: "browse.form edit.look_up link.look_up fill.look_up"},
	{Name: "The values that fields have or take", Keys: "alt+v", Actions: "narrow.facets edit.rules"},
	{Name: "My institution", Keys: "alt+i", Actions: "narrow.mine"},
	{Name: "Fold, or hide", Keys: "alt+g", Actions: "table.hide_column edit.fold facets.hide"},
	{Name: "Expand the form", Keys: "alt+x", Actions: "edit.all_fields"},
	{Name: "Move up", Keys: "alt+up shift+up", Actions: "edit.move_up fields.move_up"},
	{Name: "Move down", Keys: "alt+down shift+down", Actions: "edit.move_down fields.move_down"},
	{Name: "Move left", Keys: "shift+left alt+,", Actions: "table.column_left"},
	{Name: "Move right", Keys: "shift+right alt+.", Actions: "table.column_right"},
	{Name: "Wider", Keys: "alt+= alt++", Actions: "table.widen"},
	{Name: "Narrower", Keys: "alt+-", Actions: "table.narrow"},
	{Name: "Special character", Keys: "alt+k", Actions: "edit.character"},
	{Name: "Use a value from the side", Keys: "alt+u", Actions: "beside.copy leftovers.put"},
	{Name: "JSON or XML", Keys: "alt+j f3", Plain: "v", Actions: "view.raw edit.json"},
	{Name: "External editor", Keys: "alt+e", Actions: "edit.external"},
	{Name: "Write a recipe", Keys: "alt+w", Actions: "recipe.save_file"},
	{Name: "Read a recipe", Keys: "alt+r", Actions: "recipe.open_file"},
	{Name: "Attach a file", Keys: "alt+a f6", Plain: "a", Actions: "record.attach edit.attach files.add"},
	{Name: "Replace a file", Plain: "R", Actions: "files.replace"},
	{Name: "Files", Keys: "f8", Plain: "f", Actions: "record.files"},
	{Name: "Links", Keys: "alt+l f7", Plain: "L", Actions: "record.referrers"},
	{Name: "Tree", Keys: "alt+/ f12", Plain: "T", Actions: "record.tree"},
	{Name: "New child", Plain: "+", Actions: "record.new_child"},
	{Name: "Move under another parent", Plain: "M", Actions: "record.move"},
	{Name: "Warnings", Plain: "w", Actions: "run.warnings"},
	{Name: "Swap", Plain: "x", Actions: "combine.swap"},
	{Name: "Duplicate or not", Plain: "d", Actions: "combine.distinct findings.distinct run.twin"},
	{Name: "Default access", Plain: "D", Actions: "access.default"},
	{Name: "Restore from the trash", Keys: "f9", Actions: "record.restore"},
	{Name: "Outbox", Keys: "alt+o f10", Plain: "O", Actions: "record.outbox review.queue"},
	{Name: "Profile", Keys: "alt+p f2", Plain: "P", Actions: "record.profile"},
	{Name: "Sign in", Keys: "f4", Actions: "app.sign_in"},
	{Name: "Commands", Keys: "ctrl+p", Plain: ":", Actions: "app.commands"},
	{Name: "Help", Keys: "alt+h f1", Plain: "?", Actions: "app.help"},
	{Name: "Quit", Keys: "ctrl+c ctrl+q", Actions: "app.quit"},
}
