package marc

import (
	"cmp"
	"path"
	"strings"

	"kartotek/internal/biblio"
)

func (d *describer) agent() {
	// A name with a title is another work.
	if d.peek('a') == "" || d.Tag[0] == '7' && d.peek('t') != "" {
		return
	}
	var agent biblio.Agent
	terms := "e4"
	switch {
	case d.Tag[1:] == "10" || d.Tag == "720" && d.Indicators[0] == '2':
		agent = biblio.Agent{IsOrganisation: true, Name: d.body("abcdgn")}
	case d.Tag[1:] == "11":
		agent, terms = biblio.Agent{IsOrganisation: true, Name: d.body("acdegnq")}, "j4"
	default:
		agent = d.person()
	}
	if agent.Name+agent.Family == "" {
		return
	}
	agent.Roles = d.roles(terms)
	if len(agent.Roles) == 0 && d.Tag[0] == '1' {
		agent.Roles = []string{biblio.Author}
	}
	d.takeIf("01", func(s Subfield) bool {
		id := authorityIdentifier(s.Text)
		agent.Identifiers = appendNew(agent.Identifiers, id)
		return id.Value != ""
	})
	d.Agents = append(d.Agents, agent)
}

// body is an organisation's name, with a full stop before each subordinate unit.
func (d *describer) body(codes string) string {
	var name strings.Builder
	d.takeIf(codes, func(s Subfield) bool {
		if name.Len() > 0 {
			if s.Code == 'b' && !strings.HasSuffix(name.String(), ".") {
				name.WriteByte('.')
			}
			name.WriteByte(' ')
		}
		name.WriteString(s.Text)
		return true
	})
	return d.bare(name.String())
}

func (d *describer) person() biblio.Agent {
	name := d.take("a")
	agent := biblio.Agent{Name: name}
	// The indicator 0 is a name in direct order, whose comma parts nothing.
	if d.Indicators[0] != '0' {
		agent = biblio.Person(name)
	}
	agent.Addition = join(agent.Addition, ", ", d.list("bc", ", "))
	d.takeIf("d", func(s Subfield) bool {
		if agent.Life() != "" {
			return false
		}
		agent.Born, agent.Died = life(d.bare(s.Text))
		return agent.Life() != ""
	})
	return agent
}

// life reads "1813-1901", "b. 1950" and "d. 1616". Years of activity and centuries are neither birth nor death.
func life(dates string) (born, died string) {
	dates = strings.ReplaceAll(strings.Trim(dates, "()"), "–", "-")
	word, rest, _ := strings.Cut(dates, " ")
	switch word {
	case "b.", "born", "f.", "född", "geb.":
		return rest, ""
	case "d.", "died", "död", "gest.":
		return "", rest
	}
	born, died, isSpan := strings.Cut(dates, "-")
	if !isSpan || strings.HasPrefix(word, "fl") || word == "active" || word == "verksam" || strings.Contains(dates, "cent") || strings.Contains(dates, "-tal") {
		return "", ""
	}
	return strings.TrimSpace(born), strings.TrimSpace(died)
}

// roles goes by the relator codes, and by the terms where there are none, since a term mostly repeats a code.
func (d *describer) roles(codes string) []string {
	var roles []string
	for relator := range d.each("4") {
		roles = appendNew(roles, strings.ToLower(path.Base(d.bare(relator))))
	}
	coded := len(roles)
	for term := range d.each(codes) {
		if coded > 0 {
			coded--
			continue
		}
		roles = appendNew(roles, biblio.RoleCode(d.bare(term)))
	}
	return roles
}

var subjectKinds = map[string]biblio.SubjectKind{
	"600": biblio.AboutPerson, "610": biblio.AboutOrganisation, "611": biblio.AboutOrganisation,
	"648": biblio.AboutPeriod, "651": biblio.AboutPlace, "655": biblio.Genre,
}

// vocabularies are by the second indicator.
var vocabularies = map[byte]string{'0': "lcsh", '1': "lcshac", '2': "mesh", '3': "nal", '5': "cash", '6': "rvm"}

func (d *describer) subject() {
	if d.Tag == "653" {
		for keyword := range d.each("a") {
			d.Subjects = appendNew(d.Subjects, biblio.Subject{Text: d.bare(keyword)})
		}
		return
	}
	var heading string
	if d.Tag == "610" {
		heading = d.body("abcdgnpt")
	} else {
		heading = d.take("abcdgnpqt")
	}
	heading = join(heading, "--", d.list("vxyz", "--"))
	if heading != "" {
		vocabulary := cmp.Or(d.take("2"), vocabularies[d.Indicators[1]])
		d.Subjects = appendNew(d.Subjects, biblio.Subject{Kind: subjectKinds[d.Tag], Text: heading, Vocabulary: vocabulary})
	}
}
