package shell

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// usedActions are the names of those that were chosen in the palette, the latest first.
type usedActions []string

// ShowPalette lists the actions of the screen in hand.
func ShowPalette(ui Context) {
	a, used := ui.loop(), State[usedActions](ui)
	var entries []paletteEntry
	for _, action := range a.Available() {
		if !action.IsMovement {
			entries = append(entries, a.paletteEntry(action, used))
		}
	}
	slices.SortStableFunc(entries, func(x, y paletteEntry) int { return cmp.Compare(x.likelihood, y.likelihood) })
	a.Push(NewSearchMenu("Commands", func(query string) []Choice { return a.findEntries(entries, query) }))
}

type paletteEntry struct {
	Choice
	action *Action
	// likelihood is least for the likeliest.
	likelihood int
}

// How likely an action is to be wanted. One that was used lately comes before them all.
const (
	inFooter = iota
	hasKey
	hasNoKey
	isObvious
	isBlocked
	isAbsent
)

func (a *App) paletteEntry(action *Action, used *usedActions) paletteEntry {
	keys := a.KeysOf(action)
	entry := paletteEntry{action: action, likelihood: hasNoKey, Choice: a.choiceOf(action)}
	entry.Value = func() {
		*used = slices.Insert(slices.DeleteFunc(*used, func(name string) bool { return name == action.Name }), 0, action.Name)
		a.Invoke(action)
	}
	switch reason := action.ReasonAgainst(a); {
	case reason != "":
		entry.Help, entry.Dimmed, entry.likelihood = text.Capitalise(a.Keyed(reason)), true, isBlocked
		if !action.isOfferedIn(a) {
			entry.likelihood = isAbsent
		}
	case slices.Contains(*used, action.Name):
		entry.likelihood = slices.Index(*used, action.Name) - len(*used)
	case slices.Contains(keys, "enter") || slices.Contains(keys, "esc") || action.Name == "app.help":
		entry.likelihood = isObvious
	case action.hint != nil && action.hint(a) != "":
		entry.likelihood = inFooter
	case len(keys) > 0:
		entry.likelihood = hasKey
	}
	return entry
}

func (a *App) choiceOf(action *Action) Choice {
	choice := Choice{Label: action.Title, Help: action.Label, Value: func() { a.Invoke(action) }}
	if keys := a.KeysOf(action); len(keys) > 0 {
		choice.Detail = keys[0]
	}
	return choice
}

// findEntries shows what the repository lacks only to someone who asks for it, so as to say why.
func (a *App) findEntries(entries []paletteEntry, query string) (choices []Choice) {
	words := text.Words(query)
	distance := func(entry paletteEntry) int { return a.match(words, entry.action.Title, entry.action.Label) }
	found := slices.DeleteFunc(slices.Clone(entries), func(entry paletteEntry) bool {
		return distance(entry) == noMatch || len(words) == 0 && entry.likelihood == isAbsent
	})
	slices.SortStableFunc(found, func(x, y paletteEntry) int { return distance(x) - distance(y) })
	for _, entry := range found {
		choices = append(choices, entry.Choice)
	}
	return choices
}

// How far a word is from an action.
const (
	matchesWholeName = iota
	matchesName
	matchesSynonym
	matchesDescription
	noMatch = -1
)

// match goes by the starts of words, and adds up how far each is.
func (a *App) match(words []string, name, description string) (distance int) {
	named, described := text.Words(name), text.Words(description)
	if len(words) == 0 || slices.Equal(words, named) {
		return matchesWholeName
	}
	for _, word := range words {
		starts := func(other string) bool { return strings.HasPrefix(other, word) }
		isSynonym := func(group string) bool {
			alike := strings.Fields(group)
			return slices.ContainsFunc(alike, starts) && slices.ContainsFunc(named, func(own string) bool {
				return slices.Contains(alike, own) || slices.Contains(alike, strings.TrimSuffix(own, "s"))
			})
		}
		switch {
		case slices.ContainsFunc(named, starts):
			distance += matchesName
		case len(word) > 2 && slices.ContainsFunc(a.wiring.Synonyms, isSynonym):
			distance += matchesSynonym
		case slices.ContainsFunc(described, starts):
			distance += matchesDescription
		default:
			return noMatch
		}
	}
	return distance
}

// ActionChoices is a menu of those among some actions that can be done now.
func ActionChoices(ui Context, actions []*Action) (choices []Choice) {
	for _, ac := range actions {
		if ac.ReasonAgainst(ui) == "" {
			choices = append(choices, ui.loop().choiceOf(ac))
		}
	}
	return choices
}

func ActionsNamed(ui Context, names ...string) (actions []*Action) {
	for _, name := range names {
		actions = append(actions, FindAction(ui.loop().wiring.Actions, name))
	}
	return actions
}
