package ris

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/text"
)

var kinds = map[string]biblio.Kind{
	"BOOK": biblio.Book, "EBOOK": biblio.Book, "EDBOOK": biblio.Book, "PAMP": biblio.Book,
	"CHAP": biblio.Chapter, "ECHAP": biblio.Chapter, "ENCYC": biblio.Chapter, "DICT": biblio.Chapter, "BOOK SECTION": biblio.Chapter,
	"JOUR": biblio.Article, "EJOUR": biblio.Article, "MGZN": biblio.Article, "NEWS": biblio.Article, "INPR": biblio.Article, "JOURNAL ARTICLE": biblio.Article,
	"CONF": biblio.ConferencePaper, "CPAPER": biblio.ConferencePaper, "JFULL": biblio.Serial, "SER": biblio.Serial,
	"THES": biblio.Thesis, "RPRT": biblio.Report, "MANSCPT": biblio.Manuscript, "UNPB": biblio.Manuscript, "PCOMM": biblio.Letter,
	"MAP": biblio.Map, "MUSIC": biblio.Score, "SOUND": biblio.Sound, "ART": biblio.Image, "FIGURE": biblio.Image,
	"MPCT": biblio.Film, "VIDEO": biblio.Film, "DATA": biblio.Dataset, "DBASE": biblio.Dataset, "COMP": biblio.Software,
	"ELEC": biblio.WebPage, "WEB": biblio.WebPage, "BLOG": biblio.WebPage,
}

var roles = map[string]string{"AU": biblio.Author, "A1": biblio.Author, "A2": "edt", "ED": "edt", "A3": "ctb", "A4": "ctb"}

var labels = map[string]string{
	"TY": "Type of reference", "AD": "Author's address", "AN": "Accession number", "DB": "Database", "DP": "Database provider",
	"M3": "Type of work", "ST": "Short title", "J2": "Short title of the journal", "JA": "Short title of the journal", "Y2": "Date of access",
	"L1": "File", "LA": "Language", "SN": "Standard number", "NV": "Number of volumes", "DA": "Date", "PY": "Date", "Y1": "Date",
}

func (f *field) text() string { return strings.Join(f.lines, " ") }

// first takes the value of the first of the tags that has one, and the fields that only repeat it.
func (r *record) first(tags ...string) string {
	for _, tag := range tags {
		at := slices.IndexFunc(r.fields, func(f *field) bool { return f.tag == tag && !f.isTaken })
		if at < 0 {
			continue
		}
		value := r.fields[at].text()
		for _, f := range r.fields {
			f.isTaken = f.isTaken || slices.Contains(tags, f.tag) && f.text() == value
		}
		return value
	}
	return ""
}

// each takes every field with one of the tags. join goes between the lines of one.
func (r *record) each(join string, tags ...string) []string {
	var values []string
	for _, f := range r.fields {
		if !f.isTaken && slices.Contains(tags, f.tag) {
			f.isTaken = true
			values = append(values, strings.Join(f.lines, join))
		}
	}
	return reading.Distinct(values)
}

// list is each for tags that have an item on each line, or several between semicolons.
func (r *record) list(separator string, tags ...string) []string {
	return reading.Distinct(reading.Split(strings.Join(r.each(separator, tags...), separator), separator))
}

func (r *record) describe() biblio.Description {
	var d biblio.Description
	if f := r.fields[0]; f.tag == "TY" {
		d.Kind = kinds[strings.ToUpper(f.text())]
		f.isTaken = d.Kind != "" || f.text() == "GEN"
	}
	r.titles(&d)
	d.Agents = r.agents()
	d.Issued = r.date()
	d.Edition = r.first("ET")
	d.Places = r.each(" ", "CY", "PP")
	d.Publishers = r.each(" ", "PB")
	d.Summary = strings.Join(r.each(" ", "AB", "N2"), "\n\n")
	d.Notes = r.each("\n", "N1")
	d.ShelfMark = r.first("CN")
	for _, keyword := range r.list(";", "KW") {
		d.Subjects = append(d.Subjects, biblio.Subject{Text: keyword})
	}
	r.identifiers(&d)
	for _, f := range r.fields {
		if code := text.If(f.tag == "LA", f.text()); code != "" && biblio.LanguageCode(code) != "" {
			d.Languages = append(d.Languages, biblio.LanguageCode(code))
		} else if !f.isTaken {
			d.Other = append(d.Other, biblio.Other{Field: f.tag, Label: labels[f.tag], Text: f.text()})
		}
	}
	return d
}

var pageCount = text.Pattern(`^\d+$`)

// titles also reads the numbers, since T2, VL and SP mean one thing for a part and another for a whole.
func (r *record) titles(d *biblio.Description) {
	d.Title = r.first("TI", "T1", "CT")
	isWhole := slices.Contains([]biblio.Kind{biblio.Book, biblio.Thesis, biblio.Report}, d.Kind)
	series := r.first("T3")
	if !isWhole {
		d.Host.Title = r.first("JF", "T2", "BT", "JO", "JA", "J2")
		d.Host.Volume = r.first("VL", "VO")
		d.Host.Issue = r.first("IS")
		d.Host.FirstPage, d.Host.LastPage = reading.Pages(r.first("SP"))
		if d.Host.LastPage == "" {
			d.Host.LastPage = r.first("EP")
		}
		d.Series = reading.Add(d.Series, biblio.Series{Title: series})
	}
	if isWhole {
		if d.Title == "" {
			d.Title = r.first("BT")
		}
		// T2 is the series, except where T3 is: Pure then has the subtitle in it.
		if series == "" {
			series = r.first("T2")
		} else {
			d.Subtitle = r.first("T2")
		}
		if series == "" {
			d.Part = r.first("VL")
		} else {
			d.Series = []biblio.Series{{Title: series, Number: r.first("SV", "VL")}}
		}
		d.Extent = reading.Join("-", r.first("SP"), r.first("EP"))
		d.Extent += text.If(pageCount().MatchString(d.Extent), " pages")
	}
	d.OtherTitles = r.each(" ", "TT")
}

func (r *record) agents() []biblio.Agent {
	var agents []biblio.Agent
	for _, f := range r.fields {
		role, isName := roles[f.tag]
		if !isName {
			continue
		}
		f.isTaken = true
		for _, name := range f.names() {
			agent := biblio.Person(name)
			// EndNote ends an organisation's name with a comma, to keep it whole.
			if whole, isMarked := strings.CutSuffix(name, ","); isMarked && agent.Family == "" {
				agent = biblio.Agent{Name: whole, IsOrganisation: true}
			}
			agent.Roles = []string{role}
			agents = append(agents, agent)
		}
	}
	return agents
}

// names tells a name on each line from one long name that was wrapped.
func (f *field) names() []string {
	if slices.ContainsFunc(f.lines, func(line string) bool { return biblio.Person(line).Family == "" }) {
		return []string{f.text()}
	}
	return f.lines
}

// slashed is "YYYY/MM/DD/other", in which any part but the year may be empty.
var slashed = text.Pattern(`^(\d{4}/\d*/\d*)/(.+)$`)

// date is the fullest of those that agree with the first on the year.
func (r *record) date() biblio.Date {
	var best biblio.Date
	for _, tag := range []string{"PY", "Y1", "DA"} {
		at := slices.IndexFunc(r.fields, func(f *field) bool { return f.tag == tag })
		if at < 0 {
			continue
		}
		date := reading.Date(r.fields[at].text())
		if parts := slashed().FindStringSubmatch(r.fields[at].text()); parts != nil {
			date = reading.Date(parts[1])
			date.Text = parts[2] + " " + date.ISO()
		}
		switch {
		case best == biblio.Date{}:
			best = date
		case date.Year == best.Year && strings.HasPrefix(date.ISO(), best.ISO()):
			date.Text, date.EndYear = cmp.Or(date.Text, best.Text), cmp.Or(date.EndYear, best.EndYear)
			best = date
		case date.Text != "" || date.Year == "" || !strings.HasPrefix(best.ISO(), date.ISO()):
			continue
		}
		r.fields[at].isTaken = true
	}
	return best
}

func (r *record) identifiers(d *biblio.Description) {
	for _, f := range r.fields {
		if f.tag != "SN" {
			continue
		}
		numbers := reading.StandardNumbers(f.text())
		f.isTaken = numbers != nil
		if reading.IsPart(d.Kind) {
			d.Host.Identifiers = append(d.Host.Identifiers, numbers...)
		} else {
			d.Identifiers = append(d.Identifiers, numbers...)
		}
	}
	for _, doi := range r.each("", "DO") {
		d.Identifiers = reading.Add(d.Identifiers, reading.Identifier(biblio.DOI, doi))
	}
	for _, address := range r.list("; ", "UR") {
		d.Identifiers = reading.Add(d.Identifiers, reading.Identifier(biblio.URL, address))
	}
	d.Identifiers = reading.Add(d.Identifiers, reading.Identifier(biblio.Local, r.first("ID")))
}
