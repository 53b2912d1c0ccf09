package authority

import (
	"cmp"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
)

const (
	year = `(?:(?:ca\.?|c\.|approximately) ?)?\d{3,4}\??`
	// span has the years of birth and death as its groups, where a day may follow a year.
	span = `(?:(` + year + `)(?:-\d\d-\d\d)? ?[-–—] ?(` + year + `)?(?:-\d\d-\d\d)?|[-–—](` + year + `)|(?:b\.|born|f\.|\*) ?(` + year + `)|(?:d\.|died|†) ?(` + year + `))`
)

var (
	lifeAfterName = text.Pattern(`(?:,? \(|,? )` + span + `\)?\.?$`)
	// lifeInDescription takes years only at the start or in brackets. Elsewhere they are as likely a reign or a term of office.
	lifeInDescription = text.Pattern(`^` + span + `(?:$|[ .,;|])|\((?:[^()]*, )?` + span + `\)`)
)

// lifeIn reads the groups of any number of spans, of which one has matched.
func lifeIn(groups []string) (born, died string) {
	for ; len(groups) >= 5; groups = groups[5:] {
		born, died = cmp.Or(born, groups[0], groups[3]), cmp.Or(died, groups[1], groups[2], groups[4])
	}
	return born, died
}

// cutLife takes the dates off "Verdi, Giuseppe, 1813-1901".
func cutLife(heading string) (name, born, died string) {
	found := lifeAfterName().FindStringSubmatch(heading)
	if found == nil {
		return heading, "", ""
	}
	born, died = lifeIn(found[1:])
	return strings.TrimSuffix(heading, found[0]), born, died
}

// searched is the text of a query as it is sent.
func (q Query) searched() string {
	name, _, _ := cutLife(strings.Join(strings.Fields(q.Text), " "))
	letters := []rune(name)
	return string(letters[:min(len(letters), maxQueryLength)])
}

// agentOf reads a hit's heading. One in spoken order is split only where the query shows which part is the family name.
func agentOf(heading, description string, entity Entity, query Query) biblio.Agent {
	if entity == Organisation || entity == Place {
		return biblio.Agent{Name: heading, IsOrganisation: entity == Organisation}
	}
	name, born, died := cutLife(heading)
	if found := lifeInDescription().FindStringSubmatch(description); found != nil && born+died == "" {
		born, died = lifeIn(found[1:])
	}
	agent := biblio.Person(name)
	family := biblio.Person(query.searched()).Family
	if given, ends := strings.CutSuffix(agent.Name, " "+family); ends && family != "" {
		agent = biblio.Agent{Family: family, Given: given}
	}
	agent.Born, agent.Died = born, died
	return agent
}

// entityCalled is what the name of a type or field says that it is about.
func entityCalled(name string) Entity {
	for _, word := range wordsOf(name) {
		switch strings.TrimSuffix(word, "s") {
		case "person", "people", "personal", "human":
			return Person
		case "organisation", "organization", "corporate", "institution", "affiliation":
			return Organisation
		case "place", "geographic":
			return Place
		}
	}
	return ""
}
