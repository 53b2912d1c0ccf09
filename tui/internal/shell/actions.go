package shell

import (
	"kartotek/forms"
	"kartotek/internal/text"
)

const Everywhere = "Everywhere"

func PageActions() []*Action {
	return []*Action{
		Do("back = esc enter", "Go back", PageScreen.back).InFooter("back"),
		Movement("down = down", "Down", 1, PageScreen.Scroll),
		Movement("up = up", "Up", -1, PageScreen.Scroll),
		Movement("page_down = pgdown", "Next page", 1, PageScreen.Turn),
		Movement("page_up = pgup", "Previous page", -1, PageScreen.Turn),
	}
}

func MenuActions() []*Action {
	return []*Action{
		Do("choose = enter", "Choose", (*Menu).Choose).InFooter("choose"),
		Do("back = esc", "Close the list", (*Menu).Back).InFooter("close"),
		Do("remove = ctrl+d", "Remove this template or saved search…", (*Menu).remove).InFooter("remove").Unless(Ask((*Menu).cannotRemove)),
		Movement("down = down tab", "Next", 1, (*Menu).Move),
		Movement("up = up shift+tab", "Previous", -1, (*Menu).Move),
		Movement("page_down = pgdown", "Next page", MenuHeight-1, (*Menu).Move),
		Movement("page_up = pgup", "Previous page", 1-MenuHeight, (*Menu).Move),
	}
}

func QuestionActions() []*Action {
	return []*Action{
		Do("yes = y Y", "Yes", (*Question).Yes).HintedBy(Ask(func(q *Question, _ Context) string { return text.If(!q.IsReview, q.Verb) })),
		Do("no = esc n N enter", "No", (*Question).no).InFooter("cancel"),
	}
}

func PromptActions() []*Action {
	return []*Action{
		Do("enter = enter", "Next field; from the last, go ahead", (*Prompt).enter).HintedBy(Ask((*Prompt).enterHint)),
		Do("submit = ctrl+s", "Go ahead", (*Prompt).submit),
		Do("back = esc", "Cancel", (*Prompt).back).InFooter("cancel"),
		Movement("next = tab down", "Next field", 1, OnForm[*Prompt]((*forms.Form).Tab)),
		Movement("previous = shift+tab up", "Previous field", -1, OnForm[*Prompt]((*forms.Form).Tab)),
	}
}

func InPanel(ui Context) string { return text.If(Is[panel](ui.Top()), "Close this first") }

// AllUnless is for a screen that can outlast its capability: the user may go offline in a record opened from it.
func AllUnless(blocked func(Context) string, actions []*Action) []*Action {
	for _, ac := range actions {
		if ac.blocked == nil {
			ac.Unless(blocked)
		} else {
			ac.Unless(Either(blocked, ac.blocked))
		}
	}
	return actions
}

func RowActions() []*Action {
	return []*Action{
		Do("back = esc", "Go back", RowScreen.Back).InFooter("back"),
		Movement("down = down tab", "Next", 1, RowScreen.Step).AfterResults(),
		Movement("up = up shift+tab", "Previous", -1, RowScreen.Step).AfterResults(),
		Movement("page_down = pgdown", "Next page", 1, RowScreen.Leap),
		Movement("page_up = pgup", "Previous page", -1, RowScreen.Leap),
	}
}

func PathActions() []*Action {
	return []*Action{
		Do("enter = enter", "Go into the folder, or take the file", (*Prompt).takePath).HintedBy(Ask((*Prompt).takePathHint)).AfterResults(),
		Do("complete = tab", "Complete the name", (*Prompt).completePath).InFooter("complete").AfterResults(),
		Movement("down = down", "Next in the folder", 1, (*Prompt).moveInFolder).InFooter("pick").AfterResults(),
		Movement("up = up", "Previous in the folder", -1, (*Prompt).moveInFolder).AfterResults(),
		Movement("page_down = pgdown", "Next page", folderHeight-1, (*Prompt).moveInFolder).AfterResults(),
		Movement("page_up = pgup", "Previous page", 1-folderHeight, (*Prompt).moveInFolder).AfterResults(),
	}
}
