package shell

import (
	"kartotek/forms"
	"kartotek/internal/text"
)

const Everywhere = "Everywhere"

func PageActions() []*Action {
	return []*Action{
		Do("back = Back", "Go back", PageScreen.back).InFooter("back"),
		Movement("down", "Down", 1, PageScreen.Scroll),
		Movement("up", "Up", -1, PageScreen.Scroll),
		Movement("page_down", "Next page", 1, PageScreen.Turn),
		Movement("page_up", "Previous page", -1, PageScreen.Turn),
		Movement("top", "To the top", -1, PageScreen.jump),
		Movement("bottom", "To the bottom", 1, PageScreen.jump),
	}
}

func MenuActions() []*Action {
	return []*Action{
		Do("choose", "Choose", (*Menu).Choose).InFooter("choose"),
		Do("back = Back", "Close the list", (*Menu).Back).InFooter("close"),
		Do("remove = Remove", "Remove this template or saved search…", (*Menu).remove).InFooter("remove").Unless(Ask((*Menu).cannotRemove)),
		Movement("down", "Next", 1, (*Menu).Move),
		Movement("up", "Previous", -1, (*Menu).Move),
		Movement("page_down", "Next page", MenuHeight-1, (*Menu).Move),
		Movement("page_up", "Previous page", 1-MenuHeight, (*Menu).Move),
	}
}

func QuestionActions() []*Action {
	return []*Action{
		Do("choose = Choose", "Give the selected answer", (*Question).choose).InFooter("choose"),
		Do("yes", "Yes", (*Question).Yes).HintedBy(Ask(func(q *Question, _ Context) string { return q.Verb })).Unless(Ask((*Question).hasNoYes)),
		Do("no", "No", (*Question).no).InFooter("cancel"),
		Movement("down", "Next answer", 1, (*Question).move),
		Movement("up", "Previous answer", -1, (*Question).move),
	}
}

func PromptActions() []*Action {
	return []*Action{
		Do("enter = Enter", "Next field; from the last, go ahead", (*Prompt).enter).HintedBy(Ask((*Prompt).enterHint)),
		Do("submit", "Go ahead", (*Prompt).submit),
		Do("back", "Cancel", (*Prompt).back).InFooter("cancel"),
		Movement("next", "Next field", 1, OnForm[*Prompt]((*forms.Form).Tab)),
		Movement("previous", "Previous field", -1, OnForm[*Prompt]((*forms.Form).Tab)),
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
		Do("back = Back", "Go back", RowScreen.Back).InFooter("back"),
		Movement("down", "Next", 1, RowScreen.Step).AfterResults(),
		Movement("up", "Previous", -1, RowScreen.Step).AfterResults(),
		Movement("page_down", "Next page", 1, RowScreen.Leap),
		Movement("page_up", "Previous page", -1, RowScreen.Leap),
	}
}

func PathActions() []*Action {
	return []*Action{
		Do("enter = Take", "Go into the folder, or take the file", (*Prompt).takePath).HintedBy(Ask((*Prompt).takePathHint)).AfterResults(),
		Do("complete = Complete", "Complete the name", (*Prompt).completePath).InFooter("complete").AfterResults(),
		Movement("down", "Next in the folder", 1, (*Prompt).moveInFolder).InFooter("pick").AfterResults(),
		Movement("up", "Previous in the folder", -1, (*Prompt).moveInFolder).AfterResults(),
		Movement("page_down", "Next page", folderHeight-1, (*Prompt).moveInFolder).AfterResults(),
		Movement("page_up", "Previous page", 1-folderHeight, (*Prompt).moveInFolder).AfterResults(),
	}
}
